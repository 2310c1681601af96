using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Plain checks of a network against the mask that it was measured on, for what no skeleton describes.
/// </summary>
/// <param name="Explained">
/// The branches' lengths times their cross sections, with their caps and the spots, over the mask's size.
/// </param>
/// <param name="Pinholes">
/// The sizes in samples of the cavities, or in 2D of the holes that are small beside the branches.
/// </param>
/// <param name="IsFlat">Whether the structures of a volume are sheets more than tubes.</param>
/// <param name="IsHollow">Whether they are the walls of tubes.</param>
internal sealed record MaskCheck(double Explained, IReadOnlyList<long> Pinholes, bool IsFlat, bool IsHollow)
{
    /// <summary>Branches overlap in their junctions and bumps are left out, but not by more than this factor.</summary>
    private const double Tolerance = 1.5;

    /// <summary>A smaller mask is mostly outline, which the grid draws too coarsely to check.</summary>
    private const int LeastSamples = 30;

    /// <summary>A hole is small up to this many pixels, or up to a square of half the mean width.</summary>
    private const int PinholePixels = 4;

    /// <summary>
    /// The <see cref="TracedTile.FlatnessOf"/> of a ribbon that is about eight times as wide as it is thick.
    /// </summary>
    private const double SheetFlatness = 2.5;

    /// <summary>The lumens of hollow tubes are at least this share of their walls.</summary>
    private const double LeastLumen = 0.1;

    /// <summary>A volume of more samples than this is not filled whole, but in so many cubes of this side.</summary>
    private const int MostFilledWhole = 1 << 25;
    private const int FilledCubes = 4;
    private const int FilledSide = 160;

    /// <summary>Whether the network accounts for the mask's size.</summary>
    public bool AddsUp => Explained is >= 1 / Tolerance and <= Tolerance;

    /// <summary>Null for a network that is from no mask, or from an empty one.</summary>
    public static MaskCheck? Of(Network network)
    {
        if (network.Source is not { } source || network.Nodes.Count == 0)
            return null;
        var masks = source.Objects.Select(one => one.Mask).ToList();
        long samples = masks.Sum(mask => mask.Count);
        double explained = samples < LeastSamples ? 1 : SizeOf(network) / (samples * network.Metric.SampleSize);
        var check = new MaskCheck(
            explained,
            PinholesOf(network, masks),
            source.Flatness > SheetFlatness,
            IsHollow: false
        );
        bool mayBeHollow = network.Geometry.Size.IsVolume && (check.IsFlat || !check.AddsUp || source.TangleCount > 0);
        return check with { IsHollow = mayBeHollow && HaveLumens(masks) };
    }

    private static bool HaveLumens(List<PackedMask> masks)
    {
        long walls = 0;
        long filled = 0;
        foreach (var part in masks.SelectMany(PartsToFill))
        {
            walls += part.Count;
            filled += Lumens.Fill(part).Count;
        }

        return filled > (1 + LeastLumen) * walls;
    }

    private static IEnumerable<RunMask> PartsToFill(PackedMask mask)
    {
        var size = mask.Geometry.Size;
        foreach (var box in size.Count <= MostFilledWhole ? [Box.All(size)] : mask.SampleCubes(FilledCubes, FilledSide))
        {
            mask.Room.Require(Lumens.BytesFor(box.Size, mask.AmountIn(box)));
            var runs = Array.ConvertAll(mask.Within(box).Runs, run => new MaskRun(
                run.Y - box.Top,
                run.Z - box.Front,
                run.Start - box.Left,
                run.End - box.Left
            ));
            yield return new(new(box.Size, mask.Geometry.Spacing), runs);
        }
    }

    private static long[] PinholesOf(Network network, List<PackedMask> masks)
    {
        bool isVolume = network.Geometry.Size.IsVolume;
        if (!isVolume && network.LoopCount == 0)
            return [];
        double square = Math.Pow((network.Width ?? 0) / 2, 2) / network.Metric.SampleSize;
        double most = isVolume ? double.PositiveInfinity : Math.Max(PinholePixels, square);
        return [.. masks.SelectMany(mask => new PackedHoles(mask, mask.Room.Later).Sizes).Where(size => size <= most)];
    }

    private static double SizeOf(Network network)
    {
        bool isVolume = network.Geometry.Size.IsVolume;
        double size = network.Nodes.Where(node => node.Kind == NodeKind.Spot).Sum(spot => Ball(2 * spot.Radius));

        // A cell body is a junction that is far thicker than its branches.
        foreach (var node in network.Nodes.Where(node => node.Kind == NodeKind.Junction))
        {
            double widest = network.Incidence[node.Index].Max(end => network.Branches[Incidence.BranchOf(end)].Width);
            size += node.Radius > widest ? Ball(2 * node.Radius) : 0;
        }

        foreach (var branch in network.Branches)
        {
            var points = branch.Line.Points;
            double[] widths = branch.Line.Widths;
            for (int i = 1; i < points.Length; i++)
            {
                double width = (widths[i - 1] + widths[i]) / 2;
                double step = network.Metric.Between(points[i - 1], points[i]).Length;
                size += step * (isVolume ? Math.PI / 4 * width * width : width);
            }

            // An end is round, with half a ball beyond it, or flat, with nothing.
            size += branch.Start.Kind == NodeKind.End ? Ball(widths[0]) / 4 : 0;
            size += branch.End.Kind == NodeKind.End ? Ball(widths[^1]) / 4 : 0;
        }

        return size;

        double Ball(double width) => Math.PI * width * width * (isVolume ? width / 6 : 0.25);
    }
}
