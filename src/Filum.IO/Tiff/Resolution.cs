using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Tells a calibration in the resolution tags from a size for printing, which nearly every TIFF has.</summary>
internal static class Resolution
{
    private const int Inch = 2;
    private const int Centimeter = 3;

    /// <summary>The units that tifffile adds to the standard's. Nothing is printed in them.</summary>
    private const int Millimeter = 4;
    private const int Micrometer = 5;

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

    /// <summary>The spacing in millimeters or micrometers, or that of pixels.</summary>
    public static Spacing ToSpacing(InputFile file, TiffDirectory directory, bool isVolume)
    {
        long unit = directory.Integer(TiffTag.ResolutionUnit, Inch);
        double length = unit switch
        {
            Inch => 25.4,
            Millimeter or Micrometer => 1,
            _ => 10,
        };
        string name = unit == Micrometer ? "um" : "mm";
        double x = length / directory.Real(TiffTag.XResolution);
        double y = length / directory.Real(TiffTag.YResolution);
        double dotsPerInch = 25.4 / x;
        if (!Units.IsDistance(x) || !Units.IsDistance(y))
            return Spacing.Pixels;
        if (
            unit is Millimeter or Micrometer
            || (unit == Inch && dotsPerInch > 601)
            || (unit == Centimeter && !Defaults.Any(usual => Math.Abs((dotsPerInch / usual) - 1) < 0.002))
        )
        {
            return Units.ToSpacing(file, isVolume, (x, name), (y, name), null);
        }
        if (Math.Abs((x / y) - 1) > 0.01)
        {
            file.Note(
                "The resolution tags say that the pixels are not square, but they are no calibration and were ignored."
            );
        }
        return Spacing.Pixels;
    }
}
