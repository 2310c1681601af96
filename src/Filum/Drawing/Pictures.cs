using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Drawing;

/// <summary>Color pictures of results, for people to look at.</summary>
public static class Pictures
{
    /// <summary>
    /// The ellipses {v : vᵀTv ≤ 1} on a grid, all scaled to one length with their direction as hue; the rounder, the
    /// fainter. The long axis runs along the structure. Where the image is flat, none is drawn.
    /// </summary>
    /// <param name="background">The image to show beneath, in gray.</param>
    /// <param name="tensors">The tensors.</param>
    /// <param name="every">The pixels from one ellipse to the next.</param>
    /// <param name="zoom">How many times larger than the image the picture is.</param>
    /// <param name="execution">Cancellation and progress.</param>
    public static MultichannelImage Ellipses(
        Image background,
        StructureTensor tensors,
        int every = 15,
        int zoom = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(background);
        ArgumentNullException.ThrowIfNull(tensors);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(every);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(zoom);
        RequireSameSize(tensors.Geometry.Size, background);
        var canvas = Canvas.Over(background, white: 200, zoom);
        var (size, spacing) = tensors.Geometry;
        double major = 0.47 * zoom * Math.Min(every, Math.Max(size.Width, size.Height));
        foreach (int y in Grid(size.Height))
        {
            execution.Report((double)y / size.Height);
            foreach (int x in Grid(size.Width))
            {
                var (anisotropy, orientation, trace) = tensors[x, y];
                if (trace == 0)
                    continue;
                double minor = Math.Max(0.5, major * Math.Sqrt((1 - anisotropy) / (1 + anisotropy)));
                var (sin, cos) = double.SinCosPi(orientation / 180);
                double displayed = double.RadiansToDegrees(Math.Atan2(sin / spacing.Y, cos / spacing.X));
                canvas.FillEllipse(
                    ((x + 0.5) * zoom) - 0.5,
                    ((y + 0.5) * zoom) - 0.5,
                    major,
                    minor,
                    displayed,
                    Rgb.OfOrientation(orientation),
                    0.12 + (0.88 * anisotropy * anisotropy)
                );
            }
        }

        return canvas.Picture;

        IEnumerable<int> Grid(int length)
        {
            int count = Math.Max(1, length / every);
            int first = (length - 1 - ((count - 1) * every)) / 2;
            return Enumerable.Range(0, count).Select(i => first + (i * every));
        }
    }

    /// <summary>
    /// An image in gray, with a mask in orange. A volume gives its maxima along z, y and x alone, and beneath them with
    /// the mask's.
    /// </summary>
    public static MultichannelImage Overlay(Image background, Image mask)
    {
        ArgumentNullException.ThrowIfNull(background);
        ArgumentNullException.ThrowIfNull(mask);
        if (mask.Size != background.Size)
            throw new ArgumentException($"The mask is {mask.Size}, but the image is {background.Size}.", nameof(mask));
        if (!background.Size.IsVolume)
            return Tinted(background, mask.ToMask().ConvertTo<float>(1.0 / byte.MaxValue)).Picture;
        return OverlayOfViews(background.Views(), mask.ToMask().WithGeometry(background.Geometry).Views());
    }

    /// <summary>The overlay of a volume, from the views of the image and of its mask.</summary>
    internal static MultichannelImage OverlayOfViews(Image<float> views, Image<float> ofMask)
    {
        Image<float> marks = ofMask.ConvertTo<float>(0.7 / byte.MaxValue);
        var both = new Geometry(new(views.Width, 2 * views.Height));
        return Tinted(
            new Image<float>((float[])[.. views.Samples, .. views.Samples], both),
            new((float[])[.. new float[views.Size.Count], .. marks.Samples], both)
        ).Picture;
    }

    /// <summary>An image in gray, tinted orange by a strength from 0 to 1, with a blue cross on one pixel.</summary>
    public static MultichannelImage Neighborhood(Image background, Image<float> strength, (int X, int Y) at)
    {
        ArgumentNullException.ThrowIfNull(background);
        ArgumentNullException.ThrowIfNull(strength);
        var canvas = Tinted(background, strength);
        for (int arm = -4; arm <= 4; arm++)
        {
            canvas.Blend(at.X + arm, at.Y, Rgb.SecondMark);
            canvas.Blend(at.X, at.Y + arm, Rgb.SecondMark);
        }

        return canvas.Picture;
    }

    private static Canvas Tinted(Image background, Image<float> strength)
    {
        RequireSameSize(strength.Size, background);
        var canvas = Canvas.Over(background, white: 220);
        for (int row = 0; row < strength.Height; row++)
        {
            Span<float> strengths = strength.Row(row);
            for (int column = 0; column < strengths.Length; column++)
                canvas.Blend(column, row, Rgb.Mark, 0.85 * strengths[column]);
        }

        return canvas;
    }

    private static void RequireSameSize(ImageSize size, Image background)
    {
        if (background.Size != size || size.IsVolume)
        {
            throw new ArgumentException(
                $"The background must be a 2D image of {size}, but is {background.Size}.",
                nameof(background)
            );
        }
    }
}
