using System.Globalization;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>The units of length that files state.</summary>
internal static class Units
{
    /// <summary>The short ASCII name of a unit; an unknown name as it is; null for one that means no unit.</summary>
    public static string? Normalize(string? name) =>
        name?.Trim().ToLowerInvariant() switch
        {
            null or "" or "pixel" or "pixels" or "px" or "null" or "reference frame" => null,
            "um" or "\u00B5m" or "\u03BCm" or "micron" or "microns" or "micrometer" or "micrometers" or "micrometre" =>
                "um",
            "nm" or "nanometer" or "nanometers" or "nanometre" => "nm",
            "mm" or "millimeter" or "millimeters" or "millimetre" => "mm",
            "cm" or "centimeter" or "centimeters" or "centimetre" => "cm",
            "m" or "meter" or "meters" or "metre" => "m",
            "in" or "inch" or "inches" => "inch",
            "\u00E5" or "angstrom" => "angstrom",
            "picometer" => "pm",
            _ => name.Trim(),
        };

    /// <summary>A number of a description, if it can be a distance.</summary>
    public static double? ParseDistance(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && IsDistance(Math.Abs(value))
            ? Math.Abs(value)
            : null;

    /// <summary>
    /// The spacing, in the unit of x, of distances that each have a normalized unit. A volume that states no distance
    /// between its slices takes that along x, with a note.
    /// </summary>
    public static Spacing ToSpacing(
        InputFile file,
        bool isVolume,
        (double Value, string? Unit) x,
        (double Value, string? Unit) y,
        (double Value, string? Unit)? z
    )
    {
        if (z is null && isVolume)
            file.Note("The file states no distance between its slices, so that between its columns was taken.");
        double alongY = InUnitOfX(y);
        double alongZ =
            z is { } stated ? InUnitOfX(stated)
            : isVolume ? x.Value
            : 1;
        if (IsDistance(alongY) && IsDistance(alongZ))
            return new(x.Value, alongY, alongZ, x.Unit);
        file.Note(
            "The file's spacing was ignored, because its axes have units that cannot be converted to each other."
        );
        return Spacing.Pixels;

        double InUnitOfX((double Value, string? Unit) distance) => Convert(distance.Value, distance.Unit, x.Unit);
    }

    public static bool IsDistance(double value) => value > 0 && double.IsFinite(value);

    /// <summary>A length in another normalized unit, or NaN if one of the two is unknown.</summary>
    public static double Convert(double value, string? from, string? to) =>
        from == to ? value : Tidy(value * Picometers(from) / Picometers(to));

    /// <summary>A computed length without the noise in its last digits.</summary>
    public static double Tidy(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A length that is known as well as a float holds it, without further digits.</summary>
    public static double OfFloat(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Whether a normalized unit can be converted to others.</summary>
    public static bool IsKnown(string? unit) => !double.IsNaN(Picometers(unit));

    private static double Picometers(string? unit) =>
        unit switch
        {
            "pm" => 1,
            "angstrom" => 100,
            "nm" => 1e3,
            "um" => 1e6,
            "mm" => 1e9,
            "cm" => 1e10,
            "inch" => 2.54e10,
            "m" => 1e12,
            _ => double.NaN,
        };
}
