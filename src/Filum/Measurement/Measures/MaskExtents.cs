namespace Filum.Measurement;

/// <summary>The size and the surface of a mask, and of its connected pieces, summed slab by slab.</summary>
internal static class MaskExtents
{
    public static double SurfaceOf(PackedMask mask, Metric metric)
    {
        int reach = Crofton.Reach(metric, mask.Geometry.Size.IsVolume);
        double[] ofSlabs = mask.BySlab(reach, mask.Room.Later, (_, slab, runs) =>
        {
            int start = runs.FirstFrom(0, slab.Top, slab.Front);
            int end = runs.FirstFrom(0, slab.Bottom, slab.Back - 1);
            return new ArraySegment<double>(Crofton.OfRuns(runs, metric), start, end - start).Sum();
        });
        return ofSlabs.Sum();
    }

    /// <summary>
    /// The piece that each of some samples lies in; null for one that is not set. Should two lie in one piece, it
    /// counts only for the first.
    /// </summary>
    public static MaskPiece?[] PiecesAt(MaskObject one, MaskAnchor[] anchors, Metric metric)
    {
        var mask = one.Mask;
        int reach = Crofton.Reach(metric, mask.Geometry.Size.IsVolume);
        var found = new (int Slab, int Piece)?[anchors.Length];
        var slabs = mask.BySlab(reach, mask.Room.Later, (slab, box, runs) =>
        {
            var pieces = new SlabPieces(runs, box, byCorners: true);
            foreach (var (index, (_, x, y, z)) in anchors.Index())
            {
                if (box.Contains(x, y, z) && runs.RunAt(x, y, z) is >= 0 and int run)
                    found[index] = (slab, pieces.PieceOf[run]);
            }

            return (pieces.Border, Extents: ExtentsOf(runs, pieces, metric));
        });

        var (wholeOf, count) = SlabPieces.Join([.. slabs.Select(slab => slab.Border)]);
        var wholes = new Extent[count];
        foreach (var (slab, numbers) in slabs.Zip(wholeOf))
        {
            foreach (var (extent, whole) in slab.Extents.Zip(numbers))
                wholes[whole] = wholes[whole].Plus(extent.Samples, extent.Surface);
        }

        return Array.ConvertAll(found, at => at is var (slab, piece) ? Take(wholeOf[slab][piece]) : null);

        MaskPiece Take(int whole)
        {
            var (samples, surface) = wholes[whole];
            wholes[whole] = default;
            return new(samples * metric.SampleSize, surface, one.Label);
        }
    }

    private static Extent[] ExtentsOf(RunMask runs, SlabPieces pieces, Metric metric)
    {
        double[] surfaces = Crofton.OfRuns(runs, metric);
        var extents = new Extent[pieces.Border.Count];
        for (int run = pieces.Start; run < pieces.End; run++)
            extents[pieces.PieceOf[run]] = extents[pieces.PieceOf[run]].Plus(runs.Runs[run].Length, surfaces[run]);
        return extents;
    }

    private readonly record struct Extent(long Samples, double Surface)
    {
        public Extent Plus(long samples, double surface) => new(Samples + samples, Surface + surface);
    }
}
