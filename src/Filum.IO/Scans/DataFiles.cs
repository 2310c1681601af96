using System.Globalization;
using System.Text.RegularExpressions;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>The files that hold equal parts of an array, in order.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Name">The name of each, from the header's folder; null for the file that the caller named.</param>
internal sealed partial record DataFiles(int Count, Func<int, string?> Name)
{
    public static DataFiles Attached { get; } = new(1, _ => null);

    public static DataFiles Of(params IReadOnlyList<string> names) => new(names.Count, index => names[index]);

    /// <summary>The names on the remaining lines of a header.</summary>
    public static DataFiles Listed(FileCursor header)
    {
        List<string> names = [];
        while (header.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
                names.Add(line.Trim());
        }

        return Of(names);
    }

    /// <summary>
    /// Splits a value such as <c>slice%03d.raw 1 40 1</c> into its pattern and its numbers, if it is one.
    /// </summary>
    public static (string Pattern, long[] Numbers)? SplitPattern(string value) =>
        PatternAndNumbers().Match(value) is { Success: true } match
            ? (
                match.Groups["pattern"].Value,
                [
                    .. match
                        .Groups["number"]
                        .Captures.Select(number => long.Parse(number.Value, CultureInfo.InvariantCulture)),
                ]
            )
            : null;

    /// <summary>The names that a pattern gives for the numbers from the first to the last.</summary>
    public static DataFiles Numbered(string pattern, long first, long last, long step)
    {
        if (step == 0 || (last != first && last > first != step > 0))
            throw InputFile.Damaged($"its data files cannot be counted from {first} to {last} in steps of {step}");
        var place = Placeholder().Match(pattern);
        int width = int.Parse("0" + place.Groups["width"].Value, CultureInfo.InvariantCulture);
        bool zeros = place.Groups["zeros"].Length > 0;
        return new(int.CreateSaturating(((last - first) / step) + 1), index =>
        {
            long number = first + (index * step);
            string digits = number.ToString(
                zeros ? $"D{Math.Max(1, number < 0 ? width - 1 : width)}" : "D",
                CultureInfo.InvariantCulture
            );
            return pattern[..place.Index] + digits.PadLeft(width) + pattern[(place.Index + place.Length)..];
        });
    }

    /// <summary>
    /// How a header that is written names its data file, so that no reader takes the name for a list or a pattern.
    /// </summary>
    public static string Reference(string path)
    {
        string name = Path.GetFileName(path);
        if (name.Any(character => character == '%' || char.IsControl(character)))
        {
            throw new InvalidDataException(
                "A header cannot name a data file with a percent sign or a control character. Choose another name."
            );
        }
        return
            name.StartsWith("LIST", StringComparison.OrdinalIgnoreCase)
            || name.StartsWith("SKIPLIST", StringComparison.Ordinal)
            || !char.IsAsciiLetterOrDigit(name[0])
            ? "./" + name
            : name;
    }

    /// <summary>Throws unless there is a file for each block of so many of the first axes.</summary>
    public DataFiles Covering(long[] sizes, long axes)
    {
        if (axes < 1 || axes > sizes.Length)
            throw InputFile.Damaged($"its data files cannot have {axes} of its {sizes.Length} axes");

        // Files with all the axes are equal slabs along the last.
        double needed = sizes.Skip((int)axes).Aggregate(1.0, (product, size) => product * size);
        if (axes == sizes.Length ? Count == 0 || sizes[^1] % Count != 0 : Count != needed)
        {
            throw InputFile.Damaged(
                $"it names {Count} data files, which does not fit its size of {string.Join('x', sizes)}"
            );
        }
        return this;
    }

    [GeneratedRegex("%(?<zeros>[0.]?)(?<width>[0-9]{0,2})[diu]")]
    private static partial Regex Placeholder();

    [GeneratedRegex(@"^(?=.{1,4096}$)(?<pattern>[^%]*%[0.]?[0-9]{0,2}[diu][^%]*?)(?:\s+(?<number>-?[0-9]{1,10}))*$")]
    private static partial Regex PatternAndNumbers();
}
