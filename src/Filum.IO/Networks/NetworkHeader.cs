using System.Globalization;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// What Filum's files say of a whole network, as named values: GraphML's graph data, and SWC's comments.
/// </summary>
/// <param name="values">Those of a file that is being read.</param>
internal sealed class NetworkHeader(IReadOnlyDictionary<string, string> values)
{
    /// <summary>No volume in any unit is larger, and products of such numbers stay far from overflow.</summary>
    private const double LargestNumber = 1e60;

    /// <summary>A length that differs by less, as a share, is the one that was written.</summary>
    private const double SameLength = 1e-6;

    /// <summary>Whether Filum wrote the file.</summary>
    public bool IsOwn => values.ContainsKey("spacing_x");

    /// <summary>Filum states a spacing along z for volumes only.</summary>
    public bool IsVolume => values.ContainsKey("spacing_z");

    /// <summary>Each value is a word, an <see cref="int"/> or a <see cref="double"/>.</summary>
    public static IEnumerable<(string Name, object Value)> Of(Network network)
    {
        var (size, spacing) = network.Geometry;
        int axes = size.IsVolume ? 3 : 2;
        yield return ("unit", network.Unit);
        foreach (var (axis, step) in "xyz".Zip([spacing.X, spacing.Y, spacing.Z]).Take(axes))
            yield return ($"spacing_{axis}", step);
        foreach (var (axis, side) in "xyz".Zip([size.Width, size.Height, size.Depth]).Take(network.HasGrid ? axes : 0))
            yield return ($"size_{axis}", side);
        if (network.Geometry.Placement is var (origin, xAxis, yAxis, zAxis))
        {
            WorldVector[] vectors = [origin, xAxis, yAxis, zAxis];
            yield return (
                "placement",
                Table.Listed(vectors.SelectMany(vector => new[] { vector.X, vector.Y, vector.Z }))
            );
        }

        if (network.StatedRoot is var (x, y, z))
            yield return ("root", Table.Listed([x, y, z]));
        if (double.IsFinite(network.FieldSize))
            yield return ("field_size", network.FieldSize);
        if (double.IsFinite(network.Coverage))
            yield return ("coverage", network.Coverage);
        yield return ("total_length", network.Length);
    }

    /// <summary>A number of a file, if it is one that a network can hold.</summary>
    public static double? Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && Math.Abs(number) <= LargestNumber
            ? number
            : null;

    /// <summary>A list of numbers; null if any is none.</summary>
    public static double[]? ParseList(string text)
    {
        double?[] numbers =
        [
            .. text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries).Select(word => Parse(word)),
        ];
        return numbers.Contains(null) ? null : [.. numbers.OfType<double>()];
    }

    /// <summary>The metric that the file states.</summary>
    public Metric Metric() => Measurement.Metric.Of(GeometryOf(new(1, 1, IsVolume ? 2 : 1)));

    /// <summary>An empty network of the file's geometry.</summary>
    /// <param name="positions">All its points, which the grid is made to hold if the file states no size.</param>
    public NetworkDraft Start(IReadOnlyCollection<Position> positions)
    {
        bool hasGrid = values.ContainsKey("size_x");
        bool isVolume = IsOwn ? IsVolume : positions.Any(at => at.Z != 0);
        var size = hasGrid
            ? new ImageSize(Side("size_x"), Side("size_y"), isVolume ? Side("size_z") : 1)
            : new(Holding(at => at.X), Holding(at => at.Y), isVolume ? Math.Max(2, Holding(at => at.Z)) : 1);
        return new(GeometryOf(size))
        {
            HasGrid = hasGrid,
            FieldSize = Numbers("field_size", 1)?[0] ?? double.NaN,
            Coverage = Numbers("coverage", 1)?[0] ?? double.NaN,
            StatedRoot = Numbers("root", 3) is [var x, var y, var z] ? new(x, y, z) : null,
        };

        int Holding(Func<Position, double> axis) =>
            (int)Math.Clamp(Math.Ceiling(positions.Select(axis).DefaultIfEmpty(0).Max()) + 1, 1, int.MaxValue);
    }

    /// <summary>The network. What the file says of its mask is left out if the lines were changed since.</summary>
    public Network Finish(NetworkDraft draft, Action<string> note)
    {
        var network = draft.ToNetwork();
        bool isChanged =
            Numbers("total_length", 1) is [var written] && Math.Abs(network.Length - written) > SameLength * written;
        if (!isChanged || draft.Nodes.TrueForAll(node => node.Piece is null))
            return network;
        note(
            "Its lines were changed after Filum wrote it, so the size and the surface are from its widths, not its mask."
        );
        draft.Coverage = double.NaN;
        for (int i = 0; i < draft.Nodes.Count; i++)
            draft.Nodes[i] = draft.Nodes[i] with { Piece = null };
        return draft.ToNetwork();
    }

    private Geometry GeometryOf(ImageSize size)
    {
        if (!IsOwn)
            return new(size);
        string? unit = values.GetValueOrDefault("unit") is not ("" or "pixels" or "units of the spacing") and var word
            ? word
            : null;
        var spacing = new Spacing(
            Positive("spacing_x"),
            Positive("spacing_y"),
            IsVolume ? Positive("spacing_z") : 1,
            unit
        );
        WorldVector[]? vectors = Numbers("placement", 12)
            ?.Chunk(3)
            .Select(v => new WorldVector(v[0], v[1], v[2]))
            .ToArray();
        return new(size, spacing)
        {
            Placement = vectors is null ? null : new(vectors[0], vectors[1], vectors[2], vectors[3]),
        };
    }

    private int Side(string name) =>
        Positive(name) is <= int.MaxValue and var side && double.IsInteger(side)
            ? (int)side
            : throw new InvalidDataException($"Its {name} is not a number of samples.");

    private double Positive(string name) =>
        Numbers(name, 1) is [> 0 and var number]
            ? number
            : throw new InvalidDataException($"Its {name} must be a number above 0.");

    private double[]? Numbers(string name, int count)
    {
        if (!values.TryGetValue(name, out string? text))
            return null;
        return ParseList(text) is { } numbers && numbers.Length == count
            ? numbers
            : throw new InvalidDataException($"Its {name} must be {(count == 1 ? "a number" : $"{count} numbers")}.");
    }
}
