using Filum.Imaging;

namespace Filum.Trees;

/// <summary>Which sets are a tree's nodes.</summary>
public enum TreeKind
{
    /// <summary>The connected components of the upper level sets: bright things.</summary>
    Max,

    /// <summary>Those of the lower level sets: dark things.</summary>
    Min,

    /// <summary>Both, with their holes filled.</summary>
    Shapes,
}

/// <summary>
/// Nested sets of pixels or vertices. The nodes are numbered from the root, 0, each after its parent. An
/// <i>attribute</i> is a plain array with a number for each node, so attributes combine by any arithmetic, and one's
/// own serves as well.
/// </summary>
public abstract class Hierarchy
{
    private protected Hierarchy(TreeKind kind, TreeParts parts)
    {
        Kind = kind;
        ParentArray = parts.Parents;
        NodeMemory = parts.NodeOf;
    }

    /// <summary>Which sets the nodes are.</summary>
    public TreeKind Kind { get; }

    /// <summary>The number of nodes.</summary>
    public int NodeCount => ParentArray.Length;

    /// <summary>Each node's parent. The root is its own.</summary>
    public ReadOnlySpan<int> Parents => ParentArray;

    /// <summary>The smallest node that holds each pixel, in z, y, x order, or each vertex.</summary>
    public ReadOnlySpan<int> NodeOf => NodeMemory.Span;

    internal int[] ParentArray { get; }

    internal Memory<int> NodeMemory { get; }

    /// <summary>Each node's level.</summary>
    public abstract double[] Level();

    /// <summary>The pixels or vertices in each node.</summary>
    public double[] Area() => this.SumUp(this.OwnArea());

    /// <summary>The maximum less the minimum inside each node.</summary>
    public double[] Height() => LevelAttributes.Height(this);

    /// <summary>The sum, over each node's pixels or vertices, of their distances from its level.</summary>
    public double[] Volume() => LevelAttributes.Volume(this);

    /// <summary>
    /// Which nodes have an attribute from <paramref name="min"/> to <paramref name="max"/>, both included.
    /// </summary>
    public bool[] Within(
        ReadOnlySpan<double> attribute,
        double min = double.NegativeInfinity,
        double max = double.PositiveInfinity
    )
    {
        RequireAttribute(attribute);
        if (!(min <= max))
            throw new ArgumentException($"No value is from {min} to {max}.", nameof(min));
        bool[] verdicts = new bool[NodeCount];
        for (int node = 0; node < verdicts.Length; node++)
            verdicts[node] = attribute[node] >= min && attribute[node] <= max;
        return verdicts;
    }

    /// <summary>Which nodes a rule keeps, given each one's own verdict. The root is always kept.</summary>
    public bool[] Decide(ReadOnlySpan<bool> verdicts, TreeRule rule)
    {
        RequireOneEach(verdicts.Length, nameof(verdicts));
        return TreeRules.Decide(ParentArray, verdicts, rule);
    }

    internal void RequireAttribute(ReadOnlySpan<double> attribute)
    {
        RequireOneEach(attribute.Length, nameof(attribute));
        if (attribute.IndexOf(double.NaN) is >= 0 and int node)
            throw new ArgumentException($"The attribute of node {node} is NaN.", nameof(attribute));
    }

    internal void RequireOneEach(int count, string name)
    {
        if (count != NodeCount)
            throw new ArgumentException($"The tree has {NodeCount} nodes, but there are {count} values.", name);
    }

    /// <summary>The levels, for arithmetic.</summary>
    internal double[] FiniteLevels() =>
        Level() is var levels && Array.TrueForAll(levels, double.IsFinite)
            ? levels
            : throw new InvalidOperationException("This does arithmetic on the levels, and one of them is infinite.");

    /// <summary>Gives each element its node's value.</summary>
    internal void Spread<T>(T[] values, Memory<T> target, Execution execution) =>
        ParallelLoop.Ranges(target.Length, 1 << 16, execution, (start, end) =>
            NodePasses.Gather(values, NodeOf[start..end], target.Span[start..end])
        );
}
