using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// The places at which an image is surveyed. They are spread evenly over the field of view. A background that was set
/// to one value has no noise to tell, so it is left out, unless little else is there.
/// </summary>
internal sealed class Probes
{
    /// <summary>Those of a whole survey.</summary>
    public const int MostProbes = 60_000;

    /// <summary>
    /// A place is blank if this many samples to each side of it, in its row and its column, are at the lowest value.
    /// </summary>
    private const int BlankReach = 4;

    /// <summary>Blank places count until the probes stand for this share of the field of view.</summary>
    private const double LeastShare = 0.15;

    /// <summary>Up to this many times as many places are tried, to find enough that are not blank.</summary>
    private const int Tries = 8;

    /// <summary>The offsets of <see cref="VarianceWithin"/>.</summary>
    private const int Offsets = 64;

    private readonly Scene scene;
    private readonly Tiling blocks;

    /// <summary>The probes, in their order, and the numbers of those in each block.</summary>
    private readonly List<Probe> probes = [];
    private readonly List<int>[] inBlock;

    /// <param name="scene">The image, whose lowest value in view is 0.</param>
    /// <param name="most">How many probes there may be.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Probes(Scene scene, int most, Execution execution)
    {
        this.scene = scene;
        blocks = scene.Subject.Sizes.BlocksOf(scene.Size);
        inBlock = NewLists();
        int tries = (int)Math.Min(scene.Size.Count, Tries * most);
        int inView = Try(0, Math.Min(most, tries), most, execution);
        if (Count < most && tries > most)
            inView += Try(most, tries - most, most, execution);
        Blanks = Math.Max(0, (LeastShare * inView) - Count);
    }

    private enum Verdict : byte
    {
        Blank,
        OutOfView,
        Telling,
    }

    /// <summary>How many there are, without the blank ones.</summary>
    public int Count => probes.Count;

    /// <summary>How many blank places count.</summary>
    public double Blanks { get; }

    /// <summary>The sum of the squares of <see cref="Probe.Roughness"/>.</summary>
    public double PixelSquares
    {
        get
        {
            double squares = 0;
            foreach (var probe in probes)
                squares += (double)probe.Roughness * probe.Roughness;
            return squares;
        }
    }

    public Distribution OfLight()
    {
        double[] counts = NewCounts();
        foreach (var probe in probes)
            counts[LogLevels.Of(probe.Light)]++;
        return new(counts);
    }

    /// <summary>The distribution of levels on the image's grid, or on one that was halved some times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Distribution Of(TiledImage<byte> levels, Halvings halvings, Execution execution)
    {
        double[] counts = NewCounts();
        var (inPlane, inDepth) = halvings;
        for (int block = 0; block < inBlock.Length; block++)
        {
            // The sides of blocks and of tiles are powers of 2, so a block lies in one tile of any level.
            var box = blocks[block];
            var patch = levels.TileAt(
                levels.Tiles.At(box.Left >> inPlane, box.Top >> inPlane, box.Front >> inDepth),
                execution
            );
            foreach (int number in inBlock[block])
                counts[patch[probes[number].X >> inPlane, probes[number].Y >> inPlane, probes[number].Z >> inDepth]]++;
        }

        return new(counts);
    }

    /// <summary>The distribution of contrasts on the image's grid, which a function gives for a box.</summary>
    public Distribution Of(Func<Box, Execution, Patch<float>> contrastsIn, Execution execution)
    {
        double[] counts = NewCounts();
        EachBlock(inBlock, execution, (block, part) =>
        {
            var contrasts = contrastsIn(blocks[block], part);
            lock (counts)
                Tally(inBlock[block], contrasts, counts);
        });
        return new(counts);
    }

    /// <summary>The sum of the variances of the light about its level within some distance.</summary>
    public double VarianceWithin(double distance, Execution execution)
    {
        // The offsets go round a spiral, so that no period of a mesh hides its contrast.
        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        var offsets = new GridStep[Offsets];
        for (int i = 0; i < Offsets; i++)
        {
            var (sin, cos) = Math.SinCos(i * goldenAngle);
            double radius = distance * (1 + ((double)i / Offsets));
            offsets[i] = new((int)(radius * cos), (int)(radius * sin));
        }

        double[] squares = new double[inBlock.Length];
        EachBlock(inBlock, execution, (block, part) =>
        {
            var light = scene.Light.In(blocks[block].Grown(2 * (int)(distance + 1), 0).Within(scene.Size), part);
            foreach (int number in inBlock[block])
            {
                var probe = probes[number];
                int otherX = Math.Clamp(probe.X + offsets[number % Offsets].X, 0, scene.Size.Width - 1);
                int otherY = Math.Clamp(probe.Y + offsets[number % Offsets].Y, 0, scene.Size.Height - 1);
                squares[block] += Math.Pow(probe.Light - light[otherX, otherY, probe.Z], 2);
            }
        });
        return squares.Sum() / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tally(List<int> numbers, Patch<float> contrasts, double[] counts)
    {
        foreach (int number in numbers)
            counts[LogLevels.Of(contrasts[probes[number].X, probes[number].Y, probes[number].Z])]++;
    }

    private double[] NewCounts()
    {
        double[] counts = new double[LogLevels.Count];
        counts[0] = Blanks;
        return counts;
    }

    private List<int>[] NewLists()
    {
        var lists = new List<int>[blocks.Count];
        for (int block = 0; block < lists.Length; block++)
            lists[block] = [];
        return lists;
    }

    private void EachBlock(List<int>[] lists, Execution execution, Action<int, Execution> work) =>
        scene.Subject.Cache.ForEach(lists.Length, scene.Subject.BlockBytes, execution, (block, part) =>
        {
            if (lists[block].Count > 0)
                work(block, part);
        });

    /// <summary>Tries some more places, block by block, and takes them in their order.</summary>
    /// <returns>How many of them were in view, up to the last that was taken if that made enough.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Try(int first, int length, int most, Execution execution)
    {
        var size = scene.Size;
        long samples = size.Count;
        var tried = new Probe[length];
        var lists = NewLists();
        for (int i = 0; i < length; i++)
        {
            var (x, y, z) = size.PositionOf(samples <= most ? i : Sampling.Spread(first + i, samples));
            tried[i] = new(x, y, z);
            lists[blocks.At(x, y, z)].Add(i);
        }

        var verdicts = new Verdict[length];
        EachBlock(lists, execution, (block, part) => Judge(blocks[block], lists[block], tried, verdicts, part));
        int inView = 0;
        for (int i = 0; i < length && Count < most; i++)
        {
            inView += verdicts[i] != Verdict.OutOfView ? 1 : 0;
            if (verdicts[i] != Verdict.Telling)
                continue;
            inBlock[blocks.At(tried[i].X, tried[i].Y, tried[i].Z)].Add(Count);
            probes.Add(tried[i]);
        }

        return inView;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(Box block, List<int> numbers, Probe[] tried, Verdict[] verdicts, Execution execution)
    {
        var view = (Image<byte>?)scene.Subject.View?.Read(block, execution);
        var window = block.Grown(BlankReach, 0).Within(scene.Size);
        var patch = scene.Light.In(window, execution);
        var lit = patch.Ground == 0 ? patch.ExtentIn(window) : window;
        lit = lit.IsEmpty ? lit : lit.Grown(BlankReach, 0);
        ReadOnlySpan<float> light = patch.Image is null ? default : patch.Image.Samples;
        foreach (int number in numbers)
        {
            var (x, y, z) = tried[number];
            if (view is not null && view.Samples[block.IndexOf(x, y, z)] == 0)
                verdicts[number] = Verdict.OutOfView;
            else if (lit.Contains(x, y, z))
                verdicts[number] = Look(ref tried[number], light, patch, window);
        }
    }

    /// <summary>Reads the light around a place, which lies in a window with all its neighbors in the image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Verdict Look(ref Probe probe, ReadOnlySpan<float> light, Patch<float> patch, Box window)
    {
        var (x, y, z) = probe;
        float brightest = At(light, x, Math.Max(window.Top, y - BlankReach));
        brightest = Math.Max(brightest, At(light, x, Math.Min(window.Bottom - 1, y + BlankReach)));
        for (
            int near = Math.Max(window.Left, x - BlankReach);
            near < Math.Min(window.Right, x + BlankReach + 1);
            near++
        )
        {
            brightest = float.MaxNative(brightest, At(light, near, y));
        }

        if (brightest == 0)
            return Verdict.Blank;
        int right = Math.Min(x + 1, window.Right - 1);
        int below = Math.Min(y + 1, window.Bottom - 1);
        float own = At(light, x, y);
        probe = probe with
        {
            Light = own,
            Roughness = own - At(light, right, y) - At(light, x, below) + At(light, right, below),
        };
        return Verdict.Telling;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        float At(ReadOnlySpan<float> samples, int column, int row) =>
            patch.Box.Contains(column, row, z) ? samples[patch.Box.IndexOf(column, row, z)] : patch.Ground;
    }

    private readonly record struct Probe(int X, int Y, int Z)
    {
        public float Light { get; init; }

        /// <summary>
        /// A difference of four samples, which is 0 on a slope and along an edge of the grid. For white noise it has
        /// twice the deviation of one.
        /// </summary>
        public float Roughness { get; init; }
    }
}
