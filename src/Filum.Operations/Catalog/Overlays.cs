using Filum.Drawing;
using Filum.IO.Tiles;

namespace Filum.Operations.Catalog;

/// <summary>The picture of a mask over its image, where those may be larger than memory.</summary>
internal static class Overlays
{
    /// <summary>The image, the mask, its strength and the canvas, with their copies.</summary>
    private const double BytesPerPixel = 18;

    /// <summary>The projections of the image and of the mask, with a copy.</summary>
    private const double BytesPerProjected = 10;

    /// <summary>A sheet of projections has no more pixels than this, nor more than so many for each of those.</summary>
    private const double MostOfSheet = 12e6;
    private const double MostStretch = 8;
    private const double BytesPerPixelOfSheet = 40;

    /// <summary>About the memory that it takes.</summary>
    public static double BytesFor(ImageSize size)
    {
        if (!size.IsVolume)
            return size.Count * BytesPerPixel;
        double projected = VolumeViews.SamplesOf(size);
        return (projected * BytesPerProjected)
            + (Math.Min(MostOfSheet, MostStretch * projected) * BytesPerPixelOfSheet);
    }

    /// <summary>As <see cref="Pictures.Overlay(Image, Image)"/>. What is not finite is shown as the least value.</summary>
    public static MultichannelImage Of(ImageSource image, ImageSource mask, Execution execution)
    {
        execution = execution with { Progress = null };
        image = image.Held is null ? Finite(image, execution) : image;
        if (image.Held is not null || !image.Size.IsVolume)
            return Pictures.Overlay(image.ReadWhole(execution), mask.ReadWhole(execution));
        return Pictures.OverlayOfViews(SheetOf(image), SheetOf(mask));

        Image<float> SheetOf(ImageSource source)
        {
            var views = new VolumeViews(image.Geometry, source.SampleType);
            source.EachPiece(Box.All(source.Size), execution, (box, piece) =>
                views.Add(box, piece ?? Image.Create(source.SampleType, new(box.Size)))
            );
            return views.Sheet();
        }
    }

    private static ImageSource Finite(ImageSource image, Execution execution)
    {
        if (image.SampleType != SampleType.Float32)
            return image;
        var range = new ValueRange(double.NaN, double.NaN);
        var gate = new Lock();
        image.EachPiece(Box.All(image.Size), execution, (_, piece) =>
        {
            var own = piece?.FiniteRange() ?? default;
            lock (gate)
                range = WholeImage.Join(range, own);
        });
        float least = double.IsNaN(range.Min) ? 0 : (float)range.Min;
        return image.Map(SampleType.Float32, piece =>
        {
            var copy = piece.AsFloat().Clone();
            foreach (ref float sample in copy.Samples)
                sample = float.IsFinite(sample) ? sample : least;
            return copy;
        });
    }
}
