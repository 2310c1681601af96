using Filum.Graphs;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum graph explain</c>.</summary>
internal sealed class GraphExplanation()
    : GraphOperation(
        "explain",
        "Show the path along which an operator brings one vertex its value.",
        "values.csv --edges edges.csv --operator open --steps 2 --vertex a"
    )
{
    private static readonly Parameter<string> Vertex = new(
        "vertex",
        ParameterKind.Text,
        "NAME",
        "The vertex whose result is to be explained.",
        "a name",
        Parameters.NotEmpty
    )
    {
        IsRequired = true,
    };

    private static readonly Parameter<GraphOperator> Operator = Parameters.Choice(
        "operator",
        "The operator.",
        GraphOperator.Dilate,
        GraphOperator.Dilate,
        GraphOperator.Erode,
        GraphOperator.Open,
        GraphOperator.Close
    );

    public override string Details =>
        "Each row is a vertex of the path, with its own value and the weight of the edge that led to it.";

    public override bool NeedsOutput => false;

    public override IReadOnlyList<Parameter> OwnParameters => [Edges, Undirected, Steps, Vertex, Operator];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("path", FactKind.Rows, "The rows of the table."),
            new("result", FactKind.Number, "The vertex's new value."),
        ];

    public override Outcome Run(OperationContext context)
    {
        var (files, graph, values) = Read(context);
        string name = context.Get(Vertex);
        int vertex = files.Find(name)
            ?? throw new UsageException($"'{name}' is not in {InputOf(context)}.{files.Near(name)}", Vertex);
        var paths = graph.Explain(context.Get(Operator), values, vertex, context.Get(Steps), context.Execution);
        string[] columns = ["step", "vertex", "value", "weight"];
        List<object[]> rows =
        [
            ["start", files.Names[vertex], values[vertex], 0.0],
        ];
        foreach (var path in paths)
        {
            bool dilates = path.Operator == GraphOperator.Dilate;
            rows.AddRange(
                path.Vertices.Zip(path.Vertices.Skip(1), (a, b) =>
                    new object[]
                    {
                        dilates ? "dilate" : "erode",
                        files.Names[b],
                        values[b],
                        dilates ? graph[a, b] : graph[b, a],
                    }
                )
            );
        }

        return new(new TableProduct(columns, rows))
        {
            Facts =
            {
                ["path"] = rows.Select(row => columns.Zip(row, (column, cell) => (column, (object?)cell)).ToArray())
                    .ToArray(),
                ["result"] = Tidy(values)(paths[0].Value),
            },
        };
    }
}

/// <summary><c>filum graph converge</c>.</summary>
internal sealed class GraphConvergence()
    : GraphOperation(
        "converge",
        "Count the steps after which dilations and erosions change nothing more, and find the vertices that they never change.",
        "values.csv --edges edges.csv -o invariant.csv"
    )
{
    private static readonly Parameter<bool> Closure = Parameters.Flag(
        "closure",
        "Also count the steps that suffice for any values. This takes a search from every vertex."
    );

    public override string Details => "The table has 1 under dilation or erosion where that leaves a vertex as it is.";

    public override bool NeedsOutput => false;

    public override IReadOnlyList<Parameter> OwnParameters => [Edges, Undirected, Closure];

    public override IReadOnlyList<Fact> Facts =>
        [
            new("dilation_steps", FactKind.Count, "The steps after which a dilation changes nothing more."),
            new("erosion_steps", FactKind.Count, "The same for an erosion."),
            new("dilation_invariant", FactKind.Count, "The vertices that no dilation changes."),
            new("erosion_invariant", FactKind.Count, "The vertices that no erosion changes."),
            new("closure_steps", FactKind.Count, "With --closure, the steps that suffice for any values."),
        ];

    public override Outcome Run(OperationContext context)
    {
        var (files, graph, values) = Read(context);
        var quiet = context.Execution with { Progress = null };
        bool[] up = graph.Invariant(GraphOperator.Dilate, values, execution: quiet);
        bool[] down = graph.Invariant(GraphOperator.Erode, values, execution: quiet);
        var outcome = new Outcome(
            new TableProduct(
                ["vertex", "value", "dilation", "erosion"],
                [.. files.Names.Select((name, i) => new object[] { name, values[i], up[i] ? 1 : 0, down[i] ? 1 : 0 })]
            )
        )
        {
            Facts =
            {
                ["dilation_steps"] = graph.StepsToConverge(GraphOperator.Dilate, values, quiet),
                ["erosion_steps"] = graph.StepsToConverge(GraphOperator.Erode, values, quiet),
                ["dilation_invariant"] = up.AsSpan().Count(true),
                ["erosion_invariant"] = down.AsSpan().Count(true),
            },
        };
        if (context.Get(Closure))
            outcome.Facts["closure_steps"] = graph.StepsToClosure(context.Execution);
        return outcome;
    }
}

/// <summary><c>filum graph power</c>.</summary>
internal sealed class GraphPower()
    : GraphOperation(
        "power",
        "Join each pair of vertices by the weight of its strongest path of at most --steps edges; with inf, the closure.",
        "edges.csv --steps inf -o closure.csv"
    )
{
    private const int MostEdges = 20_000_000;

    public override string Details => "Its input and its output are tables of edges.";

    public override IReadOnlyList<Parameter> OwnParameters => [Undirected, Steps];

    public override IReadOnlyList<Fact> Facts =>
        [new("vertices", FactKind.Count, "The vertices of the graph."), new("edges", FactKind.Count, "Its edges.")];

    public override Outcome Run(OperationContext context)
    {
        var files = new GraphFiles(context);
        var graph = files.ReadEdges(InputOf(context), context.Get(Undirected));
        try
        {
            var power = graph.Power(context.Get(Steps), MostEdges, context.Execution);
            var tidy = Tidy(graph.Edges.Select(edge => edge.Weight));
            return new(
                new TableProduct(
                    ["from", "to", "weight"],
                    [
                        .. power.Edges.Select(edge =>
                            new object[] { files.Names[edge.From], files.Names[edge.To], tidy(edge.Weight) }
                        ),
                    ]
                )
            )
            {
                Facts = { ["vertices"] = power.VertexCount, ["edges"] = power.EdgeCount },
            };
        }
        catch (InsufficientMemoryException)
        {
            throw new UsageException(
                $"would make more than {MostEdges} edges. The operators take --steps themselves, and need no such table.",
                Steps
            );
        }
    }
}
