using Filum.Adaptive;
using Filum.Imaging;

namespace Filum.Drawing;

/// <summary>Pictures of a scale-space decomposition.</summary>
internal static class DecompositionPictures
{
    private const int LargestSide = 420;
    private const int Gap = 10;
    private const int TitleHeight = 28;
    private const int LeastWidth = 330;

    /// <summary>
    /// An image, its constant plus its structure on the same gray scale, and its textures on one scale of their own
    /// with 0 as middle gray. A volume shows its middle slice, and a large image is reduced.
    /// </summary>
    public static MultichannelImage Overview(Image image, Decomposition decomposition)
    {
        var range = image.FiniteRange();
        var textures = decomposition
            .Textures.Select(texture => (texture.Scale, Image: Reduced(texture.Image)))
            .ToList();
        double reach = Math.Max(
            1e-30,
            textures.Max(texture =>
                4 * Math.Sqrt(texture.Image.Samples.ToArray().Average(value => (double)value * value))
            )
        );
        var structureRange = new ValueRange(range.Min - decomposition.Constant, range.Max - decomposition.Constant);
        var textureRange = new ValueRange(-reach, reach);
        return Sheet([
            ("image", Reduced(image.AsFloat()), range),
            ("constant + structure", Reduced(decomposition.Structure), structureRange),
            .. textures.Select(texture => (Caption(texture.Scale), texture.Image, textureRange)),
        ]);

        string Caption(int scale) => FormattableString.Invariant($"texture {scale} (white is +{reach:G3})");
    }

    private static Image<float> Reduced(Image<float> image)
    {
        var slice = image.Slice(image.Depth / 2);
        double longest = Math.Max(slice.Width * slice.Spacing.X, slice.Height * slice.Spacing.Y);
        return (Image<float>)
            slice.ToIsotropic(Math.Max(Math.Min(slice.Spacing.X, slice.Spacing.Y), longest / LargestSide));
    }

    private static MultichannelImage Sheet(IReadOnlyList<(string Title, Image<float> Image, ValueRange Range)> panels)
    {
        int columns = (int)Math.Ceiling(Math.Sqrt(panels.Count));
        int rows = ParallelLoop.Blocks(panels.Count, columns);
        int cellWidth = Math.Max(LeastWidth, panels[0].Image.Width) + Gap;
        int cellHeight = panels[0].Image.Height + TitleHeight + Gap;
        var canvas = new Canvas(new Geometry(new((columns * cellWidth) + Gap, rows * cellHeight)));
        canvas.FillRectangle(0, 0, (columns * cellWidth) + Gap, rows * cellHeight, new(255, 255, 255));
        foreach (var (index, (title, image, range)) in panels.Index())
        {
            int left = Gap + (index % columns * cellWidth);
            int top = (index / columns * cellHeight) + TitleHeight;
            canvas.Write(title, left, top - (TitleHeight / 2.0), 0, 1.7, new(40, 40, 40));
            var gray = (Image<byte>)image.Rescale(SampleType.UInt8, range, SampleType.UInt8.Limits());
            for (int i = 0; i < gray.Samples.Length; i++)
            {
                canvas.Blend(
                    left + (i % gray.Width),
                    top + (i / gray.Width),
                    new(gray.Samples[i], gray.Samples[i], gray.Samples[i])
                );
            }
        }

        return canvas.Picture;
    }
}
