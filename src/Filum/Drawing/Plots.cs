using System.Globalization;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Drawing;

/// <summary>Charts of measurements, as color pictures.</summary>
internal static class Plots
{
    private const int Width = 900;
    private const int PanelHeight = 300;
    private const int Left = 80;
    private const int Right = Width - 30;
    private const double TextUnit = 1.7;

    private static readonly Rgb Ink = new(40, 40, 40);
    private static readonly Rgb Rule = new(222, 222, 222);
    private static readonly Rgb Blue = new(0, 114, 178);

    /// <summary>What remains at each size as a curve, above what each size removes as bars.</summary>
    /// <param name="sizeName">What the sizes are, such as <c>length (pixels)</c>.</param>
    /// <param name="series">One or two measurements at the same sizes, each with its name in the legend.</param>
    public static MultichannelImage Granulometry(
        string sizeName,
        params IReadOnlyList<(string Name, Granulometry Values)> series
    )
    {
        if (series.Count is not (1 or 2))
            throw new ArgumentException("A plot shows one or two granulometries.", nameof(series));
        var canvas = new Canvas(new Geometry(new(Width, (2 * PanelHeight) + 30)));
        canvas.FillRectangle(0, 0, Width, (2 * PanelHeight) + 30, new(255, 255, 255));
        var sizes = Axis.Covering(
            series[0].Values.Rows[^1].Size + (Gap(series[0].Values.Rows, series[0].Values.Rows.Count - 1) / 2),
            leastStep: 1
        );
        var upper = new Panel(canvas, 0, sizes, Axis.Covering(1), "fraction that remains");
        var lower = new Panel(
            canvas,
            PanelHeight,
            sizes,
            Axis.Covering(series.Max(one => one.Values.Rows.Max(row => row.Removed))),
            "fraction removed since the size before"
        );
        foreach (var (which, (name, granulometry)) in series.Index())
        {
            var rows = granulometry.Rows;
            var color = which == 0 ? Rgb.Mark : Blue;
            int legend = Right - (120 * (series.Count - which));
            canvas.FillRectangle(legend + 20, 18, legend + 34, 32, color);
            canvas.Write(name, legend + 42, 24, 0, TextUnit, Ink);
            canvas.Stroke(
                [.. rows.Select(row => (upper.X(row.Size), upper.Y(row.Remaining)))],
                rows.Count > 1 ? 2.5 : 7,
                color
            );
            foreach (var (index, row) in rows.Index())
            {
                double from = lower.X(Math.Max(0, row.Size - (Gap(rows, index) / 2)));
                double span = lower.X(row.Size + (Gap(rows, index + 1) / 2)) - from;
                double margin = span > 4 ? Math.Max(1, 0.1 * span) : 0;
                double width = (span - margin) / series.Count;
                canvas.FillRectangle(
                    from + (margin / 2) + (which * width),
                    lower.Y(row.Removed),
                    from + (margin / 2) + ((which + 1) * width),
                    lower.Y(0),
                    color
                );
            }
        }

        canvas.Write(sizeName, (Left + Right) / 2.0, (2 * PanelHeight) + 8, 0.5, TextUnit, Ink);
        return canvas.Picture;

        // From a row's size back to the one before; past either end, the nearest such distance.
        static double Gap(IReadOnlyList<GranulometryRow> rows, int index) =>
            rows.Count > 1 && Math.Clamp(index, 1, rows.Count - 1) is var i ? rows[i].Size - rows[i - 1].Size : 1;
    }

    /// <summary>A bar for each bin.</summary>
    public static MultichannelImage Histogram(BarChart chart)
    {
        var canvas = new Canvas(new Geometry(new(Width, PanelHeight + 30)));
        canvas.FillRectangle(0, 0, Width, PanelHeight + 30, new(255, 255, 255));
        var panel = new Panel(canvas, 0, chart.Across, chart.Up, chart.Height.Title);
        foreach (var (from, to, height) in chart.Bars())
            canvas.FillRectangle(panel.X(from), panel.Y(height), panel.X(to), panel.Y(0), Blue);
        canvas.Write(chart.Bin.Title, (Left + Right) / 2.0, PanelHeight + 8, 0.5, TextUnit, Ink);
        return canvas.Picture;
    }

    /// <summary>A titled frame with its grid and its numbers.</summary>
    private sealed class Panel
    {
        private readonly Axis across;
        private readonly Axis up;
        private readonly double top;
        private readonly double bottom;

        public Panel(Canvas canvas, int start, Axis across, Axis up, string title)
        {
            this.across = across;
            this.up = up;
            top = start + 50;
            bottom = start + PanelHeight - 40;
            canvas.Write(title, Left, start + 24, 0, 1.15 * TextUnit, Ink);
            foreach (double tick in up.Ticks)
            {
                canvas.Stroke([(Left, Math.Round(Y(tick))), (Right, Math.Round(Y(tick)))], 1, tick == 0 ? Ink : Rule);
                canvas.Write(Number(tick), Left - 10, Y(tick), 1, TextUnit, Ink);
            }

            foreach (double tick in across.Ticks)
            {
                canvas.Stroke([(Math.Round(X(tick)), bottom), (Math.Round(X(tick)), bottom + 5)], 1, Ink);
                canvas.Write(Number(tick), X(tick), bottom + 19, 0.5, TextUnit, Ink);
            }
        }

        public double X(double value) => Left + ((Right - Left) * across.Fraction(value));

        public double Y(double value) => bottom - ((bottom - top) * up.Fraction(value));

        private static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);
    }
}
