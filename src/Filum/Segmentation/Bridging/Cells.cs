using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Segmentation;

/// <summary>Names the cells of a grid, for dictionaries.</summary>
internal static class Cells
{
    /// <summary>The bits of a key for each axis.</summary>
    private const int KeyBits = 21;

    /// <summary>The odd factor spreads the keys over the hashes, which fold their halves together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long KeyOf(int x, int y, int z) =>
        (x + ((y + ((long)z << KeyBits)) << KeyBits)) * unchecked((long)0x9E3779B97F4A7C15);

    /// <summary>That of a place, in cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long KeyOf(Vector3 place) => KeyOf((int)place.X, (int)place.Y, (int)place.Z);
}
