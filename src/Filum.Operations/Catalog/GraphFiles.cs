using Filum.Graphs;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>A graph's vertices by name, and the CSV files of its values and its edges.</summary>
internal sealed class GraphFiles(OperationContext context)
{
    private static readonly string[][] ValueColumns =
    [
        ["vertex", "node"],
        ["value"],
    ];
    private static readonly string[][] EdgeColumns =
    [
        ["from", "source"],
        ["to", "target"],
        ["weight", "weights", "w"],
    ];
    private static readonly string[] LikeWeights =
    [
        "weight",
        "cost",
        "dist",
        "length",
        "similarity",
        "strength",
        "value",
    ];

    private readonly Dictionary<string, int> numbers = new(StringComparer.Ordinal);
    private string? source;

    /// <summary>The vertices, in the order of their file.</summary>
    public List<string> Names { get; } = [];

    /// <summary>Reads the values, which name the vertices.</summary>
    public double[] ReadValues(string path)
    {
        List<double> values = [];
        foreach (var (_, value) in Rows(path))
            values.Add(value);
        source = path;
        return values.Count > 0 ? [.. values] : throw new IOException($"{path}: the table has a header, but no rows.");
    }

    /// <summary>Reads values for some of the vertices.</summary>
    public double[] ReadSome(string path, double otherwise)
    {
        double[] values = [.. Names.Select(_ => otherwise)];
        foreach (var (vertex, value) in Rows(path))
            values[vertex] = value;
        return values;
    }

    /// <summary>Reads the edges. Where no values were read, they name the vertices.</summary>
    public WeightedGraph ReadEdges(string path, bool undirected)
    {
        using var table = Open(path, EdgeColumns);
        if (
            !table.Has(2)
            && Array.Find(table.Unused, name =>
                LikeWeights.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase))
            )
                is { } near
        )
        {
            throw new IOException(
                $"{path}: it has the column {near}, but none named weight. Name that one weight, with values of 0 or less, or remove it to make every weight 0."
            );
        }
        if (!table.Has(2) && table.Unused.Length > 0)
        {
            context.Note(
                $"{path}: No column is named weight, so every weight is 0. These are not used: {string.Join(", ", table.Unused)}."
            );
        }
        List<WeightedEdge> edges = [];
        int loops = 0;
        while (table.Next())
        {
            var edge = new WeightedEdge(VertexIn(table, 0), VertexIn(table, 1), table.Has(2) ? table.Number(2) : 0);
            if (double.IsNaN(edge.Weight))
                throw table.Error("the weight is NaN. Write -inf for no edge.");
            if (edge.Weight > 0)
            {
                throw table.Error(
                    $"the weight {table.Text(2)} is positive, but weights are 0 or less, with 0 the strongest link. Negate a cost, or take the logarithm of a similarity from 0 to 1."
                );
            }
            if (edge.From == edge.To)
                loops++;
            else if (double.IsFinite(edge.Weight))
                edges.AddRange(undirected ? [edge, new(edge.To, edge.From, edge.Weight)] : [edge]);
        }

        var graph = new WeightedGraph(Names.Count, edges);
        if (loops > 0)
        {
            context.Note(
                $"{path}: {loops} of the rows join a vertex to itself, and were left out: that weight is always 0."
            );
        }
        if (graph.EdgeCount < edges.Count && !undirected)
        {
            context.Note(
                $"{path}: {edges.Count - graph.EdgeCount} of the rows repeat an edge, whose strongest weight counts."
            );
        }
        var plain = graph.Unweighted();
        var alone = Enumerable
            .Range(0, Names.Count)
            .Where(vertex => plain.Successors(vertex).IsEmpty && plain.Predecessors(vertex).IsEmpty)
            .ToList();
        if (alone is [var first, ..])
        {
            context.Note(
                $"{path}: {alone.Count} of the vertices have no edge, such as {CsvReader.Quoted(Names[first])}."
            );
        }
        return graph;
    }

    public int? Find(string name) => numbers.TryGetValue(name.Trim(), out int vertex) ? vertex : null;

    /// <summary>" Did you mean …?" for a name that is unknown.</summary>
    public string Near(string name) =>
        Names.Find(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } alike
            ? $" Did you mean {alike}? Letter case counts in names."
        : Names.Take(100_000).Append(name).Any(other => other.AsSpan().ContainsAnyInRange('\u0300', '\u036F'))
            ? " Some names hold an accent as a character of its own, as macOS writes them: save both files in one form."
        : name.Length is > 3 and < 100 && !name.All(char.IsAsciiDigit)
            ? Suggestion.For(name, Names.Take(10_000).Where(other => other.Length is > 1 and < 100))
        : "";

    private CsvReader Open(string path, string[][] columns)
    {
        var files = context.Files ?? throw new InvalidOperationException("The operation reads its own files.");
        return new(path, files.OpenTable(path), context.Note, required: 2, columns);
    }

    private IEnumerable<(int Vertex, double Value)> Rows(string path)
    {
        using var table = Open(path, ValueColumns);
        Dictionary<int, int> lines = [];
        while (table.Next())
        {
            int vertex = VertexIn(table, 0);
            if (!lines.TryAdd(vertex, table.Line))
            {
                throw table.Error(
                    $"the vertex {CsvReader.Quoted(Names[vertex])} already has a value, on line {lines[vertex]}."
                );
            }
            double value = table.Number(1);
            if (double.IsNaN(value) && !context.Arguments.TryGet(CommonParameters.NaN, out value))
                throw table.Error("the value is NaN. Give --nan VALUE to replace NaN.");
            yield return (vertex, value);
        }
    }

    private int VertexIn(CsvReader table, int column)
    {
        var name = table.Text(column);
        if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out int vertex))
            return vertex;
        if (source is not null)
            throw table.Error($"the vertex {CsvReader.Quoted(name)} is not in {source}.{Near(name.ToString())}");
        Names.Add(name.ToString());
        numbers[Names[^1]] = Names.Count - 1;
        return Names.Count - 1;
    }
}
