using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// Makes a network of an SWC file. Each point is first a node and each link a straight branch. Points are one node
/// where they repeat their parent's place, lie in one soma, or are the two sides of a loop that Filum cut.
/// </summary>
internal sealed class SwcReader
{
    /// <summary>
    /// The usual soma has three points. A longer file with no other type uses the type for something else.
    /// </summary>
    private const int MostPointsOfBareSoma = 3;

    private readonly SwcText text;
    private readonly NetworkHeader header;
    private readonly Action<string> note;
    private readonly List<SwcPoint> points;
    private readonly Metric metric;
    private readonly DisjointSets groups;

    /// <summary>For each point of a soma, that soma.</summary>
    private readonly Dictionary<int, (Vec Center, double Radius)> somas = [];

    private SwcReader(SwcText text, Action<string> note)
    {
        this.text = text;
        this.note = note;
        header = new(text.Header);
        points = text.Points;
        metric = header.Metric();
        groups = new(points.Count);
    }

    public static Network Read(Stream stream, Action<string> note) => new SwcReader(new(stream), note).Read();

    private Network Read()
    {
        if (points.Count == 0 && !header.IsOwn)
            throw new InvalidDataException("This SWC holds no points.");
        if (points.Count > 0 && points.TrueForAll(point => point.Radius == 0))
            note("All its radii are 0, so the widths, the size and the surface say nothing.");
        if (!header.IsOwn && points[0].Place.Z != 0 && points.TrueForAll(point => point.Place.Z == points[0].Place.Z))
            note("All its points have the same z, but not 0, so it is measured in 3D: with a volume, and no area.");
        FindSomas();
        var links = Links();
        CloseLoops();

        var draft = header.Start(points.ConvertAll(point => metric.InPixels(point.Place)));
        int[] nodeOf = groups.Numbered().SetOf;
        AddNodes(draft, nodeOf);
        foreach (var (parent, child) in links)
            draft.Branches.Add(new(nodeOf[parent], nodeOf[child], LineOf(parent, child, draft.Metric)));
        if (!header.IsOwn)
            draft.StatedRoot = draft.Nodes[nodeOf[Start()]].Position;
        draft.JoinLines();
        return header.Finish(draft, note);
    }

    /// <summary>A soma may be one point, three, an outline or a stack of cylinders. Each becomes a ball.</summary>
    private void FindSomas()
    {
        if (points.Count > MostPointsOfBareSoma && points.TrueForAll(point => point.IsSoma))
        {
            note("All its points have the type of a soma, so they were taken as lines.");
            return;
        }

        var members = Enumerable.Range(0, points.Count).Where(i => points[i].IsSoma).ToList();
        foreach (int i in members.Where(i => points[i].Parent >= 0 && points[points[i].Parent].IsSoma))
            groups.Join(i, points[i].Parent);
        foreach (var soma in members.GroupBy(groups.Root))
        {
            var center = soma.Aggregate(default(Vec), (sum, i) => sum + points[i].Place) * (1.0 / soma.Count());
            double radius = Math.Max(
                soma.Max(i => points[i].Radius),
                soma.Average(i => (points[i].Place - center).Length)
            );
            foreach (int i in soma)
                somas[i] = (center, radius);
        }

        if (members.Count > 0 && !header.IsOwn)
            note($"What it marks as a soma, {members.Count} of its {points.Count} points, is not counted as length.");
    }

    /// <summary>The links that are lines. The points of the others are joined.</summary>
    private List<(int Parent, int Child)> Links()
    {
        List<(int, int)> links = [];
        var jumps = text
            .Remarks.Where(remark => remark.Name == SwcText.Jump)
            .Select(remark => text.IndexOf(remark.Numbers[0]))
            .ToHashSet();
        foreach (var (child, point) in points.Index().Where(point => point.Item.Parent >= 0))
        {
            int parent = point.Parent;
            if (
                point.Place == points[parent].Place
                || jumps.Contains(child)
                || IsWithin(parent, child)
                || IsWithin(child, parent)
            )
            {
                groups.Join(child, parent);
            }
            else
            {
                links.Add((parent, child));
            }
        }

        return links;

        // In Filum's files a branch's first point is on the body's surface, which need not be that of the ball.
        bool IsWithin(int soma, int other) =>
            somas.TryGetValue(soma, out var ball)
            && (header.IsOwn || somas.ContainsKey(other) || (points[other].Place - ball.Center).Length <= ball.Radius);
    }

    private void CloseLoops()
    {
        int stale = 0;
        foreach (var (_, ids) in text.Remarks.Where(remark => remark.Name == SwcText.Cut))
        {
            if (
                ids is [var a, var b]
                && text.IndexOf(a) is { } one
                && text.IndexOf(b) is { } other
                && points[one].Place == points[other].Place
            )
            {
                groups.Join(one, other);
            }
            else
            {
                stale++;
            }
        }

        if (stale > 0)
            note($"{stale} of the loops that Filum cut stay open, because their points have been moved or renumbered.");
    }

    private void AddNodes(NetworkDraft draft, int[] nodeOf)
    {
        foreach (int first in Enumerable.Range(0, points.Count).DistinctBy(i => nodeOf[i]))
            draft.AddNode(metric.InPixels(points[first].Place), points[first].Radius);
        foreach (var (i, (center, radius)) in somas)
            Change(i, node => node with { Position = metric.InPixels(center), Radius = radius, IsRoot = true });
        foreach (var (name, numbers) in text.Remarks)
        {
            if (text.IndexOf(numbers[0]) is not { } point)
                continue;
            if (name == SwcText.Junction && numbers is [_, >= 0 and var radius])
                Change(point, node => node with { Radius = radius });
            else if (name == SwcText.Piece && numbers is [_, >= 0 and var size, var surface, .. var label])
                Change(point, node => node with { Piece = new(size, surface, label is [var value] ? value : null) });
        }

        void Change(int point, Func<Node, Node> change) =>
            draft.Nodes[nodeOf[point]] = change(draft.Nodes[nodeOf[point]]);
    }

    private Polyline LineOf(int parent, int child, Metric ofNetwork)
    {
        var from = EndOf(parent, child);
        var to = EndOf(child, parent);
        return new(
            [metric.InPixels(from.Place), metric.InPixels(to.Place)],
            [2 * from.Radius, 2 * to.Radius],
            ofNetwork
        );

        // A line from a soma starts at its surface, with the line's own radius.
        (Vec Place, double Radius) EndOf(int point, int other) =>
            somas.TryGetValue(point, out var ball)
                ? (ball.Center + ((points[other].Place - ball.Center).Unit * ball.Radius), points[other].Radius)
                : (points[point].Place, points[point].Radius);
    }

    /// <summary>
    /// The point where the tracing starts: the soma, or else the root, of the tree with the most points.
    /// </summary>
    private int Start()
    {
        var trees = new DisjointSets(points.Count);
        foreach (var (i, point) in points.Index().Where(point => point.Item.Parent >= 0))
            trees.Join(i, point.Parent);
        var largest = Enumerable.Range(0, points.Count).GroupBy(trees.Root).MaxBy(tree => tree.Count())!;
        return largest.Where(somas.ContainsKey).Concat(largest.Where(i => points[i].Parent < 0)).First();
    }
}
