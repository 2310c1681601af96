using Filum.Imaging;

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

    public Image<float>? GuideOf(Image<float> dark, Image<float> solid, Image<float> evidence, Steps steps) =>
        Bridging is null
            ? null
            : steps.Change(
                steps.Map(dark, solid, (open, filled) => (DarkShare * open) + (SolidShare * filled)),
                evidence,
                (own, ridge) => own + ridge
            );

    /// <summary>The mask and the score are on the photograph's grid, and are changed.</summary>
    public Image<byte> Joined(
        Image<byte> mask,
        Image<float> score,
        Image<float>? guide,
        FundusScene scene,
        SegmentationOptions options,
        Steps steps
    )
    {
        if (Bridging is null || guide is null)
            return mask;
        var view = steps.Erode(scene.Inside, Inset * scene.Unit).OnGrid(mask.Geometry, steps.Quiet).ToMask();
        double unit = Math.Pow(scene.PhotographUnit, WidthPower);
        var rules = Bridging.Rules with
        {
            OverNoise = Bridging.Rules.OverNoise * Math.Pow(scene.PhotographUnit, NoisePower),
            Thinnest = Bridging.Rules.Thinnest * unit,
            LeastProbe = Bridging.Rules.LeastProbe * unit,
        };
        return (Bridging with { Rules = rules, SeedWidth = Bridging.SeedWidth * unit }).Joined(
            mask,
            score,
            guide.OnGrid(mask.Geometry, steps.Quiet),
            view,
            options,
            steps.Quiet
        );
    }
}
