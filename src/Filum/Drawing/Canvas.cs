using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Drawing;

/// <summary>An 8-bit color picture to draw on. Pixel centers lie at whole coordinates.</summary>
internal sealed class Canvas(Geometry geometry)
{
    private readonly Image<byte> red = new(geometry);
    private readonly Image<byte> green = new(geometry);
    private readonly Image<byte> blue = new(geometry);

    public MultichannelImage Picture => MultichannelImage.Color(red, green, blue);

    /// <summary>
    /// Starts from an image in gray, stretched from black to <paramref name="white"/> and enlarged by a whole factor.
    /// </summary>
    public static Canvas Over(Image background, double white = 255, int zoom = 1)
    {
        var gray = (Image<byte>)background.Rescale(SampleType.UInt8, background.FiniteRange(), new(0, white));
        var size = new ImageSize(checked(gray.Width * zoom), checked(gray.Height * zoom));
        var spacing = gray.Spacing;
        var canvas = new Canvas(
            zoom == 1 || spacing == Spacing.Pixels
                ? background.Geometry with
                {
                    Size = size,
                }
                : background.Geometry.Resampled(size, new(spacing.X / zoom, spacing.Y / zoom, spacing.Z, spacing.Unit))
        );
        for (int y = 0; y < canvas.red.Height; y++)
        {
            Span<byte> source = gray.Row(y / zoom);
            Span<byte> row = canvas.red.Row(y);
            for (int x = 0; x < row.Length; x++)
                row[x] = source[x / zoom];
        }

        canvas.red.Samples.CopyTo(canvas.green.Samples);
        canvas.red.Samples.CopyTo(canvas.blue.Samples);
        return canvas;
    }

    /// <summary>Lays a color over one pixel; outside the picture it does nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blend(int x, int y, Rgb color, double opacity = 1)
    {
        if (opacity <= 0 || !geometry.Size.Contains(x, y))
            return;
        int index = (y * geometry.Size.Width) + x;
        Mix(ref red.Samples[index], color.Red);
        Mix(ref green.Samples[index], color.Green);
        Mix(ref blue.Samples[index], color.Blue);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Mix(ref byte sample, double part) =>
            sample = Sample.Nearest<byte>(sample + (Math.Min(opacity, 1) * (part - sample)));
    }

    /// <summary>Fills the pixels from one corner up to another, each rounded.</summary>
    public void FillRectangle(double left, double top, double right, double bottom, Rgb color)
    {
        for (int y = (int)Math.Round(top); y < Math.Round(bottom); y++)
        {
            for (int x = (int)Math.Round(left); x < Math.Max(Math.Round(right), Math.Round(left) + 1); x++)
                Blend(x, y, color);
        }
    }

    /// <summary>Draws an anti-aliased line with round ends through some points.</summary>
    public void Stroke(IReadOnlyList<(double X, double Y)> points, double width, Rgb color)
    {
        // Each pixel is painted once, so that joints are no darker than the rest.
        var covered = new Dictionary<(int X, int Y), double>();
        for (int i = Math.Min(1, points.Count - 1); i < points.Count; i++)
        {
            var (x0, y0) = points[Math.Max(i - 1, 0)];
            var (x1, y1) = points[i];
            double dx = x1 - x0;
            double dy = y1 - y0;
            for (int y = (int)Math.Floor(Math.Min(y0, y1) - width); y <= Math.Max(y0, y1) + width; y++)
            {
                for (int x = (int)Math.Floor(Math.Min(x0, x1) - width); x <= Math.Max(x0, x1) + width; x++)
                {
                    double along = Math.Clamp(
                        (((x - x0) * dx) + ((y - y0) * dy)) / Math.Max((dx * dx) + (dy * dy), 1e-12),
                        0,
                        1
                    );
                    double cover = ((width + 1) / 2) - double.Hypot(x - x0 - (along * dx), y - y0 - (along * dy));
                    if (cover > covered.GetValueOrDefault((x, y)))
                        covered[(x, y)] = cover;
                }
            }
        }

        foreach (var ((x, y), cover) in covered)
            Blend(x, y, color, cover);
    }

    /// <summary>
    /// Fills an anti-aliased ellipse, given its half axes and the angle of the first, counter-clockwise as displayed.
    /// </summary>
    public void FillEllipse(
        double centerX,
        double centerY,
        double major,
        double minor,
        double degrees,
        Rgb color,
        double opacity
    )
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        for (int y = (int)Math.Floor(centerY - major - 1); y <= centerY + major + 1; y++)
        {
            for (int x = (int)Math.Floor(centerX - major - 1); x <= centerX + major + 1; x++)
            {
                double u = (((x - centerX) * cos) - ((y - centerY) * sin)) / major;
                double v = (((x - centerX) * sin) + ((y - centerY) * cos)) / minor;
                double level = double.Hypot(u, v);

                // The level over its gradient is near enough the distance to the outline, except past the tips of a
                // thin one.
                double outside = level < 1e-9 ? -minor : (level - 1) * level / double.Hypot(u / major, v / minor);
                Blend(x, y, color, opacity * Math.Min(1, 0.5 - Math.Max(outside, (Math.Abs(u) - 1) * major)));
            }
        }
    }
}
