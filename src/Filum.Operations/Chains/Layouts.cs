using Filum.IO;

namespace Filum.Operations;

/// <summary>Images that stand for a part of a larger one.</summary>
internal static class Layouts
{
    private const int TrialSide = 4;

    /// <summary>The layout of a few samples of the same kind.</summary>
    public static ImageLayout Trial(this ImageLayout layout) => layout with
    {
        Geometry = layout.Geometry with { Size = new(Math.Min(layout.Size.Width, TrialSide), Math.Min(layout.Size.Height, TrialSide), Math.Min(layout.Size.Depth, TrialSide)) },
    };

    public static MultichannelImage Zeros(this ImageLayout layout) =>
        layout.Group(Enumerable.Range(0, layout.Channels).Select(_ => Image.Create(layout.SampleType, layout.Geometry)));

    /// <summary>The layers from <paramref name="start"/> to <paramref name="end"/> of a slab that begins at <paramref name="first"/>, not copied.</summary>
    public static MultichannelImage Cut(this ImageLayout whole, MultichannelImage slab, int first, int start, int end)
    {
        int layer = (int)whole.LayerSamples;
        var geometry = slab.Geometry with { Size = whole.GeometryOf(start, end - start).Size };
        return slab.Map(channel => channel.Run(((start - first) * layer)..((end - first) * layer), geometry));
    }
}
