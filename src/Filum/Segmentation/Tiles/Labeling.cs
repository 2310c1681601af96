using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>The connected pieces of a mask.</summary>
/// <param name="Mask">The mask.</param>
/// <param name="PieceOf">The piece of each of its runs.</param>
/// <param name="Pieces">The sums over each.</param>
internal sealed record Labeling(RunMask Mask, int[] PieceOf, Piece[] Pieces)
{
    /// <param name="mask">The mask.</param>
    /// <param name="evidence">That of each of its samples in turn, if it has any.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Labeling Of(RunMask mask, ReadOnlySpan<float> evidence = default)
    {
        var (pieceOf, count) = mask.Pieces(byCorners: true);
        var pieces = new Piece[count];
        for (int i = 0; i < pieceOf.Length; i++)
        {
            int length = evidence.IsEmpty ? 0 : mask.Runs[i].Length;
            pieces[pieceOf[i]].Add(mask.Runs[i], evidence[..length]);
            evidence = evidence[length..];
        }

        return new(mask, pieceOf, pieces);
    }

    /// <summary>The mask of some of the pieces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunMask Keeping(bool[] isKept)
    {
        List<MaskRun> kept = new(PieceOf.Length);
        for (int i = 0; i < PieceOf.Length; i++)
        {
            if (isKept[PieceOf[i]])
                kept.Add(Mask.Runs[i]);
        }

        return new(Mask.Geometry, [.. kept]);
    }

    /// <summary>For each piece, whether it has a sample on a seam of a box.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool[] Crossing(Box box)
    {
        bool[] crosses = new bool[Pieces.Length];
        for (int i = 0; i < PieceOf.Length; i++)
            crosses[PieceOf[i]] |= IsOnSeam(Mask.Runs[i], box);
        return crosses;
    }

    /// <summary>The runs on the seams of a box, and the piece of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (List<MaskRun> Runs, List<int> Pieces) OnSeams(Box box)
    {
        List<MaskRun> runs = [];
        List<int> pieces = [];
        for (int i = 0; i < PieceOf.Length; i++)
        {
            if (!IsOnSeam(Mask.Runs[i], box))
                continue;
            runs.Add(Mask.Runs[i]);
            pieces.Add(PieceOf[i]);
        }

        return (runs, pieces);
    }

    /// <summary>Whether a run lies on a side of a box beyond which the image goes on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOnSeam(MaskRun run, Box box)
    {
        var size = Mask.Geometry.Size;
        return (run.Start == box.Left && box.Left > 0)
            || (run.Y == box.Top && box.Top > 0)
            || (run.Z == box.Front && box.Front > 0)
            || (run.End == box.Right && box.Right < size.Width)
            || (run.Y == box.Bottom - 1 && box.Bottom < size.Height)
            || (run.Z == box.Back - 1 && box.Back < size.Depth);
    }
}
