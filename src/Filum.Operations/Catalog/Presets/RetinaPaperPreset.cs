using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary><c>--preset retina-paper</c>, which has its paper's options in place of the usual ones.</summary>
internal sealed record RetinaPaperPreset : Preset
{
    /// <summary>In a photograph with a longer short side, the vessels are wider than the paper's.</summary>
    private const int LargestSide = 1200;

    private static readonly Parameter<double> Seed = Parameters.Number(
        "t-min",
        "For retina-paper: a shape whose elongation is below this is surely a vessel.",
        Bounds.Positive,
        RetinaPaper.DefaultSeed
    );

    private static readonly Parameter<double> Height = Parameters.Number(
        "d0",
        "For retina-paper: how far the elongation may rise around such a shape.",
        Bounds.Positive,
        RetinaPaper.DefaultHeight
    );

    public RetinaPaperPreset()
        : base("retina-paper", "those vessels by the method of Xu et al. (2016)", Run)
    {
        UsesGreen = true;
        FindsView = true;
        Options = [Seed, Height];
        SeesOutside = true;
        BytesPerSample = image => image.SampleType == SampleType.UInt8 ? 80 : 320;
    }

    public override ImageProduct ResponseOf(Image response, SampleType ofInput) => new(response) { UnitsOf = ofInput };

    public override string NothingFound(TiledResult result) =>
        "No vessel was found. This preset seeks dark, thin and long ones; a greater --t-min accepts shorter ones.";

    private static SegmentationResult Run(PresetInput input)
    {
        var context = input.Context;
        var size = input.Image.Size;
        if (Math.Min(size.Width, size.Height) > LargestSide)
        {
            context.Note(
                $"This preset finds vessels up to 10 pixels wide, and those of a {size} photograph may be wider. "
                    + "--preset retina suits any size."
            );
        }

        return RetinaPaper.Segment(
            context.Input,
            input.Options.FieldOfView,
            context.Get(Seed),
            context.Get(Height),
            input.Execution
        );
    }
}
