namespace Filum.Measurement;

/// <summary>A fiber's way from one end of a branch to an end of the next.</summary>
/// <param name="From">The end by which it leaves a branch.</param>
/// <param name="To">The end by which it enters the next.</param>
/// <param name="Bridges">The short branches that it passes on the way, each as the end by which it is entered.</param>
/// <param name="Cost">How unlikely it is, in degrees.</param>
internal sealed record FiberLink(int From, int To, int[] Bridges, double Cost)
{
    public FiberLink Reversed() => new(To, From, [.. Enumerable.Reverse(Bridges).Select(Incidence.Opposite)], Cost);
}

/// <summary>
/// Pairs the ends of branches at junctions, the best first. Two ends are co-circular if one circle touches both, which
/// is when each makes the same angle with the line between them. Fibers that cross at a shallow angle overlap for a
/// stretch, which is a branch between two junctions: a bridge, which several fibers may pass.
/// </summary>
internal sealed class FiberLinks
{
    /// <summary>In degrees. It is less than the 60 by which a line turns at an even fork.</summary>
    private const double MostBend = 50;

    /// <summary>In degrees: how far two ends may be from co-circular.</summary>
    private const double MostMismatch = 35;

    /// <summary>In widths: fibers that cross at 10 degrees overlap for 1 / sin 5° of them.</summary>
    private const double LongestBridge = 12;

    /// <summary>Three fibers that cross at about one place leave up to this many bridges on the way of each.</summary>
    private const int MostBridges = 3;

    /// <summary>Bridges lead only to junctions of up to this degree, which bounds the search.</summary>
    private const int MostBridgedDegree = 8;

    /// <summary>
    /// In degrees. A bridge lies between the fibers that share it, so it would else seem to continue one.
    /// </summary>
    private const double BridgeBonus = 10;

    /// <summary>In degrees: the cost of an end that is too short to have a direction.</summary>
    private const double UncertaintyCost = 20;

    /// <summary>In degrees: the cost of a width that doubles.</summary>
    private const double WideningCost = 10;

    private readonly Network network;
    private readonly Heading[] headings;
    private readonly List<FiberLink> candidates = [];

    public FiberLinks(Network network)
    {
        this.network = network;
        int[] ends = [.. Enumerable.Range(0, 2 * network.Branches.Count)];
        headings = Array.ConvertAll(ends, end => Heading.Of(network, end));
        Links = new FiberLink?[ends.Length];
        Passes = new int[network.Branches.Count];
        foreach (int end in ends.Where(end => IsJunction(end, Junction.MostBranches)))
            Search(end, end, [], 0);
        foreach (var link in candidates.OrderBy(link => link.Cost))
            TakeIfFree(link);
    }

    /// <summary>The link from each end; null where a fiber stops.</summary>
    public FiberLink?[] Links { get; }

    /// <summary>How many links pass each branch as a bridge. The ends of a bridge have no links.</summary>
    public int[] Passes { get; }

    /// <summary>A root within a line counts as one, but a cell body does not.</summary>
    private bool IsJunction(int end, int mostDegree) =>
        network.NodeAt(end) is ({ Kind: NodeKind.Junction } or { Kind: NodeKind.Root, Radius: 0 }) and var node
        && node.Degree <= mostDegree;

    /// <summary>Lists the links from an end that go on from the junction which some bridges have led to.</summary>
    private void Search(int from, int arrival, int[] bridges, double bridged)
    {
        foreach (int end in network.Incidence[network.NodeAt(arrival).Index])
        {
            var branch = network.Branches[Incidence.BranchOf(end)];
            if (end == from || bridges.Any(bridge => Incidence.BranchOf(bridge) == branch.Index))
                continue;
            if (from < end && CostOf(from, end, bridges, bridged) is { } cost)
                candidates.Add(new(from, end, bridges, cost));

            bool isOther = branch.Index != Incidence.BranchOf(from) && !branch.IsClosed;
            bool isShort =
                bridges.Length < MostBridges && bridged + branch.Length <= LongestBridge * headings[from].Width;
            if (
                isOther
                && isShort
                && IsJunction(end, MostBridgedDegree)
                && IsJunction(Incidence.Opposite(end), MostBridgedDegree)
            )
            {
                Search(from, Incidence.Opposite(end), [.. bridges, end], bridged + branch.Length);
            }
        }
    }

    /// <summary>Null where no fiber takes that way.</summary>
    private double? CostOf(int from, int to, int[] bridges, double bridged)
    {
        var one = headings[from];
        var other = headings[to];
        var inward = one.Outward * -1;
        var across = (other.Place - one.Place).Unit;
        var mirrored = (across * (2 * inward.Dot(across))) - inward;
        double bend = VecMath.Degrees(inward, other.Outward);
        double mismatch = VecMath.Degrees(mirrored, other.Outward);
        bool isAhead = inward.Dot(across) > 0;
        if (!isAhead || bend > MostBend || mismatch > MostMismatch || bridged > LongestBridge * other.Width)
            return null;
        if (!bridges.All(bridge => LiesBetween(bridge, one, other)))
            return null;

        double uncertainty = 2 - one.Certainty - other.Certainty;
        double widening = Math.Abs(Math.Log2(one.Width / other.Width));
        double bonus = bridges.Length > 0 ? BridgeBonus : 0;
        return bend + mismatch + (UncertaintyCost * uncertainty) + (WideningCost * widening) - bonus;
    }

    /// <summary>Whether a bridge keeps within a width of the straight way between two ends.</summary>
    private bool LiesBetween(int bridge, Heading one, Heading other)
    {
        var way = other.Place - one.Place;
        foreach (var point in network.Branches[Incidence.BranchOf(bridge)].Line.Points)
        {
            var offset = network.Metric.Place(point) - one.Place;
            if ((offset - (way * VecMath.NearestShare(way, offset))).Length > Math.Max(one.Width, other.Width))
                return false;
        }

        return true;
    }

    private void TakeIfFree(FiberLink link)
    {
        bool areBridgesFree = link.Bridges.All(end => Links[end] is null && Links[Incidence.Opposite(end)] is null);
        if (!IsFree(link.From) || !IsFree(link.To) || !areBridgesFree)
            return;
        Links[link.From] = link;
        Links[link.To] = link.Reversed();
        foreach (int bridge in link.Bridges)
            Passes[Incidence.BranchOf(bridge)]++;

        bool IsFree(int end) => Links[end] is null && Passes[Incidence.BranchOf(end)] == 0;
    }
}
