using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>A peak of the score within its slice, from which a line may be followed.</summary>
internal readonly record struct Peak(int X, int Y, int Z, float Score);

/// <summary>What is kept of the score of one block: the samples where it reaches 1, and its peaks.</summary>
internal sealed class BlockCut
{
    private readonly List<MaskRun> runs = [];
    private readonly List<float> evidences = [];
    private readonly List<Peak> peaks = [];
    private readonly Patch<float>? kept;

    /// <param name="block">The block.</param>
    /// <param name="score">Its score, and that of one more sample along x and y.</param>
    /// <param name="evidence">Its evidence.</param>
    /// <param name="least">The score that a peak needs, if they are wanted below 1, and the evidence.</param>
    /// <param name="keepsScore">Whether the score itself is wanted.</param>
    public BlockCut(
        Box block,
        Patch<float> score,
        Patch<float> evidence,
        (double Score, double Evidence) least,
        bool keepsScore
    )
    {
        AddRuns(score, block, evidence);
        if (least.Score < 1)
            AddPeaks(score, block, (float)least.Score, peaks);
        peaks.RemoveAll(peak => evidence[peak.X, peak.Y, peak.Z] < least.Evidence);
        kept = keepsScore ? score.Kept(block) : null;
    }

    /// <summary>The blocks of a tile as one, with the peaks in the order of the samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Candidates Candidates, Peak[] Peaks) Joined(
        Geometry geometry,
        BlockCut?[] blocks,
        List<Patch<float>>? scores
    )
    {
        List<MaskRun> all = [];
        List<float> values = [];
        List<Peak> peaks = [];
        foreach (var block in blocks)
        {
            if (block is null)
                continue;
            all.AddRange(block.runs);
            values.AddRange(block.evidences);
            peaks.AddRange(block.peaks);
            scores?.Add(block.kept!);
        }

        int[] starts = new int[all.Count + 1];
        for (int i = 0; i < all.Count; i++)
            starts[i + 1] = starts[i] + all[i].Length;
        float[] evidence = new float[values.Count];
        List<MaskRun> joined = new(all.Count);
        int filled = 0;
        foreach (int i in Runs.OrderOf(CollectionsMarshal.AsSpan(all), geometry.Size))
        {
            values.CopyTo(starts[i], evidence, filled, all[i].Length);
            filled += all[i].Length;
            Runs.Append(joined, all[i]);
        }

        return (new(new(geometry, [.. joined]), evidence), [.. peaks]);
    }

    /// <summary>Adds those of a block. A sample at the edge of the patch is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPeaks(Patch<float> score, Box block, float least, List<Peak> peaks)
    {
        var (held, image, _) = score;
        var box = held.Grown(-1, 0).Within(block);
        for (int z = box.Front; z < box.Back && !box.IsEmpty; z++)
        {
            for (int y = box.Top; y < box.Bottom; y++)
            {
                var above = image!.Row(y - 1 - held.Top, z - held.Front);
                var row = image.Row(y - held.Top, z - held.Front)[..(box.Right + 1 - held.Left)];
                var below = image.Row(y + 1 - held.Top, z - held.Front);
                for (
                    int x = NextReaching(row, box.Left - held.Left, least);
                    x < row.Length - 1;
                    x = NextReaching(row, x + 1, least)
                )
                {
                    float own = row[x];
                    if (
                        own > row[x - 1]
                        && own >= row[x + 1]
                        && own > MaxAround(above, x)
                        && own >= MaxAround(below, x)
                    )
                    {
                        peaks.Add(new(held.Left + x, y, z, own));
                    }
                }
            }
        }

        static float MaxAround(Span<float> row, int x) => Math.Max(row[x], Math.Max(row[x - 1], row[x + 1]));
    }

    /// <summary>Adds the runs of a box where a score has at least some value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddRuns(Patch<float> score, Box box, float least, List<MaskRun> runs)
    {
        var held = score.Box;
        box = box.Within(held);
        for (int z = box.Front; z < box.Back && !box.IsEmpty; z++)
        {
            for (int y = box.Top; y < box.Bottom; y++)
            {
                var row = score.Image!.Row(y - held.Top, z - held.Front).Slice(box.Left - held.Left, box.Width);
                for (int x = NextReaching(row, 0, least); x < row.Length; x = NextReaching(row, x, least))
                {
                    int start = x;
                    while (x < row.Length && row[x] >= least)
                        x++;
                    runs.Add(new(y, z, box.Left + start, box.Left + x));
                }
            }
        }
    }

    /// <summary>The first place from one on that has at least some value, or the row's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int NextReaching(ReadOnlySpan<float> row, int x, float least)
    {
        if (x < row.Length && row[x] >= least)
            return x;
        while (x <= row.Length - Vector<float>.Count && Vector.LessThanAll(Vector.Create(row[x..]), new(least)))
            x += Vector<float>.Count;
        while (x < row.Length && !(row[x] >= least))
            x++;
        return x;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRuns(Patch<float> score, Box block, Patch<float> evidence)
    {
        AddRuns(score, block, least: 1, runs);
        foreach (var (y, z, start, end) in runs)
        {
            for (int x = start; x < end; x++)
                evidences.Add(evidence[x, y, z]);
        }
    }
}
