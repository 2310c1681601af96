using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// A tree's nodes as a graph, whose edges join parent and child and whose values are an attribute (Xu, Géraud and
/// Najman, 2016). Filtering that graph judges each shape beside those around it, where a threshold judges all by one
/// standard.
/// </summary>
/// <example><code>
/// var tree = ComponentTree.Max(image);
/// var space = new ShapeSpace(tree, tree.Elongation(), ShapeExtrema.Minima);
/// Image&lt;byte&gt; vessels = tree.Filter(space.Keep(new() { Seed = 0.05, Limit = 0.09 }));
/// </code></example>
public sealed class ShapeSpace
{
    private readonly Hierarchy first;
    private readonly bool[] candidates;

    /// <summary>1 around minima and −1 around maxima: times this, levels rise toward the second tree's root.</summary>
    private readonly double sign;

    /// <summary>Builds the second tree.</summary>
    /// <param name="tree">The first tree.</param>
    /// <param name="attribute">A finite value for each of its nodes.</param>
    /// <param name="extrema">Whether the shapes of interest have low values or high ones.</param>
    /// <param name="minArea">
    /// Smaller shapes are never taken: a few pixels are always round. They count as having the worst value of the
    /// others.
    /// </param>
    /// <param name="execution">Cancellation.</param>
    public ShapeSpace(
        Hierarchy tree,
        ReadOnlySpan<double> attribute,
        ShapeExtrema extrema,
        int minArea = 1,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(tree);
        tree.RequireAttribute(attribute);
        if (!Enum.IsDefined(extrema))
            throw new ArgumentOutOfRangeException(nameof(extrema));
        if (attribute.IndexOfAny(double.PositiveInfinity, double.NegativeInfinity) is >= 0 and int infinite)
            throw new ArgumentException($"The attribute of node {infinite} is infinite.", nameof(attribute));
        first = tree;
        sign = extrema == ShapeExtrema.Minima ? 1 : -1;
        candidates = tree.Within(tree.Area(), Math.Min(minArea, tree.NodeOf.Length));
        double[] values = attribute.ToArray();
        double worst = sign * values.Where((_, node) => candidates[node]).Max(value => sign * value);
        var edges = new (int, int)[tree.NodeCount];
        for (int node = 0; node < values.Length; node++)
        {
            edges[node] = (node, tree.Parents[node]);
            if (!candidates[node])
                values[node] = worst;
        }
        SecondTree = GraphTree.Build<double>(
            sign > 0 ? TreeKind.Min : TreeKind.Max,
            values,
            edges,
            execution.CancellationToken
        );
    }

    /// <summary>The tree whose vertices are the first tree's nodes. Its leaves are the extrema.</summary>
    public GraphTree<double> SecondTree { get; }

    /// <summary>A second attribute, for each node of <see cref="SecondTree"/>.</summary>
    /// <exception cref="ArgumentException">
    /// The variation is asked for, and the first tree is not an image's.
    /// </exception>
    public double[] Measure(ShapeMeasure by, Execution execution = default) =>
        by switch
        {
            ShapeMeasure.Height => SecondTree.Height(),
            ShapeMeasure.Level => SecondTree.Level(),
            ShapeMeasure.Area => SecondTree.Area(),
            ShapeMeasure.Volume => SecondTree.Volume(),
            ShapeMeasure.Variation => Variation(execution),
            _ => throw new ArgumentOutOfRangeException(nameof(by)),
        };

    /// <summary>
    /// For each node of the first tree that is an extremum, its extinction value (Vachier and Meyer, 1995): the measure
    /// that its group has reached when it joins a greater one, or the whole space's. Other nodes get 0. By level, it is
    /// that by height.
    /// </summary>
    public double[] Extinction(ShapeMeasure by = ShapeMeasure.Height, Execution execution = default)
    {
        double[] values = LeafExtinctions(by, execution);
        return first.Each(node => candidates[node] ? values[SecondTree.NodeOf[node]] : 0);
    }

    /// <summary>The first tree's nodes that a selection takes: verdicts that keep only those.</summary>
    public bool[] Keep(ShapeSelection selection, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(selection);
        if (selection.Limit is double.NaN || selection.Seed is double.NaN || selection.Extinction is double.NaN)
            throw new ArgumentException("A limit is NaN.", nameof(selection));
        double[] levels = SecondTree.Level();
        double[]? extinctions = selection.Extinction is null
            ? null
            : LeafExtinctions(selection.By, execution.Part(0, 0.5));
        bool[] taken = Leaves();
        for (int group = 0; group < taken.Length; group++)
        {
            taken[group] &=
                !(sign * levels[group] >= sign * selection.Seed) && !(extinctions?[group] < selection.Extinction);
        }
        if (selection.Limit is { } limit)
        {
            double[] measures = Measure(selection.By, execution.Part(0.5, 1));
            double direction = selection.By == ShapeMeasure.Level ? sign : 1;
            SecondTree.MergeUp(taken, (a, b) => a || b);
            for (int group = 0; group < taken.Length; group++)
                taken[group] &= direction * measures[group] < direction * limit;
            SecondTree.MarkDown(taken);
        }

        bool[] nodes = new bool[first.NodeCount];
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = candidates[node] && taken[SecondTree.NodeOf[node]];
        return nodes;
    }

    /// <summary>The opposite verdicts: they remove what a selection takes.</summary>
    public bool[] Remove(ShapeSelection selection, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(selection);
        return Array.ConvertAll(Keep(selection, execution), taken => !taken);
    }

    /// <summary>
    /// The saliency map (Xu, Géraud and Najman, 2013): each extremal shape's contour, drawn just inside it at its
    /// extinction value. Where contours overlap the greatest counts, and the image's border is none.
    /// </summary>
    public Image<float> Saliency(ShapeMeasure by = ShapeMeasure.Height, Execution execution = default) =>
        ContourMap.Draw(ImageTree("A saliency map"), Extinction(by, execution.Part(0, 0.5)), execution.Part(0.5, 1));

    private ComponentTree ImageTree(string what) =>
        first as ComponentTree ?? throw new ArgumentException($"{what} needs the tree of an image.");

    private bool[] Leaves()
    {
        bool[] leaves = new bool[SecondTree.NodeCount];
        Array.Fill(leaves, true);
        foreach (int parent in SecondTree.Parents[1..])
            leaves[parent] = false;
        return leaves;
    }

    private double[] LeafExtinctions(ShapeMeasure by, Execution execution)
    {
        // What a group has reached when it joins its parent: heights and volumes go on growing up to that level.
        int[] parents = SecondTree.ParentArray;
        int[] heirs = new int[parents.Length];
        by = by == ShapeMeasure.Level ? ShapeMeasure.Height : by;
        double[] levels = SecondTree.Level();
        double[] areas = SecondTree.Area();
        double[] reached = Measure(by, execution);
        double[] best = SecondTree.MergeUp(SecondTree.Each(group => sign * levels[group]), Math.Min);
        for (int group = 1; group < parents.Length; group++)
        {
            double joined = sign * levels[parents[group]];
            reached[group] = by switch
            {
                ShapeMeasure.Height => joined - best[group],
                ShapeMeasure.Volume => reached[group] + (areas[group] * (joined - (sign * levels[group]))),
                _ => reached[group],
            };
            ref int heir = ref heirs[parents[group]];
            if (
                heir == 0
                || reached[group] > reached[heir]
                || (reached[group] == reached[heir] && best[group] < best[heir])
            )
            {
                heir = group;
            }
        }

        for (int group = 1; group < parents.Length; group++)
            reached[group] = heirs[parents[group]] == group ? reached[parents[group]] : reached[group];
        return SecondTree.Each(group => heirs[group] == 0 ? reached[group] : 0);
    }

    private double[] Variation(Execution execution)
    {
        var tree = ImageTree("The variation");
        var gradient = Contours.GradientMagnitude(tree, execution.Part(0, 0.5));
        double[] areas = tree.Area();
        double[] inside = tree.SumRows(1, execution.Part(0.5, 1), (sums, y, z) =>
        {
            var nodes = tree.NodesInRow(y, z);
            var row = gradient.Row(y, z);
            for (int x = 0; x < nodes.Length; x++)
                sums[nodes[x]] += row[x];
        });

        // A group's largest shape holds all its others, and so has the least number. Of equally small ones, that with
        // the least gradient counts.
        var ends = new (int Largest, (double Area, double Inside) Smallest)[SecondTree.NodeCount];
        Array.Fill(ends, (int.MaxValue, (double.PositiveInfinity, 0)));
        for (int node = 0; node < areas.Length; node++)
            ends[SecondTree.NodeOf[node]] = Join(ends[SecondTree.NodeOf[node]], (node, (areas[node], inside[node])));
        SecondTree.MergeUp(ends, Join);
        return SecondTree.Each(group => inside[ends[group].Largest] - ends[group].Smallest.Inside);

        static (int, (double, double)) Join(
            (int Largest, (double, double) Smallest) a,
            (int Largest, (double, double) Smallest) b
        ) => (Math.Min(a.Largest, b.Largest), a.Smallest.CompareTo(b.Smallest) <= 0 ? a.Smallest : b.Smallest);
    }
}
