namespace Filum.Measurement;

/// <summary>Branches that continue each other through crossings and junctions.</summary>
public sealed class Fiber
{
    private Fiber(Branch whole, IReadOnlyList<Branch> branches)
    {
        Whole = whole;
        Branches = branches;
    }

    /// <summary>The fiber as one line, with its length, width and orientation. Its index is the fiber's.</summary>
    public Branch Whole { get; }

    /// <summary>The network's branches along it. One where fibers overlap belongs to each of them.</summary>
    public IReadOnlyList<Branch> Branches { get; }

    /// <summary>
    /// Follows the fibers of a network. At each junction, the ends that are most nearly straight and co-circular are
    /// paired first, up to a turn of 50 degrees. Crossings may be as shallow as about 10 degrees. Every branch is in a
    /// fiber.
    /// </summary>
    public static IReadOnlyList<Fiber> Of(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        network.RequireRoomForCenterlines();
        var links = new FiberLinks(network);
        bool[] isTaken = Array.ConvertAll(links.Passes, passes => passes > 0);
        List<Fiber> fibers = [];

        // What is left after the fibers with an end is those that close.
        var ends = Enumerable.Range(0, links.Links.Length);
        foreach (int first in ends.Where(end => links.Links[end] is null).Concat(ends))
        {
            if (isTaken[Incidence.BranchOf(first)])
                continue;
            var fiber = Follow(network, links, first, fibers.Count);
            fibers.Add(fiber);
            foreach (var branch in fiber.Branches)
                isTaken[branch.Index] = true;
        }

        return fibers;
    }

    private static Fiber Follow(Network network, FiberLinks links, int first, int index)
    {
        List<int> entries = [];
        for (int? entry = first; entry is { } end; )
        {
            var link = links.Links[Incidence.Opposite(end)];
            entries.Add(end);
            entries.AddRange(link?.Bridges ?? []);
            entry = link?.To == first ? null : link?.To;
        }

        Branch[] branches = [.. entries.Select(end => network.Branches[Incidence.BranchOf(end)])];
        var own = Array.FindAll(branches, branch => !IsShared(branch));
        double length = own.Sum(branch => branch.Length);
        double width = length > 0 ? own.Sum(branch => branch.Width * branch.Length) / length : own[0].Width;
        var line = Polyline.Joined([.. entries.Zip(branches, (end, branch) => Incidence.From(end, LineOf(branch)))]);
        var last = network.NodeAt(Incidence.Opposite(entries[^1]));
        return new(new(index, network.NodeAt(first), last, line.Points, line.Widths, network.Metric), branches);

        bool IsShared(Branch branch) => links.Passes[branch.Index] > 1;

        // The mask has the width of several fibers where they overlap.
        Polyline LineOf(Branch branch) =>
            IsShared(branch)
                ? new(branch.Line.Points, Array.ConvertAll(branch.Line.Widths, _ => width), network.Metric)
                : branch.Line;
    }
}
