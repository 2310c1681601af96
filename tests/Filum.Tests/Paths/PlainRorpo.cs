using System.Numerics;
using Filum.Paths;
using Filum.Tests.Classical;

namespace Filum.Tests.Paths;

/// <summary>
/// RORPO of bright structures, straight from its definition, on the path openings that have their own tests.
/// </summary>
internal static class PlainRorpo
{
    /// <summary>The response at each pixel, and the cones that give it.</summary>
    public static (double Response, GridStep[] Cones)[] Compute<T>(Image<T> image, int[] lengths, RorpoOptions options)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        GridStep[] cones = [.. image.Size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections];
        GridStep[] axes = [.. cones.Where(d => Dot(d, d) == 1)],
            diagonals = [.. cones.Except(axes)];
        GridStep[][] fours =
        [
            .. diagonals.Select(d => axes.Append(d).ToArray()),
            .. from third in axes
            let pair = axes.Except([third]).ToArray()
            from around in diagonals.GroupBy(d => Dot(d, pair[0]) * Dot(d, pair[^1]))
            select pair.Concat(around).ToArray(),
        ];
        var best = new (double Response, GridStep[] Cones)[image.Size.Count];
        foreach (int length in lengths.Order())
        {
            var openings = cones.ToDictionary(
                d => d,
                d =>
                    PathMorphology
                        .Open(
                            image,
                            length,
                            new()
                            {
                                Cones = [d],
                                Gap = options.Gap,
                                Constrained = options.Constrained,
                            }
                        )
                        .Values()
            );
            double[][] ranked =
            [
                .. best.Select((_, i) => cones.Select(d => openings[d][i]).OrderDescending().ToArray()),
            ];
            Offer(
                i => ranked[i][0],
                i => ranked[i][3],
                i =>
                    Enumerable
                        .Range(1, 3)
                        .Where(k => ranked[i][k - 1] > ranked[i][k])
                        .MinBy(k => Deviation(ranked[i][..k]) + Deviation(ranked[i][k..]))
            );
            if (!image.Size.IsVolume)
                continue;
            double[] fifth = Reconstructed(4),
                sixth = Reconstructed(5);
            Offer(i => fours.Max(four => four.Min(d => openings[d][i])), i => fifth[i], _ => 4);
            Offer(i => diagonals.Min(d => openings[d][i]), i => sixth[i], _ => 5);

            double[] Reconstructed(int rank) =>
                PlainReconstruction.Dilate(
                    [.. ranked.Select(r => r[rank])],
                    [.. ranked.Select(r => r[3])],
                    image.Size,
                    18
                );

            void Offer(Func<int, double> upper, Func<int, double> lower, Func<int, int> leading)
            {
                for (int i = 0; i < best.Length; i++)
                {
                    if (
                        (float)(upper(i) - lower(i)) is var contrast
                        && contrast > best[i].Response
                        && ranked[i][leading(i)] is var highestLeft
                    )
                    {
                        best[i] = (contrast, [.. cones.Where(d => openings[d][i] > highestLeft)]);
                    }
                }
            }
        }

        return best;
    }

    /// <summary>The unit mean of some cones, under every choice of signs that has the least sum of angles.</summary>
    public static Vector3[] Directions(GridStep[] cones)
    {
        IEnumerable<Vector3[]> choices =
        [
            [],
        ];
        foreach (var unit in cones.Select(d => Vector3.Normalize(new(d.X, d.Y, d.Z))))
            choices = choices.SelectMany(signed => new Vector3[][] { [.. signed, unit], [.. signed, -unit] });
        double least = choices.Min(Angles);
        return
        [
            .. choices
                .Where(signed => Angles(signed) < least + 1e-4)
                .Select(signed => Vector3.Normalize(signed.Aggregate(Vector3.Add))),
        ];

        static double Angles(Vector3[] units) =>
            units.SelectMany((a, i) => units[..i].Select(b => Math.Acos(Vector3.Dot(a, b)))).Sum();
    }

    private static double Deviation(double[] values) =>
        Math.Sqrt(values.Sum(a => values.Sum(b => (a - b) * (a - b))) / 2) / values.Length;

    private static int Dot(GridStep a, GridStep b) => (a.X * b.X) + (a.Y * b.Y) + (a.Z * b.Z);
}
