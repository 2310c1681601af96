using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Benchmarks;

/// <summary>
/// The presets' scores beside their floors. The presets get no field of view; the scores count only the given one.
/// </summary>
internal static class AccuracySuite
{
    /// <summary>No 2D kind may be further below its mark.</summary>
    private const double MostBelowMark = 0.05;

    /// <summary>A named preset may be this far below auto on its own kind of volume.</summary>
    private const double MostBelowAuto = 0.03;

    public static void Run(Bench bench)
    {
        if (bench.Data("kinds") is not null && bench.Wants("public data, auto"))
            Kinds(bench);
        if (bench.Data("drive") is not null && bench.Wants("public data, retina"))
        {
            bench.Results.Scores(
                "`retina`, DRIVE test",
                Fundus("drive/test", "1st_manual", "mask"),
                0.795,
                0.948,
                goal: 0.81
            );
            bench.Results.Scores("`retina`, DRIVE training", Fundus("drive/training", "1st_manual", "mask"), 0.778);
            bench.Results.Scores("`retina`, CHASE_DB1", Fundus("chase", "truth", "fov"), 0.762, 0.948, goal: 0.79);
            bench.Results.Scores("`retina`, HRF", Fundus("hrf", "truth", "fov"), 0.752, goal: 0.8);
        }

        if (bench.Data("cracks") is not null && bench.Wants("public data, cracks"))
        {
            var roads = LabeledSet.Read(bench, "cracks") with { Tolerance = 2 };
            bench.Results.Scores(
                "`cracks`, CrackForest, within 2 pixels",
                roads.Score(Methods.Cracks),
                0.876,
                goal: 0.88
            );
        }

        if (!bench.Wants("phantoms"))
            return;
        Phantoms(bench, "fibers", PhantomKind.Fibers, Methods.Fibers);
        Phantoms(bench, "angiogram", PhantomKind.Vessels, Methods.Angiogram);

        Scores[] Fundus(string folder, string truths, string views) =>
            LabeledSet.Read(bench, folder, truths, views).Score(image => Retina.Segment(image));
    }

    /// <summary>The presets were fitted on seeds from 100 on.</summary>
    public static LabeledSet NoisyPhantoms(PhantomKind kind) =>
        new(
            "phantoms",
            [
                .. Enumerable
                    .Range(0, 5)
                    .Select(seed =>
                        Phantom.Create(
                            kind,
                            new()
                            {
                                Size = new(128, 128, 96),
                                Seed = seed,
                                Noise = 1 / 3.0,
                            }
                        )
                    )
                    .Select(one => new Labeled(new(one.Image), one.Truth, null)),
            ]
        )
        {
            Polarity = Polarity.Bright,
        };

    private static void Kinds(Bench bench)
    {
        List<bool> polarities = [];
        double[] planes =
        [
            .. LabeledSet.Planes.Select(kind => Kind(kind.Name, Math.Round(kind.Mark - MostBelowMark, 2), kind.Mark)),
        ];
        bench.Results.AtLeast("`auto`: the mean F1 of the nine kinds in 2D", Math.Round(planes.Average(), 3), 0.71, "");
        foreach (var (name, mark, goal) in LabeledSet.Volumes)
            Kind(name, mark, goal);
        bench.Results.AtLeast(
            "`auto`: images whose polarity it finds",
            100.0 * polarities.Count(isRight => isRight) / polarities.Count,
            90,
            "%"
        );

        double Kind(string name, double least, double goal)
        {
            var set = LabeledSet.OfKind(bench, name);
            var scores = set.Score(image =>
            {
                // Where it finds the polarity, the result is that of giving it.
                var found = Auto.Segment(image);
                polarities.Add(found.Polarity == set.Polarity);
                return polarities[^1] ? found : Auto.Segment(image, new() { Polarity = set.Polarity });
            });
            bench.Results.Scores($"`auto`, {name}", scores, least, goal: goal);
            if (name is "axons" or "two-photon")
            {
                var (preset, methods) = name == "axons" ? ("fibers", Methods.Fibers) : ("angiogram", Methods.Angiogram);
                bench.Results.Scores($"`{preset}`, {name}", set.Score(methods), scores.MeanF1() - MostBelowAuto);
            }

            return scores.MeanF1();
        }
    }

    /// <summary>Frangi's filter gets the scales, contrast and threshold that are best on these very phantoms.</summary>
    private static void Phantoms(Bench bench, string name, PhantomKind kind, MethodPair methods)
    {
        var set = NoisyPhantoms(kind);
        var phantoms = set.Images;
        var frangi = (
            from sigmas in new double[][] { [1], [1, 1.5], [1, 1.5, 2.2], [1.5, 2.2] }
            from contrast in new double?[] { null, 5, 10 }
            let responses = Array.ConvertAll(phantoms, one =>
                Frangi
                    .Filter(one.Image.ToGray(), new() { Sigmas = sigmas, Contrast = contrast })
                    .Response.ConvertTo<byte>(50)
            )
            from level in Enumerable.Range(1, 24)
            select phantoms
                .Zip(responses, (one, response) => Evaluation.Score(response.ConvertTo<byte>(1, 1 - level), one.Truth))
                .ToArray()
        ).MaxBy(all => all.MeanF1())!;
        bench.Results.Scores($"`{name}`, 3D phantoms", set.Score(methods), Math.Max(0.85, frangi.MeanF1()), goal: 0.93);
        bench.Results.Scores("a tuned Frangi filter on those", frangi);
    }
}
