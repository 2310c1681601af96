using Filum.IO;
using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Benchmarks;

/// <summary>
/// The presets' scores, and what each of their stages adds. The presets get no field of view; the scores count only the
/// given one.
/// </summary>
internal static class AccuracySuite
{
    private delegate SegmentationResult Preset(MultichannelImage image, SegmentationOptions options);

    public static void Run(Bench bench)
    {
        if (bench.Data("drive") is not null && bench.Wants("retina"))
        {
            Preset retina = (image, options) => Retina.Segment(image, options);
            Case[] training = Read(bench, "drive/training", "1st_manual", "mask"),
                chase = Read(bench, "chase", "truth", "fov"),
                hrf = Read(bench, "hrf", "truth", "fov");
            bench.Results.Scores(
                "`retina`, DRIVE test",
                Score(retina, Read(bench, "drive/test", "1st_manual", "mask")),
                0.785,
                0.948,
                goal: 0.81
            );
            bench.Results.Scores("`retina`, DRIVE training", Score(retina, training));
            bench.Results.Scores("`retina`, CHASE_DB1", Score(retina, chase), 0.755, 0.948, goal: 0.79);
            bench.Results.Scores("`retina`, HRF", Score(retina, hrf), 0.75, goal: 0.8);
            Stages(
                bench,
                "retina",
                retina,
                [
                    Stage.Rim,
                    Stage.Lesions,
                    Stage.Reflex,
                    Stage.Elongation,
                    Stage.Paths,
                    Stage.Clutter,
                    Stage.OwnContrast,
                    Stage.Components,
                ],
                training,
                chase,
                hrf
            );
        }

        if (bench.Data("cracks") is not null && bench.Wants("cracks"))
        {
            Preset cracks = (image, options) => Cracks.Segment(image.ToGray(), options);
            var roads = Array.ConvertAll(Read(bench, "cracks", "truth", null), road => road with { Tolerance = 2 });
            bench.Results.Scores("`cracks`, CrackForest, within 2 pixels", Score(cracks, roads), 0.78, goal: 0.88);
            Stages(
                bench,
                "cracks",
                cracks,
                [Stage.Lesions, Stage.Elongation, Stage.Paths, Stage.Clutter, Stage.OwnContrast, Stage.Components],
                roads
            );
        }

        if (!bench.Wants("phantoms"))
            return;
        Volumes(bench, "fibers", PhantomKind.Fibers, (image, options) => Fibers.Segment(image.ToGray(), options));
        Volumes(bench, "angiogram", PhantomKind.Vessels, (image, options) =>
            Angiogram.Segment(image.ToGray(), options)
        );
    }

    /// <summary>
    /// The presets were tuned on seeds from 100 on. Frangi's filter gets the scales, contrast and threshold that are
    /// best on these very phantoms.
    /// </summary>
    private static void Volumes(Bench bench, string name, PhantomKind kind, Preset preset)
    {
        Case[] phantoms =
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
                .Select(one => new Case(new(one.Image), one.Truth, null)),
        ];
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
        ).MaxBy(all => all.Average(one => one.F1))!;
        bench.Results.Scores(
            $"`{name}`, 3D phantoms",
            Score(preset, phantoms),
            Math.Max(0.85, frangi.Average(one => one.F1)),
            goal: 0.93
        );
        bench.Results.Scores("a tuned Frangi filter on those", frangi);
        Stages(bench, name, preset, [Stage.Paths, Stage.Steering, Stage.OwnContrast, Stage.Components], phantoms);
    }

    private static void Stages(Bench bench, string name, Preset preset, Stage[] stages, params Case[][] sets)
    {
        double[] whole = Array.ConvertAll(sets, set => Score(preset, set).Average(one => one.F1));
        foreach (var stage in stages)
        {
            bench.Results.Stage(
                name,
                $"{stage}",
                sets.Select((set, i) => whole[i] - Score(preset, set, stage).Average(one => one.F1))
            );
        }
    }

    private static Scores[] Score(Preset preset, Case[] cases, Stage without = Stage.None) =>
        Array.ConvertAll(cases, one =>
            Evaluation.Score(preset(one.Image, new() { Without = without }).Mask, one.Truth, one.View, one.Tolerance)
        );

    private static Case[] Read(Bench bench, string set, string truths, string? views)
    {
        MultichannelImage[] All(string folder) =>
            [
                .. Directory
                    .GetFiles(bench.Data($"{set}/{folder}")!)
                    .Order(StringComparer.Ordinal)
                    .Select(file => ImageFile.Read(file).Image),
            ];
        MultichannelImage[] truth = All(truths),
            view = views is null ? [] : All(views);
        return
        [
            .. All("images")
                .Select((image, i) => new Case(image, truth[i].ToGray(), view.ElementAtOrDefault(i)?.ToGray())),
        ];
    }

    private sealed record Case(MultichannelImage Image, Image Truth, Image? View, double Tolerance = 0);
}
