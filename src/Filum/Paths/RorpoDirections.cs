using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Paths;

/// <summary>
/// A direction map as the set of cones that each pixel's structure lies in, and the vectors that such sets stand for.
/// </summary>
internal sealed class RorpoDirections(Geometry geometry)
{
    private readonly Memory<byte> sets = LargeMemory.Cleared<byte>((int)geometry.Size.Count);

    /// <summary>A bit for each cone, as <see cref="RorpoRanks{T, TValue}"/> has them.</summary>
    public Span<byte> ConeSets => sets.Span;

    /// <summary>The map as <see cref="RorpoResult.Directions"/> has it.</summary>
    public MultichannelImage Vectors(Execution execution)
    {
        var cones = geometry.Size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections;
        double[][] units = [.. cones.Select(cone => Unit([cone.X, cone.Y, cone.Z]))];
        double[] spacing = [geometry.Spacing.X, geometry.Spacing.Y, geometry.Spacing.Z];
        var channels = new Image<float>[geometry.Size.IsVolume ? 3 : 2];
        float[][] tables = Array.ConvertAll(channels, _ => new float[1 << cones.Count]);
        for (int set = 1; set < 1 << cones.Count; set++)
        {
            double[] sum = AlignedSum([.. units.Where((_, cone) => ((set >> cone) & 1) != 0)]);
            double sign = Math.Sign(Array.Find(sum, part => part != 0));
            double[] direction = Unit([.. sum.Select((part, axis) => sign * part * spacing[axis])]);

            // Adding zero turns a negative zero into a plain one.
            for (int axis = 0; axis < channels.Length; axis++)
                tables[axis][set] = (float)direction[axis] + 0f;
        }

        for (int axis = 0; axis < channels.Length; axis++)
            channels[axis] = Image.Uninitialized<float>(geometry);
        ParallelLoop.Ranges(sets.Length, 1 << 19, execution, (start, end) =>
        {
            for (int axis = 0; axis < channels.Length; axis++)
                LookUp(ConeSets[start..end], tables[axis], channels[axis].Samples[start..end]);
        });
        return new(channels);
    }

    /// <summary>
    /// A cone runs both ways. This adds unit vectors with the signs that give the least sum of angles between them; on
    /// a tie, the first such signs.
    /// </summary>
    private static double[] AlignedSum(double[][] units)
    {
        (int Flips, double Angles) best = (0, double.PositiveInfinity);
        for (int flips = 0; flips < 1 << units.Length; flips += 2)
        {
            double angles = 0;
            for (int i = 0; i < units.Length; i++)
            {
                for (int j = 0; j < i; j++)
                    angles += Math.Acos(Sign(flips, i) * Sign(flips, j) * Dot(units[i], units[j]));
            }

            if (angles < best.Angles - 1e-9)
                best = (flips, angles);
        }

        double[] sum = new double[3];
        for (int axis = 0; axis < 3; axis++)
        {
            double part = units.Select((unit, i) => Sign(best.Flips, i) * unit[axis]).Sum();
            sum[axis] = Math.Abs(part) < 1e-9 ? 0 : part;
        }

        return sum;

        static int Sign(int flips, int i) => 1 - (2 * ((flips >> i) & 1));
    }

    private static double Dot(double[] a, double[] b) => (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);

    private static double[] Unit(double[] vector) =>
        Array.ConvertAll(vector, part => part / Math.Sqrt(Dot(vector, vector)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void LookUp(ReadOnlySpan<byte> sets, float[] table, Span<float> parts)
    {
        for (int i = 0; i < sets.Length; i++)
            parts[i] = table[sets[i]];
    }
}
