using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Fills the hollow tubes of a volume, such as vessels of which only the wall is stained. A lumen may be open at its
/// ends, but the wall closes around it in the slices across one of the axes. A mesh of the network is closed in some
/// slices too, but it is wider than it is long.
/// </summary>
internal static class Lumens
{
    /// <summary>The wall at a mouth lies within this many widths of the lumen.</summary>
    private const double MouthReach = 1.5;

    /// <summary>The volume is held as it is turned, and twice for the mouths.</summary>
    private const int BytesPerSample = 4;

    /// <summary>The runs are held for each turn, with their gaps, and are sorted.</summary>
    private const int BytesPerRun = 200;

    /// <summary>About how much memory it takes to fill a volume.</summary>
    public static double BytesFor(ImageSize size, MaskAmount amount) =>
        ((double)BytesPerSample * size.Count) + ((double)BytesPerRun * amount.Runs);

    public static RunMask Fill(RunMask mask)
    {
        if (!mask.Geometry.Size.IsVolume)
            return mask;
        List<MaskRun> lumens = [];
        double widest = 0;
        var turned = mask;
        for (int turns = 0; turns < 3; turns++)
        {
            var (found, width) = AlongZ(turned);
            widest = Math.Max(widest, width);
            for (int more = turns; more % 3 != 0 && found.Count > 0; more++)
                found = Turn(found);
            lumens.AddRange(found.Runs);
            if (turns < 2)
                turned = Turn(turned);
        }

        if (lumens.Count > 0)
            lumens = [.. Mouths.Fill(mask, new RunMask(mask.Geometry, []).With(lumens), MouthReach * widest).Runs];

        // Where tubes meet, no slice may be closed. With the tubes filled, what is left there is a cavity.
        var filled = mask.With(lumens);
        return filled.With(new Holes(filled).UpTo(long.MaxValue));
    }

    /// <summary>
    /// The holes of the slices that stack up to something longer than it is wide, and the greatest width.
    /// </summary>
    private static (RunMask Lumens, double Width) AlongZ(RunMask mask)
    {
        var holes = new RunMask(mask.Geometry, new Holes(mask, bySlice: true).UpTo(long.MaxValue));
        var (pieceOf, _) = holes.Pieces(byCorners: true);
        var spacing = mask.Geometry.Spacing;
        var stacks = holes.Runs.Index().GroupBy(run => pieceOf[run.Index], run => run.Item);
        var tubes = stacks.Where(stack => Slices(stack) * spacing.Z >= Width(stack)).ToList();
        return (
            new RunMask(mask.Geometry, []).With(tubes.SelectMany(stack => stack)),
            tubes.Select(Width).DefaultIfEmpty().Max()
        );

        static int Slices(IEnumerable<MaskRun> stack) => stack.Last().Z - stack.First().Z + 1;

        double Width(IEnumerable<MaskRun> stack) =>
            2 * Math.Sqrt(stack.Sum(run => (long)run.Length) * spacing.X * spacing.Y / Slices(stack) / Math.PI);
    }

    /// <summary>The mask with y, z and x as its x, y and z. Three turns bring it back.</summary>
    private static RunMask Turn(RunMask mask)
    {
        var (size, spacing) = mask.Geometry;

        // A side of 1 would end up as the depth, and make it a 2D image.
        var turnedSize = new ImageSize(size.Height, size.Depth, Math.Max(2, size.Width));
        var turned = new Image<byte>(new Geometry(turnedSize, new(spacing.Y, spacing.Z, spacing.X)));
        foreach (var run in mask.Runs)
        {
            for (int x = run.Start; x < run.End; x++)
                turned[run.Y, run.Z, x] = byte.MaxValue;
        }

        return RunMask.Of(turned);
    }
}
