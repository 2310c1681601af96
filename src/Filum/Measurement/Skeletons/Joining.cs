namespace Filum.Measurement;

/// <summary>
/// Turns the graph of a skeleton's pixels into the one that a person sees, with the mask's components and holes.
/// </summary>
internal sealed class Joining
{
    /// <summary>Branches that have parted can touch again on the grid, up to this many radii from their fork.</summary>
    private const double FurthestContact = 5;

    /// <summary>The neck of such a contact is at most this share of the fork's depth.</summary>
    private const double NeckShare = 0.75;

    /// <summary>It is at most this many pixels long, outside the branches.</summary>
    private const double LongestNeck = 3;

    /// <summary>
    /// In pixels. The outline passes the center of a pixel that touches the background no further away.
    /// </summary>
    private const double NearOutline = 0.75;

    /// <summary>A way around a speck of a pixel or two is at most this long.</summary>
    private const double AroundSpeck = 4.5;

    private readonly MaskGrid grid;
    private readonly List<Knot> knots;
    private readonly List<PixelPath> paths;
    private readonly HashSet<Knot> goneKnots = [];
    private readonly HashSet<PixelPath> gonePaths = [];

    private Joining(MaskGrid grid, PixelGraph graph)
    {
        this.grid = grid;
        knots = graph.Knots;
        paths = graph.Paths;
    }

    /// <summary>The knots and paths that are left. The graph is used up.</summary>
    /// <param name="grid">The thinned mask.</param>
    /// <param name="graph">Its pixels.</param>
    /// <param name="keepsAll">Whether even the loops stay that the grid makes in the crotch of a narrow fork.</param>
    public static (Knot[] Knots, PixelPath[] Paths) Simplify(MaskGrid grid, PixelGraph graph, bool keepsAll)
    {
        var joining = new Joining(grid, graph);
        foreach (var knot in graph.Knots.ToArray())
            joining.OpenLoops(knot);
        graph.Knots.ForEach(joining.JoinThrough);
        // A contact can have a speck of its own, which has to go first.
        for (int round = 0; round < 2 && !keepsAll; round++)
            graph.Knots.ForEach(joining.PartBranches);
        graph.Paths.ForEach(joining.TrimEnds);
        return ([.. graph.Knots.Except(joining.goneKnots)], [.. graph.Paths.Except(joining.gonePaths)]);
    }

    private static void Reverse(PixelPath path)
    {
        (path.From, path.To) = (path.To, path.From);
        path.Pixels.Reverse();
    }

    /// <summary>A knot that has loops within it becomes a knot for each pixel.</summary>
    private void OpenLoops(Knot knot)
    {
        if (KnotLoops.EdgesOf(grid, knot) is not { } edges)
            return;
        var parts = knot.Pixels.ConvertAll(pixel => new Knot
        {
            Pixels = { pixel },
            Place = grid.PlaceOf(pixel),
            Depth = grid.Depths[pixel],
        });
        var partAt = parts.ToDictionary(part => part.Pixels[0]);
        foreach (var path in knot.Paths)
        {
            if (path.From == knot)
            {
                path.From = partAt[path.Pixels[0]];
                path.From.Paths.Add(path);
            }
            else
            {
                path.To = partAt[path.Pixels[^1]];
                path.To.Paths.Add(path);
            }
        }

        foreach (var (from, to) in edges)
            paths.Add(PixelPath.Between(parts[from], parts[to], [knot.Pixels[from], knot.Pixels[to]]));
        knots.AddRange(parts);
        goneKnots.Add(knot);
        parts.ForEach(DropLeaf);
    }

    /// <summary>A leaf of the tree through a knot is no free end.</summary>
    private void DropLeaf(Knot leaf)
    {
        while (leaf.Paths is [var only])
        {
            goneKnots.Add(leaf);
            gonePaths.Add(only);
            leaf.Paths.Clear();
            leaf = only.Beyond(leaf);
            leaf.Paths.Remove(only);
        }
    }

    /// <summary>A knot that only two paths reach, as around a small cavity, is no junction.</summary>
    private void JoinThrough(Knot knot)
    {
        if (knot.Paths is not [var kept, var added] || kept == added || goneKnots.Contains(knot))
            return;
        if (kept.Pixels.Count < added.Pixels.Count)
            (kept, added) = (added, kept);
        if (kept.To != knot)
            Reverse(kept);
        if (added.From != knot)
            Reverse(added);
        kept.Pixels.AddRange(added.Pixels.Skip(added.Pixels[0] == kept.Pixels[^1] ? 1 : 0));
        kept.To = added.To;
        kept.To.Paths[kept.To.Paths.IndexOf(added)] = kept;
        goneKnots.Add(knot);
        gonePaths.Add(added);
    }

    /// <summary>
    /// Where two branches part at a narrow angle, the grid can join them again by a corner and cut a speck off the gap
    /// between them. That contact is no branch.
    /// </summary>
    private void PartBranches(Knot fork)
    {
        while (fork.IsJunction && !goneKnots.Contains(fork) && ContactNear(fork) is { } contact)
        {
            gonePaths.Add(contact);
            contact.From.Paths.Remove(contact);
            contact.To.Paths.Remove(contact);
            JoinThrough(contact.From);
            JoinThrough(contact.To);
        }
    }

    private PixelPath? ContactNear(Knot fork)
    {
        var near = fork
            .Paths.Where(path => path.Beyond(fork).IsJunction && path.From != path.To)
            .Where(path => path.RoughLength(grid) < FurthestContact * fork.Depth)
            .Select(path => path.Beyond(fork))
            .ToHashSet();
        var across = near.SelectMany(knot => knot.Paths)
            .Where(path => path.From != path.To && near.Contains(path.From) && near.Contains(path.To));

        // A speck or a tunnel may also part the skeleton into two ways, or tie a noose in it.
        var ways = fork.Paths.Where(path =>
            path.From == path.To
            || (
                near.Contains(path.Beyond(fork))
                && fork.Paths.Count(other => other.Beyond(fork) == path.Beyond(fork)) > 1
            )
        );
        return across
            .Concat(grid.IsVolume ? ways : [])
            .Where(path => IsContact(path, fork))
            .Concat(ways.Where(way => !grid.IsVolume && IsInCrotch(way)))
            .Where(path => path.From != path.To || fork.Paths.Count > 3)
            .MinBy(Neck);
    }

    /// <summary>
    /// Whether branches part right behind a way around a speck, or it lies in a contact. Elsewhere in a plane, a speck
    /// is a hole like any other.
    /// </summary>
    private bool IsInCrotch(PixelPath way) =>
        way.RoughLength(grid) <= AroundSpeck
        && (
            Math.Max(way.From.Paths.Count, way.To.Paths.Count) > 3
            || way.From.Paths.Concat(way.To.Paths).All(path => path.RoughLength(grid) <= LongestNeck)
        );

    private bool IsContact(PixelPath link, Knot fork)
    {
        bool isShort = link.RoughLength(grid) <= link.From.Depth + link.To.Depth + LongestNeck;
        return isShort && Neck(link) <= NeckShare * fork.Depth && link.Pixels.Any(IsOnOutline);
    }

    /// <summary>
    /// Whether the outline passes a pixel within the width of the finest one, however thick the slices are.
    /// </summary>
    private bool IsOnOutline(int pixel)
    {
        var place = grid.PlaceOf(pixel);
        return Enumerable
            .Range(0, grid.Steps.Length)
            .Select(grid.OffsetOf)
            .Where(step => step != default)
            .Any(step => grid.Reach(place, step.Unit, NearOutline) < NearOutline);
    }

    private double Neck(PixelPath link) => link.Pixels.Min(pixel => grid.Depths[pixel]);

    /// <summary>Takes the tails off a path's free ends. A lone path that is then shorter than its radius is a spot.
    /// </summary>
    private void TrimEnds(PixelPath path)
    {
        if (gonePaths.Contains(path))
            return;
        var pixels = path.Pixels;
        int first = path.From.IsEnd ? Protrusion.Tail(grid, path, path.From) : 0;
        int last = pixels.Count - 1 - (path.To.IsEnd ? Protrusion.Tail(grid, path, path.To) : 0);
        if (path.From.IsEnd && path.To.IsEnd)
        {
            var middle = new PixelPath(path.From, path.To, pixels[first..(Math.Max(first, last) + 1)]);
            int deepest = middle.Pixels.MaxBy(pixel => grid.Depths[pixel]);
            if (middle.RoughLength(grid) < grid.Depths[deepest])
            {
                MakeSpot(path, middle.Pixels, grid.Depths[deepest]);
                return;
            }
        }
        else
        {
            // A spur that was kept may be all tail.
            first = Math.Min(first, (pixels.Count - 2) / 2);
            last = Math.Max(last, (pixels.Count + 1) / 2);
        }

        pixels.RemoveRange(last + 1, pixels.Count - last - 1);
        pixels.RemoveRange(0, first);
    }

    private void MakeSpot(PixelPath path, List<int> middle, double depth)
    {
        path.From.Place = (grid.PlaceOf(middle[0]) + grid.PlaceOf(middle[^1])) * 0.5;
        path.From.Depth = depth;
        path.From.Paths.Clear();
        goneKnots.Add(path.To);
        gonePaths.Add(path);
    }
}
