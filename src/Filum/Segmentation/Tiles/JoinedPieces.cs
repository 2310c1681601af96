using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>
/// The connected pieces of a mask that is held in tiles. Each tile is labeled alone, and its parts are joined by the
/// few runs that lie on its seams.
/// </summary>
internal sealed class JoinedPieces
{
    /// <summary>The parts of all tiles are numbered in turn. This is where each tile's start.</summary>
    private readonly int[] firstParts;
    private readonly int[] wholeOfPart;

    /// <param name="tiles">The tiles.</param>
    /// <param name="partsOf">The pieces of a tile alone.</param>
    /// <param name="cache">For the work.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public JoinedPieces(Tiling tiles, Func<int, Execution, Labeling> partsOf, TileCache cache, Execution execution)
    {
        var parts = new Piece[tiles.Count][];
        var seams = new (List<MaskRun> Runs, List<int> Parts)[tiles.Count];
        cache.ForEach(tiles.Count, bytesEach: 0, execution with { Progress = null }, (tile, part) =>
        {
            var own = partsOf(tile, part);
            parts[tile] = own.Pieces;
            seams[tile] = own.OnSeams(tiles[tile]);
        });

        firstParts = new int[tiles.Count + 1];
        List<MaskRun> runs = [];
        List<int> partOfRun = [];
        for (int tile = 0; tile < tiles.Count; tile++)
        {
            firstParts[tile + 1] = checked(firstParts[tile] + parts[tile].Length);
            runs.AddRange(seams[tile].Runs);
            foreach (int part in seams[tile].Parts)
                partOfRun.Add(firstParts[tile] + part);
        }

        (wholeOfPart, int count) = Join(runs, partOfRun, tiles.Size).Numbered();
        Pieces = new Piece[count];
        for (int tile = 0; tile < tiles.Count; tile++)
        {
            for (int part = 0; part < parts[tile].Length; part++)
                Pieces[WholeOf(tile, part)].Add(parts[tile][part]);
        }
    }

    /// <summary>The whole pieces, in the order of their first tiles.</summary>
    public Piece[] Pieces { get; }

    /// <summary>The whole piece that a part of a tile belongs to.</summary>
    public int WholeOf(int tile, int part) => wholeOfPart[firstParts[tile] + part];

    /// <summary>The sums over the whole piece, for each part of a tile.</summary>
    public Piece[] WholesOf(int tile) =>
        Array.ConvertAll(wholeOfPart[firstParts[tile]..firstParts[tile + 1]], whole => Pieces[whole]);

    /// <summary>Joins the parts whose runs lie in one piece of the mask of all the seams.</summary>
    private DisjointSets Join(List<MaskRun> runs, List<int> partOfRun, ImageSize size)
    {
        List<MaskRun> joined = [];
        int[] joinedOf = new int[runs.Count];
        foreach (int i in Runs.OrderOf(CollectionsMarshal.AsSpan(runs), size))
        {
            Runs.Append(joined, runs[i]);
            joinedOf[i] = joined.Count - 1;
        }

        var (pieceOf, count) = new RunMask(new(size), [.. joined]).Pieces(byCorners: true);
        var sets = new DisjointSets(firstParts[^1]);
        int[] onePart = new int[count];
        for (int i = 0; i < runs.Count; i++)
            onePart[pieceOf[joinedOf[i]]] = partOfRun[i];
        for (int i = 0; i < runs.Count; i++)
            sets.Join(onePart[pieceOf[joinedOf[i]]], partOfRun[i]);
        return sets;
    }
}
