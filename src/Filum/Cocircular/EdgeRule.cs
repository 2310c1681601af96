using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Cocircular;

/// <summary>
/// The test for an edge in a 2D image, as comparisons of wrapping integers. With φ the direction of the offset, let
/// a = θᵢ − φ + β and b = θⱼ − φ + β. The cone holds at i when a ≤ 2β and at j when b ≤ 2β, and the pixels are
/// co-circular when a + b − 2β + α ≤ 2α.
/// </summary>
internal sealed class EdgeRule
{
    /// <param name="layout">The window.</param>
    /// <param name="spacing">Directions are those of physical space.</param>
    /// <param name="options">The angles and the cone rule.</param>
    /// <param name="transposed">Whether a pixel's edges are the wⱼᵢ that an erosion reads, not the wᵢⱼ.</param>
    public EdgeRule(BlockLayout layout, Spacing spacing, CocircularOptions options, bool transposed)
    {
        uint alpha = Tolerance(options.Weights == CocircularWeights.Binary ? options.Alpha : 90);
        uint beta = Tolerance(options.Beta);
        ConeLimit = Twice(beta);
        CircleLimit = Twice(alpha);
        CircleShift = alpha - (2 * beta);
        Cone = options.Cone;
        int count = layout.Offsets.Length;
        ConeStarts = new uint[count];
        ConeIsHere = new bool[count];
        Distances = new short[count];

        // A key's quotient by the count is φ − β, and its remainder the offset's index.
        long[] keys = new long[count];
        for (int k = 0; k < count; k++)
        {
            var offset = layout.Offsets[k];
            uint start = Direction.OfStep(offset.X, offset.Y * (spacing.Y / spacing.X)) - beta;
            keys[k] = ((long)start * count) + k;
        }
        Array.Sort(keys);
        for (int k = 0; k < count; k++)
        {
            long index = keys[k] % count;
            ConeStarts[k] = (uint)(keys[k] / count);
            ConeIsHere[k] = TestsOwnEnd(Cone, layout.Offsets[index], transposed);
            Distances[k] = layout.Distances[index];
        }
    }

    /// <summary>φ − β for each offset. The offsets are in the order of this.</summary>
    public uint[] ConeStarts { get; }

    /// <summary>Their <see cref="BlockLayout.Distances"/>.</summary>
    public short[] Distances { get; }

    /// <summary>For the rules that test one end: whether, along each offset, that is the pixel's own.</summary>
    public bool[] ConeIsHere { get; }

    public ConeRule Cone { get; }

    /// <summary>2β.</summary>
    public uint ConeLimit { get; }

    /// <summary>α − 2β.</summary>
    public uint CircleShift { get; }

    /// <summary>2α.</summary>
    public uint CircleLimit { get; }

    /// <summary>
    /// The directions that a pixel can have if it has an edge along one of a run of offsets. Whichever end is in the
    /// cone, the pixel's own is within α of it.
    /// </summary>
    public (uint Start, uint Length) SectorOf(int first, int last)
    {
        long length = (long)(ConeStarts[last] - ConeStarts[first]) + ConeLimit + CircleLimit;
        return (ConeStarts[first] - (CircleLimit / 2), (uint)Math.Min(uint.MaxValue, length));
    }

    /// <summary>See <see cref="ConeIsHere"/>.</summary>
    public static bool TestsOwnEnd(ConeRule cone, GridStep offset, bool transposed) =>
        cone == ConeRule.Directed ? !transposed : LeadsOnward(offset);

    /// <summary>Whether a step goes to the right, or else up, or else deeper.</summary>
    private static bool LeadsOnward(GridStep offset) =>
        offset.X != 0 ? offset.X > 0
        : offset.Y != 0 ? offset.Y < 0
        : offset.Z > 0;

    /// <summary>
    /// An angle in the units of directions, widened by their rounding so that an exact tie is an edge.
    /// </summary>
    private static uint Tolerance(double degrees) =>
        ((uint)Math.Round(degrees / 180 * Direction.HalfTurn / Direction.Quantum) + 2) * Direction.Quantum;

    private static uint Twice(uint tolerance) => (uint)Math.Min(uint.MaxValue, 2L * tolerance);
}
