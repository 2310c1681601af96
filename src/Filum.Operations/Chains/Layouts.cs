using Filum.IO;

namespace Filum.Operations.Chains;

/// <summary>Images that stand for a part of a larger one.</summary>
internal static class Layouts
{
    private const int TrialSide = 4;

    /// <summary>The layout of a few samples of the same kind.</summary>
    public static ImageLayout Trial(this ImageLayout layout) =>
        layout with
        {
            Geometry = layout.Geometry with
            {
                Size = new(
                    Math.Min(layout.Size.Width, TrialSide),
                    Math.Min(layout.Size.Height, TrialSide),
                    Math.Min(layout.Size.Depth, TrialSide)
                ),
            },
        };

    public static MultichannelImage Zeros(this ImageLayout layout) =>
        layout.Group(
            Enumerable.Range(0, layout.Channels).Select(_ => Image.Create(layout.SampleType, layout.Geometry))
        );

    /// <summary>
    /// A window of an image of a larger one. It is a copy only where its samples do not lie together.
    /// </summary>
    public static MultichannelImage Cut(this MultichannelImage image, Window held, Window wanted)
    {
        var geometry = image.Geometry with { Size = new(image.Size.Width, wanted.Rows, wanted.Slices) };
        if (wanted.RunsIn(held, image.Size.Width).Take(2).ToArray() is [var together])
            return image.Map(channel => channel.Run(together, geometry));
        var copy = image.Map(channel => Image.Uninitialized(channel.SampleType, geometry));
        image.CopyTo(held, copy, wanted, wanted);
        return copy;
    }

    /// <summary>Copies a window from an image of a larger one into an image of another.</summary>
    public static void CopyTo(
        this MultichannelImage source,
        Window held,
        MultichannelImage target,
        Window room,
        Window part
    )
    {
        int width = source.Size.Width;
        foreach (var (from, to) in source.Channels.Zip(target.Channels))
        {
            for (int z = part.Front; z < part.Back; z++)
                from.Bytes(StartIn(held, z), part.Rows * width).CopyTo(to.Bytes(StartIn(room, z), part.Rows * width));
        }

        int StartIn(Window outer, int z) => (((z - outer.Front) * outer.Rows) + part.Top - outer.Top) * width;
    }
}
