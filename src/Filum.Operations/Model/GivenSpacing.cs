using Filum.IO.Reading;

namespace Filum.Operations.Model;

/// <summary>A value of <c>--spacing</c>.</summary>
/// <param name="Distances">One to three.</param>
/// <param name="HasUnit">Whether a unit was given. If not, the file's stays.</param>
/// <param name="Unit">That unit; null for pixels.</param>
internal sealed record GivenSpacing(double[] Distances, bool HasUnit, string? Unit)
{
    public const string UnitNames = "pm, angstrom, nm, um, mm, cm, m, inch or px";

    /// <summary>Each number may have a unit, and one without takes the last. They are converted to the first.</summary>
    /// <exception cref="FormatException">The text is not valid.</exception>
    public static GivenSpacing Parse(string text)
    {
        var parts = Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), Split);
        string last = parts[^1].Word;
        string?[] units = Array.ConvertAll(parts, part => Units.Normalize(part.Word.Length > 0 ? part.Word : last));
        double[] distances = [.. parts.Zip(units, (part, unit) => Units.Convert(part.Number, unit, units[0]))];
        return
            parts.Length <= 3
            && distances.All(Units.IsDistance)
            && units.All(unit => unit is null || Units.IsKnown(unit))
            ? new(distances, last.Length > 0, units[0])
            : throw new FormatException();

        static (double Number, string Word) Split(string part)
        {
            int digits = part.Length - part.Reverse().TakeWhile(char.IsLetter).Count();
            return (Parameters.Within<double>(part[..digits], Bounds.Positive), part[digits..]);
        }
    }

    /// <summary>A geometry with <c>--spacing</c> in place of its own. Records the one that applies.</summary>
    /// <param name="arguments">The options.</param>
    /// <param name="stated">The geometry of a file, or of a slab of it.</param>
    /// <param name="whole">The size of the whole image.</param>
    public static Geometry Apply(Arguments arguments, Geometry stated, ImageSize whole)
    {
        var own = stated.Spacing;
        if (!arguments.IsGiven(CommonParameters.Spacing))
        {
            arguments.GetOrChoose(CommonParameters.Spacing, () =>
                whole.IsVolume ? [own.X, own.Y, own.Z] : [own.X, own.Y]
            );
            return stated;
        }

        var (distances, hasUnit, unit) = Parse(arguments.Texts[CommonParameters.Spacing.Name]);
        if (whole.IsVolume && distances.Length < 3)
            throw new UsageException($"needs three numbers, X,Y,Z, for a {whole} volume.", CommonParameters.Spacing);

        // The origin, and the thickness of a single slice, stay what they are in the world.
        var kept =
            hasUnit && Units.IsKnown(unit) && Units.IsKnown(own.Unit) ? IO.Scans.Grids.InUnit(stated, unit!) : stated;
        return stated with
        {
            Spacing = new(
                distances[0],
                distances[Math.Min(1, distances.Length - 1)],
                distances.Length > 2 ? distances[2] : kept.Spacing.Z,
                hasUnit ? unit : own.Unit
            ),
            Placement = kept.Placement,
        };
    }
}
