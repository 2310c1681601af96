using System.Globalization;
using System.Xml.Linq;
using Filum.Drawing;

namespace Filum.IO.Charts;

/// <summary>Writes a chart as SVG, with its words as text that an editor can change.</summary>
internal static class SvgChart
{
    // The page, and the frame of the bars within it.
    private const int Width = 720;
    private const int Height = 400;
    private const int Left = 80;
    private const int Right = Width - 30;
    private const int Top = 20;
    private const int Bottom = Height - 60;

    private const int FontSize = 15;
    private const int Tick = 5;
    private const string Ink = "#282828";
    private const string Rule = "#dedede";
    private const string Blue = "#0072b2";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static void Write(TextWriter text, BarChart chart)
    {
        var across = chart.Across;
        var up = chart.Up;
        var page = Element(
            "svg",
            ("width", Width),
            ("height", Height),
            ("viewBox", $"0 0 {Width} {Height}"),
            ("font-family", "sans-serif"),
            ("font-size", FontSize),
            ("fill", Ink)
        );
        page.Add(Element("rect", ("width", Width), ("height", Height), ("fill", "white")));
        foreach (double tick in up.Ticks)
        {
            page.Add(Line(Left, Y(tick), Right, Y(tick), tick == 0 ? Ink : Rule));
            page.Add(Words(Number(tick), Left - (2 * Tick), Y(tick) + (FontSize / 3.0), "end"));
        }

        foreach (double tick in across.Ticks)
        {
            page.Add(Line(X(tick), Bottom, X(tick), Bottom + Tick, Ink));
            page.Add(Words(Number(tick), X(tick), Bottom + (2 * Tick) + FontSize, "middle"));
        }

        var bars = Element("g", ("id", "bars"), ("fill", Blue));
        foreach (var (from, to, height) in chart.Bars().Where(bar => bar.Height > 0))
        {
            bars.Add(
                Element(
                    "rect",
                    ("x", X(from)),
                    ("y", Y(height)),
                    ("width", X(to) - X(from)),
                    ("height", Bottom - Y(height))
                )
            );
        }
        page.Add(bars);

        page.Add(Words(chart.Bin.Title, (Left + Right) / 2.0, Height - FontSize, "middle"));
        var title = Words(chart.Height.Title, -(Top + Bottom) / 2.0, FontSize + Tick, "middle");
        title.SetAttributeValue("transform", "rotate(-90)");
        page.Add(title);
        XmlText.Write(text, page.WriteTo);

        double X(double value) => Left + ((Right - Left) * across.Fraction(value));

        double Y(double value) => Bottom - ((Bottom - Top) * up.Fraction(value));
    }

    private static string Number(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static XElement Line(double x1, double y1, double x2, double y2, string color) =>
        Element("line", ("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("stroke", color));

    private static XElement Words(string words, double x, double y, string anchor)
    {
        var element = Element("text", ("x", x), ("y", y), ("text-anchor", anchor));
        element.Value = XmlText.Legal(words);
        return element;
    }

    private static XElement Element(string name, params (string Name, object Value)[] attributes) =>
        new(
            Svg + name,
            attributes.Select(one => new XAttribute(one.Name, one.Value is double number ? Number(number) : one.Value))
        );
}
