using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>Packs the mask, or each label, of a source. That is read once, band by band.</summary>
internal sealed class MaskReading
{
    /// <summary>The key of a mask's runs, which have no label.</summary>
    private const double NoLabel = 1;

    /// <summary>
    /// The runs of a band, and what the source needs to make it, take about this much for each sample.
    /// </summary>
    private const int OtherBytesPerSample = 1;

    private readonly BandImage mask;
    private readonly BandImage? view;
    private readonly bool areLabels;
    private readonly List<MaskRun> unlabeled = [];
    private readonly Dictionary<double, List<MaskRun>> labeled = [];
    private double[]? values;

    private MaskReading(ImageSource mask, ImageSource? view, bool areLabels)
    {
        this.mask = new(mask);
        this.view = view is null ? null : new(view);
        this.areLabels = areLabels;
    }

    /// <summary>The mask within a view as one object, or its labels in rising order.</summary>
    public static List<MaskObject> ObjectsOf(
        ImageSource mask,
        ImageSource? view,
        bool areLabels,
        MeasuringRoom room,
        Execution execution
    )
    {
        var tiling = Band.TilingOf(mask.Size);
        double bytes = tiling[0].Count * (double)(BytesToRead(mask) + BytesToRead(view) + OtherBytesPerSample);
        var parallel = room.Fitting(bytes, execution);
        var serial = execution with { MaxThreads = 1, Progress = null };
        var found = new (double Label, Band Band)[tiling.Count][];
        ParallelLoop.For(
            tiling.Count,
            parallel,
            () => new MaskReading(mask, view, areLabels),
            (band, reading) =>
            {
                var box = tiling[band];
                bool isBlank = mask.IsBlank(box) || view?.IsBlank(box) == true;
                found[band] = isBlank ? [] : reading.Pack(box, room, serial);
            }
        );

        var all = found.SelectMany(bands => bands);
        if (!areLabels)
            return [new(new(mask.Geometry, [.. all.Select(one => one.Band)], room), null)];
        var byLabel = all.GroupBy(one => one.Label, one => one.Band).OrderBy(bands => bands.Key);
        return [.. byLabel.Select(bands => new MaskObject(new(mask.Geometry, [.. bands], room), bands.Key))];
    }

    private static int BytesToRead(ImageSource? source) => source is { Held: null } ? source.SampleType.Bytes() : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Label, Band Band)[] Pack(Box box, MeasuringRoom room, Execution execution)
    {
        mask.Load(box, execution);
        view?.Load(box, execution);
        unlabeled.Clear();
        labeled.Clear();
        for (int z = box.Front; z < box.Back; z++)
        {
            for (int y = box.Top; y < box.Bottom; y++)
            {
                if (view is null)
                    Add(new(y, z, 0, box.Right));
                else
                    AddSeen(view.Row(y, z), y, z);
            }
        }

        if (unlabeled.Count > 0)
            labeled[NoLabel] = unlabeled;
        return [.. labeled.Select(runs => (runs.Key, new Band(CollectionsMarshal.AsSpan(runs.Value), room)))];
    }

    private void AddSeen(ReadOnlySpan<byte> seen, int y, int z)
    {
        for (int end = 0; RunMask.NextRun(seen, end) is var (start, next); end = next)
            Add(new(y, z, start, next));
    }

    /// <summary>Adds the runs in a stretch of a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(MaskRun stretch)
    {
        var row = mask.Row(stretch.Y, stretch.Z);
        if (!areLabels && mask.IsOfBytes)
        {
            for (int end = stretch.Start; RunMask.NextRun(row[..stretch.End], end) is var (start, next); end = next)
                unlabeled.Add(stretch with { Start = start, End = next });
        }
        else if (row.ContainsAnyExcept(byte.MinValue))
        {
            AddByValue(stretch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByValue(MaskRun stretch)
    {
        values ??= new double[mask.Width];
        mask.ReadValues(stretch, values.AsSpan(stretch.Start..stretch.End));
        for (int start = stretch.Start, end; start < stretch.End; start = end)
        {
            double value = values[start];
            end = start + 1;
            if (value == 0)
                continue;
            while (end < stretch.End && (areLabels ? values[end] == value : values[end] != 0))
                end++;
            var runs = areLabels ? CollectionsMarshal.GetValueRefOrAddDefault(labeled, value, out _) ??= [] : unlabeled;
            runs.Add(stretch with { Start = start, End = end });
        }
    }

    /// <summary>One band after another of a source, in the same memory.</summary>
    private sealed class BandImage(ImageSource source)
    {
        private Image? image = source.Held;
        private Box held = Box.All(source.Size);

        public int Width => source.Size.Width;

        public bool IsOfBytes { get; } = source.SampleType.Bytes() == 1;

        public void Load(Box box, Execution execution)
        {
            if (source.Held is not null)
                return;
            if (image?.Size != box.Size)
                image = Image.Uninitialized(source.SampleType, new(box.Size));
            source.Read(box, image, execution);
            held = box;
        }

        public ReadOnlySpan<byte> Row(int y, int z) => image!.RowBytes(y - held.Top, z - held.Front);

        public void ReadValues(MaskRun stretch, Span<double> values)
        {
            int row = ((stretch.Z - held.Front) * held.Height) + stretch.Y - held.Top;
            Rows.ToDouble(image!, (row * Width) + stretch.Start, values);
        }
    }
}
