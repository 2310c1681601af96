using System.Globalization;
using Filum.Classical;
using Filum.Graphs;
using Filum.Operations.Model;
using Filum.Paths;

namespace Filum.Operations.Catalog;

/// <summary>What the <c>filum graph</c> commands share: a table of values, and a table of edges.</summary>
internal abstract class GraphOperation(string name, string summary, string example)
    : Operation($"graph {name}", summary, example)
{
    protected static readonly InputParameter Edges = new(
        "edges",
        "A table with the columns from, to and, unless all are 0, weight. A dilation raises from, and an erosion lowers to.",
        "CSV"
    )
    {
        IsRequired = true,
        Takes = [ValueKind.Table],
    };

    protected static readonly Parameter<bool> Undirected = Parameters.Flag(
        "undirected",
        "Take every edge in both directions."
    );
    protected static readonly Parameter<int> Steps = StepsParameter.Of("How many steps to take.", 1);

    private static readonly InputParameter Marker = new(
        "marker",
        "A table of the values to grow from. A vertex that it leaves out starts at the least value, or by erosion the greatest.",
        "CSV"
    )
    {
        IsRequired = true,
        Takes = [ValueKind.Table],
    };
    private static readonly Parameter<int> Length = Parameters.Integer(
        "length",
        "The least number of vertices on a path.",
        new(1),
        required: true
    );
    private static readonly Parameter<int> Missing = Parameters.Integer(
        "missing",
        "How many of a path's vertices may be below its level.",
        new(0),
        0
    );
    private static readonly Parameter<int> Walk = Parameters.Integer(
        "length",
        "Count only closed walks of exactly this many steps; by default every cycle counts.",
        new(2)
    );

    public override InputKind Input => InputKind.Table;

    public override OutputKind Output => OutputKind.Table;

    public static IReadOnlyList<Operation> All() =>
        [
            Filter.Of("dilate", "Spread high values against the edges, less their weights.", GraphOperator.Dilate),
            Filter.Of("erode", "Spread low values along the edges.", GraphOperator.Erode),
            Filter.Of("open", "Lower the high values that their neighborhoods do not share.", GraphOperator.Open),
            Filter.Of("close", "Raise the low values that their neighborhoods do not share.", GraphOperator.Close),
            Filter.Of("asf", "Smooth: close and open in turn, by 1, 2, ... steps.", null),
            new Filter(
                "reconstruct",
                "Grow a marker along the edges, as far as the values allow.",
                "--marker seeds.csv",
                [Marker, Growth.Parameter],
                Reconstruct
            ),
            new Filter(
                "path-open",
                "Keep the high values that lie on a long path.",
                "--length 3",
                [Length, Missing],
                (graph, values, _, context) => Paths(graph, values, context, dark: false)
            ),
            new Filter(
                "path-close",
                "Keep the low values that lie on a long path.",
                "--length 3",
                [Length, Missing],
                (graph, values, _, context) => Paths(graph, values, context, dark: true)
            ),
            new Filter(
                "path-transform",
                "Give each vertex whose value is not 0 the length of its longest path through such vertices.",
                "",
                [],
                (graph, values, _, context) => Lengths(graph, values, context)
            ),
            new Filter(
                "cycle-open",
                "Keep the high values that lie on a cycle.",
                "--length 3",
                [Walk],
                (graph, values, _, context) => Cycles(graph, values, context, dark: false)
            ),
            new Filter(
                "cycle-close",
                "Keep the low values that lie on a cycle.",
                "--length 3",
                [Walk],
                (graph, values, _, context) => Cycles(graph, values, context, dark: true)
            ),
            new GraphExplanation(),
            new GraphConvergence(),
            new GraphPower(),
        ];

    /// <summary>
    /// A row of text becomes about ten times its size, as names, edges and both directions of the graph.
    /// </summary>
    public override double WorkingBytes(OperationContext context) =>
        10.0
        * new[] { context.Files?.Input, context.Arguments.TryGet(Edges, out string? edges) ? edges : null }
            .Where(File.Exists)
            .Sum(path => new FileInfo(path!).Length);

    public override void Check(Arguments arguments)
    {
        if (arguments.TryGet(Length, out int length) && arguments.Get(Missing) >= length)
            throw new UsageException("must be less than --length, or every vertex would be on a path.", Missing);
    }

    protected static string InputOf(OperationContext context) =>
        context.Files?.Input ?? throw new InvalidOperationException("The operation reads its own files.");

    protected static (GraphFiles Files, WeightedGraph Graph, double[] Values) Read(OperationContext context)
    {
        var files = new GraphFiles(context);
        double[] values = files.ReadValues(InputOf(context));
        return (files, files.ReadEdges(context.Get(Edges), context.Get(Undirected)), values);
    }

    /// <summary>
    /// Makes sums fit to be read: their rounding shows only past 15 digits. The given numbers stay as they are.
    /// </summary>
    protected static Func<double, double> Tidy(IEnumerable<double> given)
    {
        var exact = given.ToHashSet();
        return value =>
            exact.Contains(value)
                ? value
                : double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private static double[] Reconstruct(
        WeightedGraph graph,
        double[] values,
        GraphFiles files,
        OperationContext context
    ) =>
        Growth.IsDilation(context)
            ? graph.ReconstructByDilation(values, files.ReadSome(context.Get(Marker), values.Min()), context.Execution)
            : graph.ReconstructByErosion(values, files.ReadSome(context.Get(Marker), values.Max()), context.Execution);

    private static DirectedGraph Unweighted(WeightedGraph graph, OperationContext context)
    {
        if (!graph.IsBinary)
            context.Note("Paths and cycles count edges, so the weights were not used.");
        if (context.Get(Undirected))
        {
            context.Note(
                "A path may go back and forth, so with --undirected any two neighbors make a cycle, and a path of any length."
            );
        }
        return graph.Unweighted();
    }

    private static double[] Paths(WeightedGraph graph, double[] values, OperationContext context, bool dark)
    {
        var edges = Unweighted(graph, context);
        int length = context.Get(Length);
        int missing = context.Get(Missing);
        return SizeLimits.Blaming([Missing], () =>
            dark
                ? GraphPathMorphology.Close<double>(edges, values, length, missing, context.Execution)
                : GraphPathMorphology.Open<double>(edges, values, length, missing, context.Execution)
        );
    }

    private static double[] Lengths(WeightedGraph graph, double[] values, OperationContext context)
    {
        if (context.Get(Undirected))
        {
            throw new UsageException(
                "makes a cycle of every edge, so no path would be the longest. Leave it out.",
                Undirected
            );
        }
        try
        {
            return Array.ConvertAll(
                GraphPathMorphology.Transform<double>(Unweighted(graph, context), values, context.Execution),
                length => (double)length
            );
        }
        catch (CyclicAdjacencyException)
        {
            throw new UnusableImageException(
                "it has a cycle, so a path can go on for ever and none is the longest. See 'filum graph cycle-open'.",
                Edges
            );
        }
    }

    private static double[] Cycles(WeightedGraph graph, double[] values, OperationContext context, bool dark)
    {
        int? length = context.Arguments.TryGet(Walk, out int steps) ? steps : null;
        try
        {
            return dark
                ? CycleMorphology.Close<double>(Unweighted(graph, context), values, length, context.Execution)
                : CycleMorphology.Open<double>(Unweighted(graph, context), values, length, context.Execution);
        }
        catch (ArgumentException exception) when (exception.ParamName is "length")
        {
            throw new UsageException($"asks too much: {Sentence.Continue(exception)}", Walk);
        }
    }

    /// <summary>A command that gives each vertex a new value.</summary>
    private sealed class Filter(
        string name,
        string summary,
        string options,
        Parameter[] own,
        Func<WeightedGraph, double[], GraphFiles, OperationContext, double[]> apply
    ) : GraphOperation(name, summary, $"values.csv --edges edges.csv {options}".TrimEnd() + " -o result.csv")
    {
        public override IReadOnlyList<Parameter> OwnParameters => [Edges, Undirected, .. own];

        public static Filter Of(string name, string summary, GraphOperator? which) =>
            new(
                name,
                summary,
                "--steps 2",
                which is null ? [Steps, MorphParameters.First] : [Steps],
                (graph, values, _, context) =>
                {
                    if (which is { } only)
                        return graph.Apply(only, values, context.Get(Steps), context.Execution);
                    return
                        context.Get(MorphParameters.First) == FirstFilter.Mean
                        && !Array.TrueForAll(values, double.IsFinite)
                        ? throw new UnusableImageException("it has an infinite value, of which no mean can be taken.")
                        : SizeLimits.Blaming([Steps], () =>
                            graph.Alternate(
                                values,
                                context.Get(Steps),
                                context.Get(MorphParameters.First),
                                context.Execution
                            )
                        );
                }
            );

        public override IReadOnlyList<Fact> Facts =>
            [
                new("vertices", FactKind.Count, "The vertices of the graph."),
                new("edges", FactKind.Count, "Its edges."),
                new("changed", FactKind.Count, "The vertices whose value changed."),
            ];

        public override Outcome Run(OperationContext context)
        {
            var (files, graph, values) = Read(context);
            double[] result = apply(graph, values, files, context);
            if (!graph.IsBinary)
                result = [.. result.Select(Tidy(values))];
            return new(
                new TableProduct(
                    ["vertex", "value"],
                    [.. files.Names.Zip(result, (vertex, value) => new object[] { vertex, value })]
                )
            )
            {
                Facts =
                {
                    ["vertices"] = graph.VertexCount,
                    ["edges"] = graph.EdgeCount,
                    ["changed"] = values.Zip(result).Count(pair => pair.First != pair.Second),
                },
            };
        }
    }
}
