using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// Whether a pixel can be removed without a change of topology: its set neighbors are one 26-connected piece, and just
/// one 6-connected piece of background within its 18 neighbors touches it. In 2D these are 8 and 4.
/// </summary>
/// <remarks>A neighborhood is 27 bits, or 9 in 2D, in z, y, x order, with the center's bit clear.</remarks>
internal static class SimplePoints
{
    private const uint Cube = (1 << 27) - 1;
    private const uint Center = 1 << 13;
    private const uint LowX = 0b001001001_001001001_001001001;
    private const uint LowY = 0b000000111_000000111_000000111;
    private const uint Faces = 0b000010000_010101010_000010000;
    private const uint FacesAndEdges = 0b010111010_111101111_010111010;

    /// <summary>The same test within the middle slice alone.</summary>
    private static readonly bool[] InPlane =
    [
        .. Enumerable
            .Range(0, 512)
            .Select(bits => IsSimple((uint)bits << 9, Faces & (511 << 9), FacesAndEdges & (511 << 9))),
    ];

    public static bool IsSimpleInPlane(uint neighbors) => InPlane[neighbors];

    public static bool IsSimpleInVolume(uint neighbors) => IsSimple(neighbors, Faces, FacesAndEdges);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsSimple(uint set, uint faces, uint near)
    {
        uint open = faces & ~set;
        uint background = near & ~set;
        if (set == 0 || open == 0)
            return false;
        uint piece = set & (0 - set);
        for (uint before = 0; piece != before; )
        {
            before = piece;
            piece = GrowZ(GrowY(GrowX(piece))) & set & ~Center;
        }
        if (piece != set)
            return false;
        piece = open & (0 - open);
        for (uint before = 0; piece != before; )
        {
            before = piece;
            piece = (GrowX(piece) | GrowY(piece) | GrowZ(piece)) & background;
        }
        return (open & ~piece) == 0;
    }

    private static uint GrowX(uint bits) => bits | ((bits & ~(LowX << 2)) << 1) | ((bits & ~LowX) >> 1);

    private static uint GrowY(uint bits) => bits | ((bits & ~(LowY << 6)) << 3) | ((bits & ~LowY) >> 3);

    private static uint GrowZ(uint bits) => (bits | (bits << 9) | (bits >> 9)) & Cube;
}
