using System.Collections;
using Filum.Operations.Model;
using Filum.Trees;

namespace Filum.Operations.Catalog;

/// <summary><c>filum tree nodes</c>.</summary>
internal sealed class TreeNodesOperation()
    : TreeOperation(
        "nodes",
        "List the tree's nodes with their attributes.",
        "photo.png --attribute area,elongation -o nodes.csv"
    )
{
    public override string Details =>
        "The columns are node, parent, the center x, y and z, and the attributes: by default all of them.";

    public override OutputKind Output => OutputKind.Table;

    public override IReadOnlyList<Parameter> OwnParameters => [Tree, Attribute, Connectivity.Parameter];

    public override void Check(Arguments arguments)
    {
        base.Check(arguments);
        arguments.GetOrChoose(Attribute, () =>
            [.. AttributeFormula.AllNames.Select(name => new AttributeFormula(name))]
        );
    }

    public override IReadOnlyList<Fact> Facts => [new("nodes", FactKind.Count, "The nodes of the tree.")];

    public override Outcome Run(OperationContext context)
    {
        var tree = Build(context.SingleChannel("a table of nodes"), context, context.Execution.Part(0, 0.2));
        var (x, y, z) = tree.Center(context.Execution.Part(0.2, 0.3));
        OrderedDictionary<string, double[]> columns = new() { ["x"] = x, ["y"] = y };
        if (context.Input.Size.IsVolume)
            columns["z"] = z;
        foreach (var (i, formula) in context.Get(Attribute).Index())
        {
            columns[formula.Text] = Measure(
                formula,
                tree,
                context,
                context.Execution.Part(0.3, 1).Step(i, context.Get(Attribute).Length)
            );
        }
        var table = new TreeProduct(tree, ["node", "parent", .. columns.Keys], new Rows(tree, [.. columns.Values]));
        return new(table.InUnit("area", PixelTables.AreaOf(context.Input.Geometry)))
        {
            Facts = { ["nodes"] = tree.NodeCount },
        };
    }

    protected override double NodeBytes(OperationContext context) => 124 + AttributeBytes(context.Get(Attribute));

    /// <summary>There may be millions of rows, so each is made as it is written.</summary>
    private sealed class Rows(ComponentTree tree, double[][] columns) : IReadOnlyList<object[]>
    {
        public int Count => tree.NodeCount;

        public object[] this[int node] => [node, tree.Parents[node], .. columns.Select(column => (object)column[node])];

        public IEnumerator<object[]> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(node => this[node]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
