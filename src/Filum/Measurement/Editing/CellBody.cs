namespace Filum.Measurement;

/// <summary>
/// Takes the centerlines out of a cell body: a bulge that is much wider than every line that leaves it. The body is the
/// ball at its thickest place, and what adjoins that and is thick too.
/// </summary>
internal sealed class CellBody
{
    /// <summary>In pixels. A smaller bulge may be no more than a crossing of thin lines.</summary>
    private const double LeastRadius = 3;

    /// <summary>What has more than this share of the body's width is part of it.</summary>
    private const double ThickShare = 0.4;

    /// <summary>What is still thick this many radii from the center is a trunk, and no body.</summary>
    private const double MostReach = 3;

    /// <summary>The surface is sought in steps of this share of the radius.</summary>
    private const double Step = 0.01;

    private readonly NetworkDraft draft;
    private readonly int root;
    private readonly double radius;
    private readonly HashSet<int> innerNodes = [];
    private readonly HashSet<int> innerBranches = [];

    /// <summary>For each end of a branch that leaves the body, the length within it.</summary>
    private readonly Dictionary<int, double> exits = [];

    private CellBody(NetworkDraft draft, int root, double radius)
    {
        this.draft = draft;
        this.root = root;
        this.radius = radius;
    }

    /// <summary>Makes a node a cell body if it lies in one. If not, the draft stays as it is.</summary>
    /// <param name="draft">The network.</param>
    /// <param name="root">The node at the thickest place.</param>
    /// <param name="radius">Half of the width there.</param>
    /// <param name="resolution">See <see cref="Network.Resolution"/>.</param>
    public static bool TryCut(NetworkDraft draft, int root, double radius, double resolution)
    {
        var body = new CellBody(draft, root, radius);
        if (radius < LeastRadius * resolution || !body.Explore())
            return false;
        body.Cut();
        return true;
    }

    /// <summary>Finds what lies within, and says whether that is a body with lines that leave it.</summary>
    private bool Explore()
    {
        var ends = draft.Ends();
        var waiting = new Queue<int>([root]);
        innerNodes.Add(root);
        while (waiting.TryDequeue(out int node))
        {
            foreach (int end in ends[node])
            {
                var line = draft.LineFrom(end);
                double arc = 0;
                for (; arc < line.Length && IsWithin(line.At(arc), draft.Nodes[node]); arc += Step * radius)
                {
                    if (Distance(draft.Nodes[root], line.At(arc).Position) > MostReach * radius)
                        return false;
                }

                int far = draft.NodeAt(Incidence.Opposite(end));
                if (arc + exits.GetValueOrDefault(Incidence.Opposite(end)) < line.Length)
                {
                    exits[end] = arc;
                    continue;
                }

                innerBranches.Add(Incidence.BranchOf(end));
                if (innerNodes.Add(far))
                    waiting.Enqueue(far);
            }
        }

        return exits.Keys.Any(end => !innerBranches.Contains(Incidence.BranchOf(end)));
    }

    /// <summary>Near a junction a branch has its own width, so the junction's ball tells what is thick there.</summary>
    private bool IsWithin((Position Position, double Width) point, Node from) =>
        Distance(draft.Nodes[root], point.Position) < radius
        || point.Width > ThickShare * 2 * radius
        || (from.Degree > 2 && from.Radius > ThickShare * radius && Distance(from, point.Position) < from.Radius);

    private double Distance(Node node, Position position) => draft.Metric.Between(node.Position, position).Length;

    private void Cut()
    {
        List<DraftBranch> kept = [];
        foreach (var (index, branch) in draft.Branches.Index().Where(branch => !innerBranches.Contains(branch.Index)))
        {
            int start = Incidence.StartOf(index);
            bool leaves = exits.TryGetValue(start, out double head);
            bool enters = exits.TryGetValue(Incidence.Opposite(start), out double tail);
            var line = leaves || enters ? branch.Line.Part(head, branch.Line.Length - tail) : branch.Line;
            kept.Add(new(leaves ? root : branch.Start, enters ? root : branch.End, line));
        }

        draft.Branches.Clear();
        draft.Branches.AddRange(kept);
        foreach (int node in innerNodes.Where(node => node != root))
            draft.RemoveNode(node);
        draft.Nodes[root] = draft.Nodes[root] with { Radius = radius, IsRoot = true };
    }
}
