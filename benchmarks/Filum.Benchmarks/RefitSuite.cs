using System.Reflection;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// The score of <c>auto</c> on each kind, with its constants fitted again on the other kinds alone. Seeded variations
/// of the constants are scored on all kinds, and the mean of those that are best on the others is scored on the one
/// left out. The constants of the evidence stay, since all the variations share that work, and no gaps are bridged.
/// </summary>
internal static class RefitSuite
{
    private const int Variations = 24;
    private const int Best = 4;

    /// <summary>Each constant is varied by up to this share of itself, to either side.</summary>
    private const double Reach = 0.3;

    public static void Run(Bench bench)
    {
        if (bench.Data("kinds") is not null && bench.Wants("2D"))
        {
            Refit(
                bench,
                Methods.Auto.Plane with
                {
                    Bridging = null,
                },
                [.. LabeledSet.Planes.Select(kind => LabeledSet.OfKind(bench, kind.Name))]
            );
        }

        if (bench.Data("kinds") is not null && bench.Wants("3D"))
        {
            Refit(
                bench,
                Methods.Auto.Volume! with
                {
                    Bridging = null,
                },
                [.. LabeledSet.Volumes.Select(kind => LabeledSet.OfKind(bench, kind.Name))]
            );
        }
    }

    private static void Refit(Bench bench, Method method, LabeledSet[] sets)
    {
        var segmenters = Array.ConvertAll(sets, set =>
            Array.ConvertAll(set.Images, one => new Segmenter(
                method,
                one.Image.ToGray(),
                set.Polarity == Polarity.Dark,
                null,
                default
            ))
        );
        double[][] scores =
        [
            .. Enumerable
                .Range(0, Variations)
                .Select(seed =>
                    Enumerable
                        .Range(0, sets.Length)
                        .Select(set => ScoresOf(Varied(method, [seed]), set).MeanF1())
                        .ToArray()
                ),
        ];
        foreach (var (index, set) in sets.Index())
        {
            int[] best =
            [
                .. Enumerable
                    .Range(0, Variations)
                    .OrderByDescending(seed => scores[seed].Sum() - scores[seed][index])
                    .Take(Best),
            ];
            bench.Results.Scores($"`auto` fitted on the others, {set.Name}", ScoresOf(Varied(method, best), index));
        }

        Scores[] ScoresOf(Method varied, int set) =>
            [
                .. sets[set]
                    .Images.Zip(segmenters[set], (labeled, segmenter) =>
                    {
                        segmenter.Method = varied;
                        return sets[set].Score(labeled, segmenter.Run(new(), default).Mask);
                    }),
            ];
    }

    /// <summary>The mean of the variations of some seeds.</summary>
    private static Method Varied(Method method, int[] seeds)
    {
        var randoms = Array.ConvertAll(seeds, seed => new Random(seed));
        return method with
        {
            Widths = Vary(method.Widths with { }),
            Blend = Vary(method.Blend with { }),
            Threshold = Vary(method.Threshold with { }),

            Outline = Vary(method.Outline with { }),
            Pieces = Vary(method.Pieces with { }),
        };

        T Vary<T>(T stage)
        {
            foreach (
                var constant in typeof(T)
                    .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                    .Where(constant => constant.PropertyType == typeof(double))
            )
            {
                constant.SetValue(
                    stage,
                    (double)constant.GetValue(stage)!
                        * (1 + (Reach * randoms.Average(random => (2 * random.NextDouble()) - 1)))
                );
            }

            return stage;
        }
    }
}
