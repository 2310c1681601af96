using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// A mask of any size, as runs of about four bytes each, which are unpacked box by box. Empty space takes nothing.
/// </summary>
/// <param name="geometry">That of the image.</param>
/// <param name="bands">Those of <see cref="Band.TilingOf"/> that are not empty, in order.</param>
/// <param name="room">Where they are kept.</param>
internal sealed class PackedMask(Geometry geometry, Band[] bands, MeasuringRoom room)
{
    /// <summary>A slab has about this many runs, unless one layer has more.</summary>
    private const int RunsInSlab = 1 << 19;

    /// <summary>A run that is unpacked, with the numbers that the work on a slab has for it.</summary>
    private const int BytesPerRun = 80;

    public Geometry Geometry => geometry;

    public MeasuringRoom Room => room;

    public MaskAmount Amount { get; } =
        new(bands.Sum(band => band.Amount.Samples), bands.Sum(band => band.Amount.Runs));

    /// <summary>How many samples are set.</summary>
    public long Count => Amount.Samples;

    /// <summary>The box around them.</summary>
    public Box Bounds { get; } = bands.Aggregate(default(Box), (box, band) => box.Union(band.Bounds));

    /// <summary>Boxes of whole runs that together hold all, each once.</summary>
    public Box[] Parts => Array.ConvertAll(bands, band => band.Bounds);

    /// <summary>Packs a mask band by band.</summary>
    /// <param name="geometry">That of the image.</param>
    /// <param name="bounds">A box that holds the mask.</param>
    /// <param name="room">Keeps it.</param>
    /// <param name="runsIn">The runs in a box of whole rows, in order.</param>
    public static PackedMask Of(Geometry geometry, Box bounds, MeasuringRoom room, Func<Box, MaskRun[]> runsIn)
    {
        var tiling = Band.TilingOf(geometry.Size);
        var parts = tiling.Touching(bounds).Select(band => runsIn(tiling[band]));
        return new(geometry, [.. parts.Where(runs => runs.Length > 0).Select(runs => new Band(runs, room))], room);
    }

    /// <summary>Gives the parts of the runs that lie in a box, band by band.</summary>
    public void Visit(Box box, Action<MaskRun> take)
    {
        foreach (var band in Touching(box))
            band.Visit(band.Read(), box, take);
    }

    public MaskAmount AmountIn(Box box)
    {
        long samples = 0;
        long runs = 0;
        foreach (var band in Touching(box))
        {
            if (band.Bounds.Within(box) != band.Bounds)
            {
                band.Visit(band.Read(), box, Add);
                continue;
            }

            samples += band.Amount.Samples;
            runs += band.Amount.Runs;
        }

        return new(samples, runs);

        void Add(MaskRun run)
        {
            samples += run.Length;
            runs++;
        }
    }

    /// <summary>The part that lies in a box, in the image's coordinates.</summary>
    public RunMask Within(Box box)
    {
        var runs = GC.AllocateUninitializedArray<MaskRun>(checked((int)AmountIn(box).Runs));
        int count = 0;
        Action<MaskRun> add = run => runs[count++] = run;
        int depth = Band.TilingOf(geometry.Size).Side.Depth;
        foreach (var layer in Touching(box).GroupBy(band => band.Bounds.Front / depth))
        {
            // Bands that lie side by side take turns in each slice.
            var read = layer.Select(band => (Band: band, Bytes: band.Read())).ToList();
            int front = Math.Max(box.Front, layer.Key * depth);
            for (int z = front; z < Math.Min(box.Back, (layer.Key + 1L) * depth); z++)
            {
                foreach (var (band, bytes) in read)
                    band.Visit(bytes, box with { Front = z, Back = z + 1 }, add);
            }
        }

        return new(geometry, runs);
    }

    /// <summary>
    /// Works on slabs of whole layers, as many at once as there is room for, and gives the results in order.
    /// </summary>
    /// <param name="reach">How many layers beyond its own a slab's runs take in, to both sides.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <param name="work">Takes a slab's number, its own box and its runs.</param>
    public T[] BySlab<T>(int reach, Execution execution, Func<int, Box, RunMask, T> work)
    {
        var slabs = Slabs();
        var grown = slabs.ConvertAll(slab => geometry.Size.IsVolume ? slab.Grown(0, reach) : slab.Grown(reach, 0));
        long most = grown.Select(box => AmountIn(box).Runs).DefaultIfEmpty().Max();
        var results = new T[slabs.Count];
        ParallelLoop.For(slabs.Count, room.Fitting((double)most * BytesPerRun, execution), slab =>
            results[slab] = work(slab, slabs[slab], Within(grown[slab]))
        );
        return results;
    }

    /// <summary>
    /// Cubes around some samples that are evenly spread over the mask. They stand for it in a survey.
    /// </summary>
    public IEnumerable<Box> SampleCubes(int count, int side)
    {
        long passed = 0;
        int taken = 0;
        foreach (var band in bands)
        {
            passed += band.Amount.Runs;
            MaskRun[]? runs = null;
            for (; taken < count && RunOf(taken) < passed; taken++)
            {
                runs ??= Within(band.Bounds).Runs;
                var (y, z, x, _) = runs[^(int)(passed - RunOf(taken))];
                yield return new Box(x, y, z, x, y, z).Grown(side / 2, side / 2).Within(Bounds);
            }
        }

        long RunOf(int cube) => Amount.Runs * ((2 * cube) + 1) / (2 * count);
    }

    private IEnumerable<Band> Touching(Box box) => bands.Where(band => !band.Bounds.Within(box).IsEmpty);

    private List<Box> Slabs()
    {
        bool isVolume = geometry.Size.IsVolume;
        List<Box> slabs = [];
        if (Count > 0)
            Add(Bounds);
        return slabs;

        void Add(Box box)
        {
            int layers = isVolume ? box.Depth : box.Height;
            long parts = room.TileSide is { } side
                ? ParallelLoop.Blocks(layers, side)
                : AmountIn(box).Runs / RunsInSlab;
            parts = Math.Min(parts, layers);
            if (parts <= 1)
            {
                slabs.Add(box);
                return;
            }

            for (long part = 0; part < parts; part++)
            {
                int first = (int)(layers * part / parts);
                int end = (int)(layers * (part + 1) / parts);
                Add(
                    isVolume
                        ? box with
                        {
                            Front = box.Front + first,
                            Back = box.Front + end,
                        }
                        : box with
                        {
                            Top = box.Top + first,
                            Bottom = box.Top + end,
                        }
                );
            }
        }
    }
}
