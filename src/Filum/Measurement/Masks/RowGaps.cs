namespace Filum.Measurement;

/// <summary>The background between the runs of each row. Nothing else of it can be enclosed.</summary>
internal sealed class RowGaps
{
    /// <summary>For each row that is not empty, the run from its first sample to its last.</summary>
    private readonly Dictionary<long, MaskRun> extents = [];
    private readonly int height;

    public RowGaps(RunMask mask)
    {
        height = mask.Geometry.Size.Height;
        List<MaskRun> gaps = [];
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

        Mask = new(mask.Geometry, [.. gaps]);
    }

    public RunMask Mask { get; }

    /// <summary>Whether a gap touches the background before or behind all the runs of a neighboring row.</summary>
    public bool Leaks(MaskRun gap, bool acrossSlices) =>
        Leaks(gap, -1, 0) || Leaks(gap, 1, 0) || (acrossSlices && (Leaks(gap, 0, -1) || Leaks(gap, 0, 1)));

    /// <summary>One key between two slices is that of no row, but of those beyond the edge.</summary>
    private long RowKey(int y, int z) => (z * (height + 1L)) + y;

    private bool Leaks(MaskRun gap, int dy, int dz) =>
        !extents.TryGetValue(RowKey(gap.Y + dy, gap.Z + dz), out var beside)
        || gap.Start < beside.Start
        || gap.End > beside.End;
}
