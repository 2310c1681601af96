using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>The one table of presets.</summary>
internal static class Presets
{
    /// <summary>Above this many pixels, a photograph is reduced before most of the work.</summary>
    private const int LargePhotograph = 6_000_000;

    public const string Default = "fibers";

    public static IReadOnlyList<Preset> All { get; } =
    [
        Preset.Of("auto", "any thin structures, bright or dark, in 2D or 3D", Methods.Auto),
        new("retina", "the vessels in a fundus photograph", input =>
            Retina.Segment(input.Context.Input, input.Options, input.Execution)
        )
        {
            Survey = (request, execution) => new FundusMethod().Survey(request, execution),
            UsesGreen = true,
            FindsView = true,
            BytesPerSample = image => image.Size.Count > LargePhotograph ? 70 : 130,
        },
        new RetinaPaperPreset(),
        Preset.Of("cracks", "the dark cracks in a surface", Methods.Cracks),
        Preset.Of("fibers", "bright strands in 2D or 3D", Methods.Fibers),
        Preset.Of("angiogram", "the bright vessels in a scan", Methods.Angiogram),
    ];

    /// <summary>The names of some of them, as "a, b or c".</summary>
    public static string Names(Func<Preset, bool> which) =>
        Model.Parameters.OneOf([.. All.Where(which).Select(preset => preset.Name)]);
}
