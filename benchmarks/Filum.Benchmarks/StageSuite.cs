using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>What each stage of the presets adds: the F1 that is lost when it alone is switched off.</summary>
internal static class StageSuite
{
    /// <summary>A setting of a stage at which it does nothing.</summary>
    private const double Off = 1e-3;

    private static readonly (string Stage, Func<Method, Method> Without)[] Stages =
    [
        ("hot pixels", method => method with { Lighting = method.Lighting with { RemovesHotPixels = false } }),
        ("absorption", method => method with { Lighting = method.Lighting with { DarkPower = 1 } }),
        ("paths", method => method with { Evidence = method.Evidence with { PathLength = Off } }),
        ("sheets and blobs", method =>
            method.Evidence is TubeEvidence tubes ? method with { Evidence = tubes with { SheetShare = 1 } } : method
        ),
        ("widths", method => method with { Widths = method.Widths with { Below = 10, Above = 10 } }),
        ("steering", method => method with { Steering = null }),
        ("outline", method => method with { Outline = method.Outline with { Steepness = 0 } }),
        ("pieces", method => method with { Pieces = method.Pieces with { Least = -1 / Off, Seed = 0, Faintest = 0 } }),
        ("bridging", method => method with { Bridging = null }),
    ];

    private static readonly (string Stage, Func<FundusMethod, FundusMethod> Without)[] FundusStages =
    [
        ("rim", method => method with { Lighting = new() { Rim = 0 } }),
        ("lesions", method => method with { Darkness = new() { Lesions = 0 } }),
        ("reflex", method => method with { Darkness = new() { Reflex = 0 } }),
        ("elongation", method => method with { Evidence = new() { Elongation = Off } }),
        ("paths", method => method with { Evidence = new() { PathLength = Off } }),
        ("clutter", method => method with { Outline = new() { Clutter = 0 } }),
        ("outline", method => method with { Outline = new() { EdgeWeight = 0 } }),
        ("mask", method => method with { Mask = new()
                {
                    Rounding = 0,
                    LeastPiece = 0,
                    Holes = 0,
                } }),
        ("bridging", method => method with { Lines = new() { Bridging = null } }),
    ];

    public static void Run(Bench bench)
    {
        if (bench.Data("kinds") is not null && bench.Wants("auto in 2D"))
        {
            Compare(
                bench,
                "auto, 2D",
                Methods.Auto.Plane,
                [.. LabeledSet.Planes.Select(kind => LabeledSet.OfKind(bench, kind.Name))]
            );
        }

        if (bench.Data("kinds") is not null && bench.Wants("auto in 3D"))
        {
            Compare(
                bench,
                "auto, 3D",
                Methods.Auto.Volume!,
                [.. LabeledSet.Volumes.Select(kind => LabeledSet.OfKind(bench, kind.Name))]
            );
        }

        if (bench.Data("cracks") is not null && bench.Wants("cracks"))
            Compare(bench, "cracks", Methods.Cracks.Plane, [LabeledSet.Read(bench, "cracks") with { Tolerance = 2 }]);
        if (bench.Wants("angiogram"))
            Compare(bench, "angiogram", Methods.Angiogram.Volume!, [AccuracySuite.NoisyPhantoms(PhantomKind.Vessels)]);
        if (bench.Data("drive") is null || !bench.Wants("retina"))
            return;
        LabeledSet[] sets =
        [
            LabeledSet.Read(bench, "drive/training", "1st_manual", "mask"),
            LabeledSet.Read(bench, "chase"),
            LabeledSet.Read(bench, "hrf"),
        ];
        double whole = Score(new());
        foreach (var (stage, without) in FundusStages)
            bench.Results.Stage("retina", stage, whole - Score(without(new())));

        double Score(FundusMethod method) =>
            sets.Average(set => set.Score(image => method.Segment(image, null, default)).MeanF1());
    }

    private static void Compare(Bench bench, string name, Method method, LabeledSet[] sets)
    {
        double whole = Score(method);
        foreach (var (stage, without) in Stages.Where(stage => stage.Without(method) != method))
            bench.Results.Stage(name, stage, whole - Score(without(method)));

        double Score(Method changed) =>
            sets.Average(set => set.Score(new MethodPair(set.Polarity, changed, changed)).MeanF1());
    }
}
