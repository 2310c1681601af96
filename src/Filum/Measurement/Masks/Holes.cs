namespace Filum.Measurement;

/// <summary>
/// The pieces of background that a mask encloses: holes in 2D, and cavities in 3D. They connect by their faces.
/// </summary>
internal sealed class Holes
{
    /// <summary>The background between the runs of each row. Nothing else can be enclosed.</summary>
    private readonly MaskRun[] gaps;
    private readonly int[] pieceOf;

    /// <summary>The samples of each piece of the gaps, or 0 if it is open to the outside.</summary>
    private readonly long[] sizes;

    /// <param name="mask">The mask.</param>
    /// <param name="bySlice">Whether each slice of a volume is taken as a 2D image.</param>
    public Holes(RunMask mask, bool bySlice = false)
    {
        var (found, extents) = GapsOf(mask);
        gaps = [.. found];
        (pieceOf, int count) = new RunMask(mask.Geometry, gaps).Pieces(byCorners: false, bySlice);
        sizes = new long[count];
        bool[] isOpen = new bool[count];
        bool isVolume = mask.Geometry.Size.IsVolume && !bySlice;
        for (int i = 0; i < gaps.Length; i++)
        {
            var gap = gaps[i];
            if (isOpen[pieceOf[i]])
                continue;
            bool leaks = Leaks(gap, -1, 0) || Leaks(gap, 1, 0) || (isVolume && (Leaks(gap, 0, -1) || Leaks(gap, 0, 1)));
            isOpen[pieceOf[i]] = leaks;
            sizes[pieceOf[i]] = leaks ? 0 : sizes[pieceOf[i]] + gap.Length;
        }

        bool Leaks(MaskRun gap, int dy, int dz) =>
            !extents.TryGetValue(RowKey(gap.Y + dy, gap.Z + dz), out var beside)
            || gap.Start < beside.Start
            || gap.End > beside.End;
    }

    /// <summary>The number of samples in each hole.</summary>
    public IEnumerable<long> Sizes => sizes.Where(size => size > 0);

    /// <summary>The samples of the holes of up to some size.</summary>
    public MaskRun[] UpTo(long size) => [.. gaps.Where((_, i) => sizes[pieceOf[i]] > 0 && sizes[pieceOf[i]] <= size)];

    private static long RowKey(int y, int z) => ((long)z * int.MaxValue) + y;

    /// <summary>The gaps, and for each row that is not empty the run from its first sample to its last.</summary>
    private static (List<MaskRun> Gaps, Dictionary<long, MaskRun> Extents) GapsOf(RunMask mask)
    {
        List<MaskRun> gaps = [];
        Dictionary<long, MaskRun> extents = [];
        var runs = mask.Runs;
        for (int i = 0, first = 0; i < runs.Length; i++)
        {
            var run = runs[i];
            if (i + 1 < runs.Length && runs[i + 1].Y == run.Y && runs[i + 1].Z == run.Z)
            {
                gaps.Add(run with { Start = run.End, End = runs[i + 1].Start });
                continue;
            }

            extents[RowKey(run.Y, run.Z)] = run with { Start = runs[first].Start };
            first = i + 1;
        }

        return (gaps, extents);
    }
}
