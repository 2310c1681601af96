using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Filum.IO.Slices;

/// <summary>
/// Puts a folder's slices in the order of the number in their names, and refuses names that leave it in doubt.
/// </summary>
internal static partial class SliceNames
{
    /// <summary>
    /// A hyphen is a sign only where it is not needed to separate: at the start of a name, or after another separator.
    /// </summary>
    private const string Sign = @"(?:(?<=^|[ _=,.(/\\-])-)?";

    /// <summary>A name with each number replaced by #.</summary>
    public static string Pattern(string name) => Number().Replace(name, "#").ToUpperInvariant();

    public static string[] Order(IReadOnlyList<string> paths, Action<string> note)
    {
        var patterns = paths.GroupBy(path => Pattern(Stem(path))).OrderByDescending(group => group.Count()).ToList();
        if (patterns.Count > 1)
        {
            throw new InvalidDataException(
                $"A folder is read as the numbered slices of one volume, but {Name(patterns[1].First())} is not named like {Name(patterns[0].First())}. Move it away, or name one file."
            );
        }
        if (paths.Count == 1)
            return [.. paths];

        MatchCollection[] matches = [.. paths.Select(path => Number().Matches(Stem(path)))];
        BigInteger[][] numbers = [.. matches.Select(name => name.Select(number => Parse(number.Value)).ToArray())];
        int field = Enumerable
            .Range(0, numbers[0].Length)
            .FirstOrDefault(k => numbers.DistinctBy(name => name[k]).Count() == paths.Count, -1);
        if (field < 0)
        {
            throw new InvalidDataException(
                $"No one number tells all the slices apart, as if the folder held several channels, times or copies ({Name(paths[0])}, {Name(paths[1])}, ...). Give each series its own folder."
            );
        }

        var slices = InOrder(paths, numbers.Select(name => name[field]));
        if (
            Decimals(paths, [.. matches.Select(name => name[field])]) is { } decimals
            && !decimals.Select(slice => slice.Path).SequenceEqual(slices.Select(slice => slice.Path))
        )
        {
            bool counts =
                slices[^1].Number - slices[0].Number == slices.Count - 1
                && field > 0
                && numbers.DistinctBy(name => name[field - 1]).Count() == 1
                && !matches.Any(name => name[field - 1].Value.StartsWith('-'));
            var (taken, other) = counts ? (slices, decimals) : (decimals, slices);
            var (early, late) = taken.Zip(other, (a, b) => (a.Path, b.Path)).First(pair => pair.Item1 != pair.Item2);
            note(
                $"The numbers may be decimals or counters. They were taken for {(counts ? "counters" : "decimals")}, so {Name(early)} comes before {Name(late)}."
            );
            slices = taken;
        }

        if (slices[0].Number < 0)
            note($"The hyphen before a number was taken for a minus sign, so {Name(slices[0].Path)} comes first.");
        if (OtherAxis().Match(Stem(paths[0])[..matches[0][field].Index]) is { Success: true } word)
        {
            note(
                $"The names ({Name(slices[0].Path)}, {Name(slices[1].Path)}, ...) seem to count {(word.Groups["channel"].Success ? "channels" : "times")}, but the files were stacked as slices along z. If they are no slices, name one file."
            );
        }
        var steps = slices
            .Zip(slices.Skip(1), (before, after) => (before, after, Size: after.Number - before.Number))
            .ToList();
        var least = steps.Min(step => step.Size);
        if (steps.Find(step => step.Size > least) is { before.Path: not null } gap)
        {
            note(
                $"The numbers jump from {Name(gap.before.Path)} to {Name(gap.after.Path)}, so slices may be missing. They were stacked without a gap."
            );
        }
        return [.. slices.Select(slice => slice.Path)];
    }

    /// <summary>
    /// The slices by the decimals that their numbers are part of, counted in the last place; null unless each has a
    /// different one.
    /// </summary>
    private static List<(string Path, BigInteger Number)>? Decimals(IReadOnlyList<string> paths, Match[] numbers)
    {
        Match?[] found =
        [
            .. paths.Zip(numbers, (path, number) =>
                Fraction()
                    .Matches(Stem(path))
                    .FirstOrDefault(match => match.Index <= number.Index && number.Index < match.Index + match.Length)
            ),
        ];
        if (found.Contains(null))
            return null;
        int places = found.Max(match => match!.Groups[2].Length);
        var slices = InOrder(
            paths,
            found.Select(match => Parse(match!.Groups[1].Value + match.Groups[2].Value.PadRight(places, '0')))
        );
        return slices.DistinctBy(slice => slice.Number).Count() == slices.Count ? slices : null;
    }

    private static List<(string Path, BigInteger Number)> InOrder(
        IEnumerable<string> paths,
        IEnumerable<BigInteger> numbers
    ) => [.. paths.Zip(numbers).OrderBy(slice => slice.Second)];

    private static BigInteger Parse(string number) => BigInteger.Parse(number, CultureInfo.InvariantCulture);

    private static string Name(string path) => Path.GetFileName(path);

    /// <summary>A name without its extension, unless that is a number.</summary>
    private static string Stem(string path) =>
        Path.GetExtension(path).Skip(1).All(char.IsAsciiDigit) ? Name(path) : Path.GetFileNameWithoutExtension(path);

    [GeneratedRegex($"{Sign}[0-9]+")]
    private static partial Regex Number();

    /// <summary>Two numbers around a dot. Three or more are a version or an identifier.</summary>
    [GeneratedRegex($@"(?<![0-9]\.?)({Sign}[0-9]+)\.([0-9]+)(?!\.?[0-9])")]
    private static partial Regex Fraction();

    [GeneratedRegex(
        @"(?<!\p{L})(?:(?<channel>c|ch|channel)|t|time|frame)[ _=.-]*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherAxis();
}
