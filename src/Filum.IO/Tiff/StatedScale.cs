using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Tiff;

/// <summary>
/// The distances between samples that a file states, each with its normalized unit. Where x and y are missing, the
/// resolution tags are asked.
/// </summary>
internal readonly record struct StatedScale(
    (double Value, string? Unit)? X,
    (double Value, string? Unit)? Y,
    (double Value, string? Unit)? Z = null
)
{
    /// <summary>Whether the resolution tags are known to hold a placeholder.</summary>
    public bool IgnoresTags { get; init; }

    /// <summary>A distance, if the number can be one.</summary>
    public static (double Value, string? Unit)? Distance(double? value, string? unit) =>
        value is { } length && Units.IsDistance(Math.Abs(length)) ? (Math.Abs(length), Units.Normalize(unit)) : null;

    /// <summary>
    /// The number that a file states for a size. One with a decimal comma is read, and one that is no number is null,
    /// each with a note.
    /// </summary>
    public static double? Number(InputFile file, string name, string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        if (KeyValues.Parse(text) is { } plain)
            return plain;
        double? number = KeyValues.Parse(text.Replace(',', '.'));
        string outcome = number is null
            ? "which is no number and was left out. Give --spacing."
            : "whose comma was read as a decimal point.";
        file.Note($"It states {HeaderText.Quote(text.Trim())} for {name}, {outcome}");
        return number;
    }

    /// <summary>The sides of a pixel in micrometers, from meters.</summary>
    public static StatedScale OfMeters(double? x, double? y) => new(Micrometers(x), Micrometers(y));

    public Spacing ToSpacing(InputFile file, TiffDirectory page, bool isVolume)
    {
        var (x, y) = (X ?? Y, Y ?? X);
        if (x is null && !IgnoresTags && Resolution.Calibration(file, page, isVolume) is var (width, height, unit))
            (x, y) = ((width, unit), (height, unit));
        if (x is null && Z is { } z && isVolume)
        {
            file.Note(
                FormattableString.Invariant(
                    $"The file states the distance between its slices, {z.Value:G7} {z.Unit ?? "pixels"}, but not the size of its pixels, so 1{(z.Unit is null ? "" : " ")}{z.Unit} was taken. Give --spacing X,Y,Z."
                )
            );
            (x, y) = ((1, z.Unit), (1, z.Unit));
        }
        return (x, y) is ({ } alongX, { } alongY) ? Units.ToSpacing(file, isVolume, alongX, alongY, Z) : Spacing.Pixels;
    }

    private static (double, string?)? Micrometers(double? meters) =>
        meters is { } length && Units.IsDistance(length) ? Distance(Units.Convert(length, "m", "um"), "um") : null;
}
