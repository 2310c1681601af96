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
        new("retina", "the vessels in a fundus photograph", input =>
            Retina.Segment(input.Context.Input, input.Options, input.Execution)
        )
        {
            DefaultWidths = "from the field of view",
            UsesGreen = true,
            FindsView = true,
            BytesPerSample = image => image.Size.Count > LargePhotograph ? 70 : 130,
        },
        new RetinaPaperPreset(),
        new("cracks", "the dark cracks in a surface", input =>
            Cracks.Segment(input.Image, input.Options, input.Execution)
        )
        {
            DefaultWidths = "2,7",
        },
        new("fibers", "bright strands in 2D or 3D", input =>
            Fibers.Segment(input.Image, input.Options, input.Execution)
        )
        {
            DefaultWidths = "2,6",
            TakesVolumes = true,
            SeeksBright = true,
        },
        new("angiogram", "the bright vessels in a scan", input =>
            Angiogram.Segment(input.Image, input.Options, input.Execution)
        )
        {
            DefaultWidths = "2,16",
            TakesVolumes = true,
            SeeksBright = true,
        },
    ];

    /// <summary>The names of some of them, as "a, b or c".</summary>
    public static string Names(Func<Preset, bool> which) =>
        Model.Parameters.OneOf([.. All.Where(which).Select(preset => preset.Name)]);
}
