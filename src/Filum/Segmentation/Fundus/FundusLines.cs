using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// Takes the mask of a fundus, and gives it with its gaps bridged and its capillaries followed. The vessels are one
/// tree, so joining its pieces earns much, and what stays apart and is small is dropped.
/// </summary>
internal sealed record FundusLines
{
    /// <summary>
    /// Lines are followed in the evidence, which has little noise, plus these shares of the darkness, which has the
    /// tight bends, with its reflexes unfilled and filled.
    /// </summary>
    private const float DarkShare = 0.15f;
    private const float SolidShare = 0.1f;

    /// <summary>In units. Nearer the rim, a line would run along it.</summary>
    private const double Inset = 3;

    /// <summary>
    /// The widths below, and the contrast that a line needs over the noise, grow by these powers of the unit. A larger
    /// photograph shows finer vessels, and more of the texture that is none.
    /// </summary>
    private const double WidthPower = 0.6;
    private const double NoisePower = 0.2;

    public Bridging? Bridging { get; init; } =
        new()
        {
            Rules = new()
            {
                OverNoise = 1.53,
                // The guide has no rim, and capillaries leave the side of a wide vessel.
                OfStep = 0,
                Stiffness = 12,
                Patience = 9,
                Outset = 4,
                Cohesion = 2.8,
                SeedOutset = 13.4,
                LeastProbe = 2.1,
                Thinnest = 1.14,
            },
            LeastSeed = 0.42,
            SeedWidth = 1.2,
            LeastShare = 0.003,
        };

    /// <summary>The image that lines are followed in, on the photograph's grid.</summary>
    public static ImageSource GuideOf(
        FundusScene scene,
        TiledImage<float> dark,
        TiledImage<float> solid,
        Func<Box, Steps, Image<float>> evidenceIn
    )
    {
        var (subject, reduction, _) = scene.Grid;
        var guide = subject.Stage<float>(reduction.Coarse, Mixed, isCostly: false);
        return Sources.Of(new(subject.Size), SampleType.Float32, (box, target, execution) =>
            reduction.Enlarged(box, coarse => guide.Over(coarse, execution)).CopyTo(box, target, box)
        );

        Patch<float> Mixed(Box box, Execution execution)
        {
            var steps = new Steps(execution);
            var darkness = steps.Change(dark.Over(box, execution), solid.Over(box, execution), (open, filled) =>
                (DarkShare * open) + (SolidShare * filled)
            );
            return new(box, steps.Change(darkness, evidenceIn(box, steps), (own, ridge) => own + ridge));
        }
    }

    /// <summary>Where lines may be drawn, on the photograph's grid.</summary>
    public static TiledMask ViewOf(FundusScene scene, TiledMask like)
    {
        var (subject, reduction, unit) = scene.Grid;
        var inner = subject.Stage<float>(reduction.Coarse, Eroded, isCostly: false);
        return like.With(
            (tile, execution) =>
            {
                List<MaskRun> runs = [];
                foreach (var band in FundusSearch.BandsOf(like.Tiles[tile]))
                {
                    using var scope = subject.Cache.Recycler.Open();
                    var shares = reduction.Enlarged(band, coarse => inner.Over(coarse, execution));
                    BlockCut.AddRuns(new(band, shares), band, float.Epsilon, runs);
                }

                return new(like.Geometry, [.. runs]);
            }
        );

        Patch<float> Eroded(Box box, Execution execution)
        {
            var window = box.Grown((int)(Inset * unit) + 1, 0).Within(reduction.Coarse);
            return new(window, new Steps(execution).Erode(scene.Inside.Over(window, execution), Inset * unit));
        }
    }

    /// <summary>The bridging, with its sizes for one fundus.</summary>
    public Bridging? For(FundusScene scene)
    {
        if (Bridging is null)
            return null;
        double unit = Math.Pow(scene.PhotographUnit, WidthPower);
        var rules = Bridging.Rules with
        {
            OverNoise = Bridging.Rules.OverNoise * Math.Pow(scene.PhotographUnit, NoisePower),
            Thinnest = Bridging.Rules.Thinnest * unit,
            LeastProbe = Bridging.Rules.LeastProbe * unit,
        };
        return Bridging with { Rules = rules, SeedWidth = Bridging.SeedWidth * unit };
    }
}
