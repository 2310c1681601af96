using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>The one list of operations.</summary>
public static class OperationCatalog
{
    /// <summary>The first words of the commands, in the order that help shows them.</summary>
    public static IReadOnlyList<OperationGroup> Groups { get; } =
    [
        new(
            "cocircular",
            "Filter along smooth curves, on the graph of co-circular directions.",
            CocircularOperation.All
        ),
        new("path", "Keep or measure structures by the length of the paths that fit in them.", PathOperation.All),
        new(
            "morph",
            "Classical morphology by disks, squares, parabolas and lines, with reconstruction and levelings.",
            MorphOperation.Classical
        ),
        new(
            "adaptive",
            "The operators of morph, with a size that adapts to the scale of each structure.",
            MorphOperation.Adaptive
        ),
        new(
            "tree",
            "Filter whole components by their size and shape, on component trees and the tree of shapes.",
            TreeOperation.All
        ),
        new(
            "graph",
            "Max-plus, path and cycle operators on any graph. The input is a CSV table with the columns vertex and value.",
            GraphOperation.All
        ),
        new("matrix", "Morphology of fields of symmetric matrices, such as diffusion tensors.", MatrixOperation.All),
        new(new SegmentOperation()),
        new(new TuneOperation()),
        new(new ConnectOperation()),
        new(new TraceOperation()),
        new(new EvaluateOperation()),
        new(new MeasureOperation()),
        new(
            "tensor",
            "Measure local direction and anisotropy with the structure tensor, and find ridges with the Hessian.",
            TensorOperation.All
        ),
        new(new ThresholdOperation()),
        new(new InvertOperation()),
        new("arithmetic", "Combine an image with another or with a number, sample by sample.", ArithmeticOperation.All),
        new("phantom", "Make a test image with its truth.", PhantomOperation.All),
        new(new InfoOperation()),
        new(new ConvertOperation()),
    ];

    /// <summary>The operation of a command's words, or null. Only its own group is made.</summary>
    public static Operation? Find(string name) =>
        Groups
            .FirstOrDefault(group => group.Name == name.Split(' ')[0])
            ?.Operations.FirstOrDefault(operation => operation.Name == name);

    /// <summary>Every operation.</summary>
    public static IEnumerable<Operation> All => Groups.SelectMany(group => group.Operations);
}

/// <summary>The operations whose commands start with one word.</summary>
/// <param name="name">The word.</param>
/// <param name="summary">What they are for, in a line.</param>
/// <param name="describe">
/// Makes them. It is called when they are first needed, so that a command pays only for its own group.
/// </param>
public sealed class OperationGroup(string name, string summary, Func<IReadOnlyList<Operation>> describe)
{
    /// <summary>Makes the group of an operation whose command is one word.</summary>
    public OperationGroup(Operation only)
        : this(only.Name, only.Summary, () => [only]) { }

    /// <summary>The word.</summary>
    public string Name { get; } = name;

    /// <summary>What they are for, in a line.</summary>
    public string Summary { get; } = summary;

    /// <summary>The operations.</summary>
    public IReadOnlyList<Operation> Operations => field ??= describe();
}
