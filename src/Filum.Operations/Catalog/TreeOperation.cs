using Filum.Operations.Model;
using Filum.Trees;

namespace Filum.Operations.Catalog;

/// <summary>What the <c>filum tree</c> commands share: the tree, and its attributes.</summary>
internal abstract class TreeOperation(string name, string summary, string example)
    : Operation($"tree {name}", summary, example)
{
    protected static readonly Bounds AnyNumber = new(double.MinValue);

    protected static readonly Parameter<TreeKind> Tree = Parameters.Choice<TreeKind>(
        "tree",
        "max is for bright things, min for dark ones, and shapes for both alike.",
        TreeKind.Max
    );

    protected static readonly Parameter<AttributeFormula[]> Attribute = new(
        "attribute",
        ParameterKind.Text,
        "NAME",
        $"What is measured on each node: {Parameters.OneOf(AttributeFormula.AllNames)}; or arithmetic on those, such as \"circularity+2*noncompactness\". filter and nodes take a list.",
        $"{Parameters.OneOf(AttributeFormula.AllNames)}, or arithmetic on those with + - * / and brackets",
        text => [.. text.Split(',').Select(part => new AttributeFormula(part))],
        formulas => string.Join(',', formulas.Select(formula => formula.Text))
    );

    protected static readonly Parameter<TreeRule> Rule = Parameters.Choice<TreeRule>(
        "rule",
        "What becomes of a node that fails: it takes its parent's level (direct), and what is inside moves with it (subtractive) or goes too (min); it stays if something inside does (max); "
            + "what is kept takes its mean (average); or the fewest verdicts are overturned to remove whole branches (viterbi).",
        TreeRule.Direct
    );

    protected static readonly Fact[] FilterFacts =
    [
        new("nodes", FactKind.Count, "The nodes of the tree."),
        new("kept", FactKind.Count, "The nodes that were kept."),
    ];

    protected static readonly Parameter<bool> Mask = Parameters.Flag(
        "mask",
        "Write the union of the kept nodes as a mask, in place of the gray image."
    );

    public static IReadOnlyList<Operation> All() =>
        [new TreeFilterOperation(), new TreeShapeOperation(), new TreeSaliencyOperation(), new TreeNodesOperation()];

    /// <summary>The bytes for each node, beside the tree itself.</summary>
    protected abstract double NodeBytes(OperationContext context);

    public override void Check(Arguments arguments)
    {
        if (arguments.Get(Tree) == TreeKind.Shapes && arguments.IsGiven(Connectivity.Parameter))
        {
            throw new UsageException(
                "does not apply to --tree shapes, which treats bright and dark alike. Leave it out.",
                Connectivity.Parameter
            );
        }
    }

    public override double WorkingBytes(OperationContext context)
    {
        var size = context.Input.Size;
        var type = context.Input.SampleType;
        bool shapes = context.Get(Tree) == TreeKind.Shapes;
        if (shapes && !ComponentTree.HasRoomForShapes(size))
        {
            throw new UnusableImageException(
                $"it is {size}, too large for the tree of shapes, which takes about {(size.IsVolume ? "268 million voxels" : "536 million pixels")} at most. Crop it, or use --tree max or min."
            );
        }

        // Noise makes a node of most pixels, except where 8 bits leave few levels.
        double nodes = type == SampleType.UInt8 ? 0.3 : 1;
        double faces = !shapes ? 0 : (size.IsVolume ? 8 : 4) * (type == SampleType.UInt8 ? 5 : 16);
        return size.Count * (4 + faces + (nodes * (50 + NodeBytes(context))) + (4 * context.Input.Channels.Count));
    }

    protected static ComponentTree Build(Image channel, OperationContext context, Execution execution) =>
        ComponentTree.Of(
            channel,
            context.Get(Tree),
            context.Get(Tree) == TreeKind.Shapes ? null : Connectivity.Of(context),
            execution
        );

    /// <summary>About what the attributes take for each node while they are measured.</summary>
    protected static double AttributeBytes(IEnumerable<AttributeFormula> formulas) =>
        formulas.Max(formula => formula.Text == "area" ? 0 : 100) + (8 * formulas.Sum(formula => formula.Names.Count));

    protected static double[] Measure(
        AttributeFormula formula,
        ComponentTree tree,
        OperationContext context,
        Execution execution,
        bool finite = false
    )
    {
        if (formula.NeedsFiniteSamples || (finite && formula.Names.Contains("level")))
            context.RequireFinite();
        double[] values = formula.Of(tree, execution);
        return
            Array.FindIndex(values, value => finite ? !double.IsFinite(value) : double.IsNaN(value))
                is >= 0
                    and int node
            ? throw new UsageException(
                $"{formula.Text} is {(double.IsNaN(values[node]) ? "undefined" : "infinite")} at node {node}, as by a division by 0. Add a constant to the divisor.",
                Attribute
            )
            : values;
    }

    /// <summary>Filters each channel by the verdicts that a function gives on its tree.</summary>
    protected static Outcome Filter(OperationContext context, Func<ComponentTree, Execution, bool[]> judge)
    {
        var rule = context.Get(Rule);
        if (rule is TreeRule.Subtractive or TreeRule.Average)
            context.RequireFinite();
        long nodes = 0;
        long kept = 0;
        var result = context.MapChannels(
            (channel, execution) =>
            {
                var tree = Build(channel, context, execution.Part(0, 0.6));
                bool[] verdicts = tree.Decide(judge(tree, execution.Part(0.6, 0.9)), rule);
                nodes += tree.NodeCount;
                kept += verdicts.AsSpan().Count(true);
                return context.Get(Mask)
                    ? tree.Mask(verdicts, execution.Part(0.9, 1))
                    : tree.Filter(verdicts, rule, execution.Part(0.9, 1));
            }
        );
        if (kept == result.Channels.Count && nodes > kept)
        {
            context.Note(
                "No node but the root is kept, so the result is blank. 'filum tree nodes' lists the attributes' values."
            );
        }
        return new(new ImageProduct(result) { UnitsOf = context.Get(Mask) ? null : context.Input.SampleType })
        {
            Facts = { ["nodes"] = nodes, ["kept"] = kept },
        };
    }
}
