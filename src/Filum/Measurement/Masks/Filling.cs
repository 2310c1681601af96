using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>Fills the holes and the lumens of a mask before it is measured.</summary>
internal static class Filling
{
    /// <param name="mask">The mask.</param>
    /// <param name="options">What to fill.</param>
    /// <param name="labels">The image that it is a label of, if any. No sample of another label is taken.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public static PackedMask Filled(PackedMask mask, NetworkOptions options, ImageSource? labels, Execution execution)
    {
        var added = options.FillHoles > 0 ? new PackedHoles(mask, execution).UpTo(options.FillHoles, execution) : [];
        if (options.FillLumens && mask.Geometry.Size.IsVolume)
            added = WithLumens(mask, added);
        if (added.Length == 0)
            return mask;

        var bands = Band.TilingOf(mask.Geometry.Size);
        var addedIn = added.ToLookup(run => bands.At(0, run.Y, run.Z));
        return PackedMask.Of(mask.Geometry, mask.Bounds.Union(RunMask.BoxOf(added)), mask.Room, band =>
        {
            execution.CancellationToken.ThrowIfCancellationRequested();
            MaskRun[] more = [.. addedIn[bands.At(0, band.Top, band.Front)]];
            if (more.Length == 0)
                return mask.Within(band).Runs;
            return mask.Within(band).With(labels is null ? more : Unlabeled(more, labels, execution)).Runs;
        });
    }

    /// <summary>The whole mask with its lumens. They are sought in the whole volume at once.</summary>
    private static MaskRun[] WithLumens(PackedMask mask, MaskRun[] holes)
    {
        var size = mask.Geometry.Size;
        if (size.Count > ImageSize.MaxCount)
        {
            throw new InsufficientMemoryException(
                $"Lumens are filled in a whole volume at once, and {size} is more than one array can hold."
            );
        }
        mask.Room.Require(Lumens.BytesFor(size, mask.Amount));
        return Lumens.Fill(mask.Within(mask.Bounds).With(holes)).Runs;
    }

    private static List<MaskRun> Unlabeled(MaskRun[] runs, ImageSource labels, Execution execution)
    {
        var box = RunMask.BoxOf(runs);
        var image = labels.Read(box, execution);
        double[] values = new double[box.Width];
        List<MaskRun> free = [];
        foreach (var run in runs)
        {
            int row = ((run.Z - box.Front) * box.Height) + run.Y - box.Top;
            Rows.ToDouble(image, (row * box.Width) + run.Start - box.Left, values.AsSpan(0, run.Length));
            for (int x = run.Start; x < run.End; x++)
            {
                if (values[x - run.Start] == 0)
                    free.Add(run with { Start = x, End = x + 1 });
            }
        }

        return free;
    }
}
