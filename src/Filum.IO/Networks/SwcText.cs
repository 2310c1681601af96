using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>A line of an SWC file. Its parent is the index of another point, or -1.</summary>
internal sealed record SwcPoint(int Line, long Id, bool IsSoma, Vec Place, double Radius, int Parent);

/// <summary>The points of an SWC file, and what Filum wrote in its comments.</summary>
internal sealed class SwcText
{
    /// <summary>A comment that starts so is a name and a value.</summary>
    public const string Prefix = "filum.";

    /// <summary>Two points that are one place of a loop.</summary>
    public const string Cut = "cut";

    /// /// <summary>A point whose link to its parent crosses a tangle, and is no part of a line.</summary>
    public const string Jump = "jump";

    /// <summary>A point, and the radius of the junction there.</summary>
    public const string Junction = "junction";

    /// <summary>A point, and the size, the surface and perhaps the label of the mask's piece around it.</summary>
    public const string Piece = "piece";

    public const int SomaType = 1;

    /// <summary>No tracing has larger numbers, and ids up to it are exact as doubles.</summary>
    private const double LargestNumber = 1e15;

    private static readonly string[] Columns = ["id", "type", "x", "y", "z", "radius", "parent"];
    private static readonly char[] Separators = [' ', '\t', ','];

    private readonly Dictionary<long, int> indices = [];
    private readonly List<long> parents = [];

    /// <exception cref="InvalidDataException">With the line at fault.</exception>
    public SwcText(Stream stream)
    {
        using var text = new StreamReader(stream);
        for (int number = 1; text.ReadLine() is { } line; number++)
        {
            string[] parts = line.Split('#', 2);
            if (!string.IsNullOrWhiteSpace(parts[0]))
                AddPoint(WordsOf(parts[0], number), number);
            else if (parts is [_, var comment] && comment.Trim().StartsWith(Prefix, StringComparison.Ordinal))
                AddComment(comment.Trim()[Prefix.Length..].Split(' ', 2));
        }

        LinkParents();
    }

    public List<SwcPoint> Points { get; } = [];

    /// <summary>The values of the <see cref="NetworkHeader"/>.</summary>
    public Dictionary<string, string> Header { get; } = [];

    /// <summary>The comments about single points, each with its numbers.</summary>
    public List<(string Name, double[] Numbers)> Remarks { get; } = [];

    /// <summary>The index of the point with an id, if there is one.</summary>
    public int? IndexOf(double id) => indices.TryGetValue((long)id, out int index) ? index : null;

    private static InvalidDataException Wrong(int line, string fault) => new($"Line {line}: {fault}.");

    private static string[] WordsOf(string text, int line)
    {
        string[] spaced = text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries);
        return spaced.Length >= Columns.Length && spaced.Any(word => word.Trim(',').Contains(','))
            ? throw Wrong(line, "a number has a decimal comma, and SWC needs a point")
            : text.Split(Separators, StringSplitOptions.RemoveEmptyEntries);
    }

    private void AddComment(string[] words)
    {
        if (words is not [var name, var value])
            return;
        if (name is Cut or Jump or Junction or Piece)
            Remarks.Add((name, [.. value.Split(' ').Select(word => NetworkHeader.Parse(word) ?? double.NaN)]));
        else
            Header[name] = value;
    }

    /// <summary>Some programs add columns, and some write whole numbers with decimals.</summary>
    private void AddPoint(string[] words, int line)
    {
        if (words.Length < Columns.Length)
        {
            throw Wrong(
                line,
                $"a point needs 7 numbers ({string.Join(", ", Columns)}), and this line has {words.Length}"
            );
        }
        long id = Whole(0);
        if (Number(5) < 0)
            throw Wrong(line, "the radius is negative");
        if (!indices.TryAdd(id, Points.Count))
            throw Wrong(line, $"the id {id} is already that of line {Points[indices[id]].Line}");
        Points.Add(new(line, id, Whole(1) == SomaType, new(Number(2), Number(3), Number(4)), Number(5), -1));
        parents.Add(Whole(6));

        double Number(int column) =>
            NetworkHeader.Parse(words[column]) is { } number && Math.Abs(number) <= LargestNumber
                ? number
                : throw Wrong(line, $"the {Columns[column]} is not a usable number");

        long Whole(int column) =>
            double.IsInteger(Number(column))
                ? (long)Number(column)
                : throw Wrong(line, $"the {Columns[column]} is not a whole number");
    }

    /// <summary>
    /// A root's parent is negative; or in some programs' files itself, or 0 where no point has that id.
    /// </summary>
    private void LinkParents()
    {
        var trees = new DisjointSets(Points.Count);
        for (int i = 0; i < Points.Count; i++)
        {
            var point = Points[i];
            long id = parents[i];
            if (id < 0 || id == point.Id || (id == 0 && !indices.ContainsKey(0)))
                continue;
            if (!indices.TryGetValue(id, out int parent))
                throw Wrong(point.Line, $"the parent {id} is no point of the file");
            if (!trees.Join(i, parent))
                throw Wrong(point.Line, $"point {point.Id} is its own ancestor, and an SWC holds only trees");
            Points[i] = point with { Parent = parent };
        }
    }
}
