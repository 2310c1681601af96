using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Puts the runs of several parts of a mask together.</summary>
internal static class Runs
{
    /// <summary>The places of some runs in their list, in the order of the image's samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] OrderOf(ReadOnlySpan<MaskRun> runs, ImageSize size)
    {
        long[] firsts = new long[runs.Length];
        int[] order = new int[runs.Length];
        for (int i = 0; i < runs.Length; i++)
        {
            firsts[i] = ((((long)runs[i].Z * size.Height) + runs[i].Y) * size.Width) + runs[i].Start;
            order[i] = i;
        }

        Array.Sort(firsts, order);
        return order;
    }

    /// <summary>Adds a run that starts no earlier than the last one, and makes one of the two if they touch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Append(List<MaskRun> runs, MaskRun run)
    {
        if (runs.Count > 0 && !runs[^1].IsBefore(run.Start - 1, run.Y, run.Z))
            runs[^1] = runs[^1] with { End = Math.Max(runs[^1].End, run.End) };
        else
            runs.Add(run);
    }

    /// <summary>The samples of either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static RunMask Union(RunMask one, RunMask other)
    {
        if (one.Count == 0 || other.Count == 0)
            return one.Count == 0 ? other : one;
        ReadOnlySpan<MaskRun> a = one.Runs;
        ReadOnlySpan<MaskRun> b = other.Runs;
        List<MaskRun> both = new(a.Length + b.Length);
        while (!a.IsEmpty || !b.IsEmpty)
        {
            bool isFirst =
                b.IsEmpty || (!a.IsEmpty && (a[0] with { End = a[0].Start }).IsBefore(b[0].Start, b[0].Y, b[0].Z));
            Append(both, isFirst ? a[0] : b[0]);
            a = isFirst ? a[1..] : a;
            b = isFirst ? b : b[1..];
        }

        return new(one.Geometry, [.. both]);
    }

    /// <summary>The parts of a mask's runs that lie in a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<MaskRun> Within(RunMask mask, Box box)
    {
        List<MaskRun> parts = [];
        var runs = mask.Runs;
        for (int z = box.Front; z < box.Back; z++)
        {
            for (
                int i = mask.FirstFrom(box.Left, box.Top, z);
                i < runs.Length && runs[i].IsBefore(0, box.Bottom, z);
                i++
            )
            {
                var part = runs[i] with
                {
                    Start = Math.Max(runs[i].Start, box.Left),
                    End = Math.Min(runs[i].End, box.Right),
                };
                if (part.Length > 0)
                    parts.Add(part);
            }
        }

        return parts;
    }
}
