using static System.FormattableString;

namespace Filum.IO.Reading;

/// <summary>A resolution that may be a scanner's calibration, or only a size for printing.</summary>
internal static class PrintResolution
{
    public const double MillimetersPerInch = 25.4;

    /// <summary>
    /// The dots per inch that programs put in when they know none: those of screens, and 1 to the inch, centimeter,
    /// millimeter and meter.
    /// </summary>
    private static readonly double[] Placeholders = [72, 96, 1, 2.54, 25.4, 0.0254];

    /// <summary>Whether a pixel's side in millimeters is about that of one of some resolutions.</summary>
    public static bool IsAmong(double side, double[] dotsPerInch, double tolerance = 0.002) =>
        dotsPerInch.Any(usual => Math.Abs((MillimetersPerInch / side / usual) - 1) < tolerance);

    /// <summary>Tells the user of the sides of a pixel, in millimeters, that were stated and not taken.</summary>
    public static void NoteUnused(InputFile file, double x, double y, bool isVolume = false)
    {
        // Whole dots per centimeter come no closer to 72 or 96 per inch.
        const double Rounding = 0.025;
        if (!Units.IsDistance(x) || !Units.IsDistance(y))
            return;
        bool isSquare = Math.Abs((x / y) - 1) <= 0.01;
        if (isSquare && IsAmong(x, Placeholders, Rounding))
            return;
        string stated = isSquare
            ? Invariant($"{MillimetersPerInch / x:G4} dots per inch ({10 / x:G4} per cm)")
            : Invariant(
                $"{MillimetersPerInch / x:G4} by {MillimetersPerInch / y:G4} dots per inch, so that its pixels are not square"
            );
        string spacing =
            isVolume ? Invariant($"{x:G5},{y:G5},Zmm with the distance between slices for Z")
            : isSquare ? Invariant($"{x:G5}mm")
            : Invariant($"{x:G5},{y:G5}mm");
        file.Note(
            $"The file states {stated}. That may be only a size for printing, so it is measured in pixels. If it is the true scale, give --spacing {spacing}."
        );
    }
}
