using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Tells a calibration in the resolution tags from a size for printing, which nearly every TIFF has.</summary>
internal static class Resolution
{
    public const int NoUnit = 1;
    public const int Centimeter = 3;

    private const int Inch = 2;

    /// <summary>The units that tifffile adds to the standard's. Nothing is printed in them.</summary>
    private const int Millimeter = 4;
    private const int Micrometer = 5;

    /// <summary>No printer's default is finer than this, in dots per inch.</summary>
    private const double FinestPrint = 601;

    /// <summary>
    /// Dots per inch that programs and cameras put in by default. 2.54 and 25.4 are a dot per centimeter and
    /// millimeter.
    /// </summary>
    private static readonly double[] Defaults =
    [
        1,
        2.54,
        25.4,
        72,
        75,
        90,
        96,
        100,
        120,
        144,
        150,
        180,
        200,
        240,
        254,
        300,
        350,
        360,
        400,
        600,
    ];

    /// <summary>The unit of the tags, where it is a metric one, which no program writes by default.</summary>
    public static string? MetricUnit(TiffDirectory page) =>
        page.Integer(TiffTag.ResolutionUnit, Inch) switch
        {
            Centimeter => "cm",
            Millimeter => "mm",
            Micrometer => "um",
            _ => null,
        };

    /// <summary>Whether the tags have a unit, and a number in it.</summary>
    public static bool HasUnit(TiffDirectory page) =>
        page.Integer(TiffTag.ResolutionUnit, NoUnit) != NoUnit && page.Real(TiffTag.XResolution) > 0;

    /// <summary>Whether the tags say 1 um, which Bio-Formats writes where it knows no size.</summary>
    public static bool IsOneMicrometer(TiffDirectory page) =>
        MetricUnit(page) == "cm"
        && page.Real(TiffTag.XResolution) == 10_000
        && page.Real(TiffTag.YResolution) == 10_000;

    /// <summary>
    /// The sides of a pixel in millimeters or micrometers; null, perhaps with a note, if they are unsure.
    /// </summary>
    public static (double X, double Y, string Unit)? Calibration(InputFile file, TiffDirectory page, bool isVolume)
    {
        long unit = page.Integer(TiffTag.ResolutionUnit, Inch);
        double length = unit switch
        {
            Inch => PrintResolution.MillimetersPerInch,
            Centimeter => 10,
            _ => 1,
        };
        double x = length / page.Real(TiffTag.XResolution);
        double y = length / page.Real(TiffTag.YResolution);
        if (!Units.IsDistance(x) || !Units.IsDistance(y))
            return null;
        if (
            unit is Millimeter or Micrometer
            || (unit == Inch && length / x > FinestPrint)
            || (unit == Centimeter && !PrintResolution.IsAmong(x, Defaults))
        )
        {
            return (x, y, unit == Micrometer ? "um" : "mm");
        }
        if (unit is Inch or Centimeter)
        {
            PrintResolution.NoteUnused(file, x, y, isVolume);
        }
        else if (x != y || !(x == 1 || PrintResolution.IsAmong(x * PrintResolution.MillimetersPerInch, [72, 96])))
        {
            file.Note(
                FormattableString.Invariant(
                    $"The resolution tags give the pixels a size of {x:G5} by {y:G5}{(x == y ? "" : ", which is not square")}, but no unit, so the image is measured in pixels. If that is the true scale, give it to --spacing, with its unit."
                )
            );
        }
        return null;
    }
}
