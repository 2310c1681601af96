using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The connected pieces of one slab's runs, and what it takes to join them with those of the next.</summary>
internal sealed class SlabPieces
{
    /// <param name="mask">The runs of the slab, and of one or more layers to both sides.</param>
    /// <param name="slab">Its own layers.</param>
    /// <param name="byCorners">See <see cref="RunMask.Pieces"/>.</param>
    public SlabPieces(RunMask mask, Box slab, bool byCorners)
    {
        (PieceOf, int count) = mask.Pieces(byCorners);
        bool isVolume = mask.Geometry.Size.IsVolume;
        int first = isVolume ? slab.Front : slab.Top;
        int next = isVolume ? slab.Back : slab.Bottom;
        Start = StartOf(first);
        End = StartOf(next);
        Border = new(count, PieceOf[Start..StartOf(first + 1)], PieceOf[End..StartOf(next + 1)]);

        int StartOf(int layer) => isVolume ? mask.FirstFrom(0, 0, layer) : mask.FirstFrom(0, layer, 0);
    }

    /// <summary>The piece of each run, within the slab.</summary>
    public int[] PieceOf { get; }

    /// <summary>The first of the slab's own runs.</summary>
    public int Start { get; }

    /// <summary>The run after its last.</summary>
    public int End { get; }

    public SlabBorder Border { get; }

    /// <summary>For each slab and each of its pieces, the piece of the whole mask; and how many those are.</summary>
    public static (ArraySegment<int>[] WholeOf, int Count) Join(IReadOnlyList<SlabBorder> slabs)
    {
        int[] firsts = new int[slabs.Count + 1];
        for (int slab = 0; slab < slabs.Count; slab++)
            firsts[slab + 1] = checked(firsts[slab] + slabs[slab].Count);
        var pieces = new DisjointSets(firsts[^1]);
        for (int slab = 1; slab < slabs.Count; slab++)
        {
            foreach (var (before, after) in slabs[slab - 1].InNextLayer.Zip(slabs[slab].InFirstLayer))
                pieces.Join(firsts[slab - 1] + before, firsts[slab] + after);
        }

        var (wholeOf, count) = pieces.Numbered();
        return ([.. slabs.Select((slab, i) => new ArraySegment<int>(wholeOf, firsts[i], slab.Count))], count);
    }
}

/// <summary>Where the pieces of a slab meet those of its neighbors.</summary>
/// <param name="Count">How many it has.</param>
/// <param name="InFirstLayer">The piece of each run in its first layer.</param>
/// <param name="InNextLayer">The same for the first layer of the next slab.</param>
internal sealed record SlabBorder(int Count, int[] InFirstLayer, int[] InNextLayer);
