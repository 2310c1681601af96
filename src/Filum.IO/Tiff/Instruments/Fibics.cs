using System.Text.RegularExpressions;
using Filum.IO.Reading;
using static System.FormattableString;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The XML of Zeiss Atlas, by Fibics. It states the steps U and V from pixel to pixel, as vectors in micrometers that
/// turn with the scan, and the sides of the field.
/// </summary>
internal static partial class Fibics
{
    public static StatedScale ScaleOf(InputFile file, TiffDirectory page)
    {
        var elements = Element().Matches(page.Text(TiffTag.Fibics)).ToLookup(match => match.Groups["name"].Value);
        double width = Number("Width") ?? page.Size.Width;
        double height = Number("Height") ?? page.Size.Height;
        if (width != page.Size.Width || height != page.Size.Height)
        {
            file.Note(
                Invariant(
                    $"Its Atlas tag states the scale of an image of {width}x{height}, which this is not. That holds if it was cropped; if it was resized, give --spacing."
                )
            );
        }
        return new(Step("U") ?? Share("FOV_X", width), Step("V") ?? Share("FOV_Y", height));

        string? Part(string name, string part) => elements[name].FirstOrDefault()?.Groups[part].Value;

        double? Number(string name) => StatedScale.Number(file, name, Part(name, "value"));

        (double, string?)? Step(string vector) =>
            StatedScale.Distance(double.Hypot(Number($"{vector}x") ?? 0, Number($"{vector}y") ?? 0), "um");

        (double, string?)? Share(string field, double pixels) =>
            StatedScale.Distance(Number(field) / pixels, Part(field, "unit") is { Length: > 0 } unit ? unit : "um");
    }

    [GeneratedRegex(
        """<(?<name>Width|Height|FOV_[XY]|[UV][xy])(?: units="(?<unit>[^"]{0,16})")?>(?<value>[^<]{0,64})<"""
    )]
    private static partial Regex Element();
}
