using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Samples whose score reaches 1, before their pieces are judged.</summary>
/// <param name="Mask">The samples.</param>
/// <param name="Evidence">That of each in turn.</param>
internal sealed record Candidates(RunMask Mask, float[] Evidence)
{
    public static Candidates None(Geometry geometry) => new(new(geometry, []), []);

    public Labeling Labeled() => Labeling.Of(Mask, Evidence);

    /// <summary>The pieces that lie wholly in a tile, and those that may go on beyond it.</summary>
    public (Candidates Inner, Candidates Crossing) Split(Box tile)
    {
        if (tile.Size == Mask.Geometry.Size)
            return (this, None(Mask.Geometry));
        var pieces = Labeling.Of(Mask);
        bool[] crosses = pieces.Crossing(tile);
        return (
            Above(pieces.PieceOf, Array.ConvertAll(crosses, does => does ? float.PositiveInfinity : 0)),
            Above(pieces.PieceOf, Array.ConvertAll(crosses, does => does ? 0 : float.PositiveInfinity))
        );
    }

    /// <summary>The samples whose evidence is above the floor of their piece; all of a piece whose floor is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Candidates Above(int[] pieceOf, float[] floors)
    {
        List<MaskRun> runs = [];
        List<float> kept = [];
        ReadOnlySpan<float> rest = Evidence;
        for (int i = 0; i < pieceOf.Length; i++)
        {
            var run = Mask.Runs[i];
            var values = rest[..run.Length];
            rest = rest[run.Length..];
            float floor = floors[pieceOf[i]];
            for (int x = 0; x < values.Length; x++)
            {
                int start = x;
                while (x < values.Length && (values[x] > floor || !(floor > 0)))
                    x++;
                if (x == start)
                    continue;
                runs.Add(run with { Start = run.Start + start, End = run.Start + x });
                kept.AddRange(values[start..x]);
            }
        }

        return new(new(Mask.Geometry, [.. runs]), [.. kept]);
    }
}
