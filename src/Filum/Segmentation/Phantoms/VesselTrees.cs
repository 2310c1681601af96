using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Draws vessels. Space is cut into territories, each strewn with sites that one tree has to supply. A vessel heads for
/// the mean of its sites and hands those that fall to one side to a branch. Every site takes the same flow, so Murray's
/// law gives each width from the number of sites downstream.
/// </summary>
internal sealed class VesselTrees(Specimen specimen, SplitMix random)
{
    private const float TipWidth = 1.5f;
    private const float TrunkWidth = 9;
    private const float Stride = 2;
    private const float Margin = 10;

    private readonly bool _inSpace = specimen.IsVolume;

    // Veins and arteries enter the image from the same side where they can, and so run along together.
    private readonly int _entryAxis = (int)(random.Next() % (specimen.IsVolume ? 3u : 2u));
    private readonly bool _entersAtEnd = random.Chance(0.5f);

    /// <summary>The side of a territory, and the number of sites along it.</summary>
    private (float Side, int Sites) Territory => _inSpace ? (140, 6) : (545, 9);

    /// <summary>Draws trees over the whole specimen: in 2D, veins and the paler arteries that cross them.</summary>
    public void Draw(Execution execution)
    {
        float[] contrasts = _inSpace ? [1.1f] : [1.1f, 0.82f];
        for (int layer = 0; layer < contrasts.Length; layer++)
            DrawLayer(contrasts[layer], layer, execution.Step(layer, contrasts.Length));
    }

    private void DrawLayer(float contrast, int layer, Execution execution)
    {
        // An image smaller than a territory shows a part of one, away from the middle where the trunks crowd.
        var axes = new Vector3(1, 1, _inSpace ? 1 : 0);
        var world = Vector3.Max(specimen.Extent + new Vector3(2 * Margin), new(0.7f * Territory.Side));
        var counts = Vector3.Max(Vector3.One, Vector3.Truncate((world / Territory.Side) + new Vector3(0.35f)) * axes);
        var cell = world / counts * axes;
        var spare = world - specimen.Extent - new Vector3(2 * Margin);
        var aside = new Vector3(_inSpace ? 0.35f : 0.15f + (0.7f * layer)).WithElement(
            _entryAxis,
            _entersAtEnd ? 0.3f : 0.7f
        );
        var start = (new Vector3(-Margin) - (aside * spare)) * axes;

        // Seams between territories are hidden: in 2D the second layer straddles them, and in 3D neighbors overlap.
        var divided = Vector3.Min(counts - Vector3.One, Vector3.One);
        var overlap = _inSpace ? 0.25f * divided * cell : Vector3.Zero;
        if (layer > 0)
        {
            start = start - (divided * cell / 2);
            counts = counts + divided;
        }

        long columns = (long)counts.X;
        long rows = (long)counts.Y;
        long total = columns * rows * (long)counts.Z;
        for (long i = 0; i < total; i++)
        {
            execution.Report((double)i / total);
            var place = new Vector3(i % columns, i / columns % rows, i / columns / rows);
            var sites = Strew(cell, overlap);
            var root = Root(place, counts, layer) * cell;

            // Murray's exponent is 3 in theory and from 2.5 up in real vessels. That leeway gives the trunk its width.
            float exponent = Math.Max(2.5f, MathF.Log(sites.Length) / MathF.Log(TrunkWidth / TipWidth));
            var tree = new Tree(start + (place * cell), contrast, exponent);

            // A trunk that starts in view swells from a point, as if it rose from a deeper layer.
            float width = specimen.IsNear(tree.Corner + root, 0) ? TipWidth : tree.Width(sites.Length);
            Grow(tree, sites, root, Toward(Mean(sites) - root), width);
        }
    }

    /// <summary>
    /// Where a tree starts, as a fraction of its territory: past one side, outside the image if it can be.
    /// </summary>
    private Vector3 Root(Vector3 place, Vector3 counts, int layer)
    {
        var root = _inSpace
            ? new Vector3(0.2f) + random.Within(new(0.6f))
            : new Vector3(0.22f + (0.34f * layer)) + random.Within(new(0.22f));
        int dimensions = _inSpace ? 3 : 2;
        int anyAxis = (int)(random.Next() % (ulong)dimensions);
        int first = _inSpace && place != Vector3.Zero ? anyAxis : _entryAxis;
        for (int i = 0; i < dimensions; i++)
        {
            int axis = (first + i) % dimensions;
            bool atStart = place[axis] == 0;
            bool atEnd = place[axis] == counts[axis] - 1;
            if (atStart || atEnd)
                return root.WithElement(axis, atEnd && (!atStart || _entersAtEnd) ? 1.03f : -0.03f);
        }

        return root.WithElement(anyAxis, random.Chance(0.5f) ? 1.1f : -0.1f);
    }

    /// <summary>
    /// One site at random in each cell of a grid over a territory, stretched by an overlap on each side.
    /// </summary>
    private Vector3[] Strew(Vector3 territory, Vector3 overlap)
    {
        var counts = Vector3.Max(Vector3.One, Vector3.Round(territory * (Territory.Sites / Territory.Side)));
        int columns = (int)counts.X;
        int rows = (int)counts.Y;
        var sites = new Vector3[columns * rows * (int)counts.Z];
        for (int i = 0; i < sites.Length; i++)
        {
            var place = new Vector3(i % columns, i / columns % rows, i / columns / rows) + random.Within(Vector3.One);
            sites[i] = Vector3.Lerp(-overlap, territory + overlap, place / counts);
        }

        return sites;
    }

    private void Grow(Tree tree, Span<Vector3> sites, Vector3 position, Vector3 heading, float width)
    {
        var meander = new SmoothNoise(random.Next(), Math.Min(9 + (3 * width), 26));
        var caliber = new SmoothNoise(random.Next(), 14);
        var goal = Mean(sites);
        var last = tree.Knot(position, width);
        float nextBranch = random.Between(6, 16) + (8 * (tree.Width(sites.Length) - width));
        for (float length = 0; length < 3 * Territory.Side; length += Stride)
        {
            float remaining = Vector3.Distance(goal, position);
            if (
                sites.Length == 1
                && (remaining < 3 * Stride || (length > 14 && Vector3.Dot(goal - position, heading) < 0.3f * remaining))
            )
            {
                return;
            }

            // A vessel that nears the middle of its sites divides at once, or it would have to circle there.
            bool mayBranch = length >= nextBranch || remaining < 4 * width;
            if (sites.Length > 1 && mayBranch && Shed(sites, position, Toward(goal - position)) is > 0 and int shed)
            {
                var branch = sites[..shed];
                sites = sites[shed..];
                goal = Mean(sites);
                Grow(
                    tree,
                    branch,
                    position,
                    Toward(Toward(Mean(branch) - position) + (0.4f * heading)),
                    tree.Width(shed)
                );
                nextBranch = length + (random.Between(0.5f, 1.5f) * (_inSpace ? 4 + (1.3f * width) : 8 + (3 * width)));
            }

            var wish = Toward(goal - position) + (0.42f * meander.VectorAt(length, _inSpace));
            heading = Toward(heading + (Stride / (5 + (1.5f * width)) * wish));
            position += Stride * heading;
            width = Math.Min(width + 0.25f, float.Lerp(width, tree.Width(sites.Length), 0.25f));
            var knot = tree.Knot(position, width * (1 + (0.04f * caliber.At(length))));
            specimen.Stroke(last, knot);
            last = knot;
        }
    }

    /// <summary>
    /// Moves to the front the sites that a branch should take from here, and counts them; 0 if none is due.
    /// </summary>
    private int Shed(Span<Vector3> sites, Vector3 position, Vector3 ahead)
    {
        // A branch is due once a site lies far off the course, and goes to the side that has most of them.
        var side = Vector3.Zero;
        int most = 0;
        for (int attempt = 0; attempt < 4; attempt++)
        {
            var across = attempt % 2 == 0 ? random.Across(ahead, _inSpace) : -side;
            int count = 0;
            foreach (var site in sites)
                count += IsAside(site - position, across, _inSpace ? 0.6f : 0.9f) ? 1 : 0;
            if (count > most || attempt == 0)
            {
                most = count;
                side = across;
            }
        }

        if (most == 0)
            return 0;
        int shed = 0;
        for (int i = 0; i < sites.Length; i++)
        {
            if (IsAside(sites[i] - position, side, _inSpace ? 0.35f : 0.75f))
            {
                (sites[i], sites[shed]) = (sites[shed], sites[i]);
                shed++;
            }
        }

        return Math.Min(shed, sites.Length - 1);

        bool IsAside(Vector3 offset, Vector3 across, float slope) =>
            Vector3.Dot(offset, across) > Math.Max(0, slope * Vector3.Dot(offset, ahead));
    }

    private static Vector3 Toward(Vector3 offset) =>
        offset.LengthSquared() > 1e-12f ? Vector3.Normalize(offset) : Vector3.UnitX;

    private static Vector3 Mean(ReadOnlySpan<Vector3> sites)
    {
        var sum = Vector3.Zero;
        foreach (var site in sites)
            sum += site;
        return sum / sites.Length;
    }

    /// <summary>What the vessels of a tree share. Their positions count from the corner of its territory.</summary>
    private readonly record struct Tree(Vector3 Corner, float Contrast, float Exponent)
    {
        public float Width(int sites) => TipWidth * MathF.Pow(sites, 1 / Exponent);

        public Knot Knot(Vector3 position, float width) =>
            new(Corner + position, width, Contrast * 2 * (1 - MathF.Exp(-width / 3.4f)));
    }
}
