using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    /// <summary>The probes of each block of the light.</summary>
    private readonly List<Probe>[] inBlock;
    private int count;

    /// <param name="scene">The image, whose lowest value in view is 0.</param>
    /// <param name="most">How many probes there may be.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Probes(Scene scene, int most, Execution execution)
    {
        this.scene = scene;
        inBlock = NewLists();
        int inView = 0;
        long tries = scene.Size.Count <= most ? scene.Size.Count : Math.Min(scene.Size.Count, Tries * most);
        for (int first = 0; first < tries && count < most; first += most)
            inView += Try(first, (int)Math.Min(most, tries - first), most, execution);
        Blanks = Math.Max(0, (LeastShare * inView) - count);
    }

    private enum Verdict : byte
    {
        OutOfView,
        Blank,
        Telling,
    }

    /// <summary>How many there are, without the blank ones.</summary>
    public int Count => count;

    /// <summary>How many blank places count.</summary>
    public double Blanks { get; }

    /// <summary>The distribution of levels on the image's grid, or on one that was halved some times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Distribution Of(TiledImage<byte> levels, Halvings halvings, Execution execution)
    {
        double[] counts = new double[LogLevels.Count];
        counts[0] = Blanks;
        var reader = new SampleReader<byte>(levels, execution);
        foreach (var probes in inBlock)
        {
            foreach (var (x, y, z, _) in probes)
                counts[reader[x >> halvings.InPlane, y >> halvings.InPlane, z >> halvings.InDepth]]++;
        }

        return new(counts);
    }

    /// <summary>The distribution of contrasts on the image's grid, which a function gives for a box.</summary>
    public Distribution Of(Func<Box, Execution, Patch<float>> contrastsIn, Execution execution)
    {
        double[] counts = new double[LogLevels.Count];
        counts[0] = Blanks;
        EachBlock(inBlock, execution, (block, part) =>
        {
            var contrasts = contrastsIn(scene.Light.Tiles[block], part);
            lock (counts)
                Tally(inBlock[block], contrasts, counts);
        });
        return new(counts);
    }

    /// <summary>
    /// The sum of the squares of a difference of four samples, which is 0 on a slope and along an edge of the grid. For
    /// white noise each has four times the variance of one.
    /// </summary>
    public double PixelSquares(Execution execution) =>
        SumOfSquares(execution, (light, probe) =>
        {
            var (x, y, z, _) = probe;
            int right = Math.Min(x + 1, scene.Size.Width - 1);
            int below = Math.Min(y + 1, scene.Size.Height - 1);
            return light[x, y, z] - light[right, y, z] - light[x, below, z] + light[right, below, z];
        });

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

        double squares = SumOfSquares(execution, (light, probe) =>
        {
            var (x, y, z, number) = probe;
            int otherX = Math.Clamp(x + offsets[number % Offsets].X, 0, scene.Size.Width - 1);
            int otherY = Math.Clamp(y + offsets[number % Offsets].Y, 0, scene.Size.Height - 1);
            return light[x, y, z] - light[otherX, otherY, z];
        });
        return squares / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tally(List<Probe> probes, Patch<float> contrasts, double[] counts)
    {
        foreach (var (x, y, z, _) in probes)
            counts[LogLevels.Of(contrasts[x, y, z])]++;
    }

    /// <summary>For a place whose neighbors all lie among some samples, which are given by their bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsBlank(ReadOnlySpan<int> samples, int index, int width)
    {
        int bits = samples[index - (BlankReach * width)] | samples[index + (BlankReach * width)];
        foreach (int sample in samples.Slice(index - BlankReach, (2 * BlankReach) + 1))
            bits |= sample;
        return bits == 0;
    }

    private List<Probe>[] NewLists() => [.. Enumerable.Range(0, scene.Light.Tiles.Count).Select(_ => new List<Probe>())];

    private void EachBlock(List<Probe>[] lists, Execution execution, Action<int, Execution> work) =>
        scene.Subject.Cache.ForEach(lists.Length, bytesEach: 0, execution, (block, part) =>
        {
            if (lists[block].Count > 0)
                work(block, part);
        });

    private double SumOfSquares(Execution execution, Func<SampleReader<float>, Probe, double> termOf)
    {
        double[] sums = new double[inBlock.Length];
        EachBlock(inBlock, execution, (block, part) =>
        {
            var light = new SampleReader<float>(scene.Light, part);
            foreach (var probe in inBlock[block])
                sums[block] += Math.Pow(termOf(light, probe), 2);
        });
        return sums.Sum();
    }

    /// <summary>Tries some more places, block by block, and takes them in their order.</summary>
    /// <returns>How many of them were in view, up to the last that was taken if that made enough.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Try(int first, int length, int most, Execution execution)
    {
        var size = scene.Size;
        var places = new Probe[length];
        var lists = NewLists();
        for (int i = 0; i < length; i++)
        {
            var (x, y, z) = size.PositionOf(size.Count <= most ? i : Sampling.Spread(first + i, size.Count));
            places[i] = new(x, y, z, i);
            lists[scene.Light.Tiles.At(x, y, z)].Add(places[i]);
        }

        var verdicts = new Verdict[length];
        EachBlock(lists, execution, (block, part) => Judge(block, lists[block], verdicts, part));
        int inView = 0;
        for (int i = 0; i < length && count < most; i++)
        {
            inView += verdicts[i] != Verdict.OutOfView ? 1 : 0;
            if (verdicts[i] == Verdict.Telling && places[i] is var (x, y, z, _))
                inBlock[scene.Light.Tiles.At(x, y, z)].Add(new(x, y, z, count++));
        }

        return inView;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(int block, List<Probe> probes, Verdict[] verdicts, Execution execution)
    {
        var box = scene.Light.Tiles[block];
        var view = new Patch<byte>(box, (Image<byte>?)scene.Subject.View?.Read(box, execution));
        var light = new SampleReader<float>(scene.Light, execution);
        var own = scene.Light.TileAt(block, execution);
        var inner = box.Shrunk(BlankReach);
        var lit = own.Ground == 0 ? own.Box.Grown(BlankReach, 0) : box;
        var deep = own.Box.Shrunk(BlankReach);
        ReadOnlySpan<int> samples = own.Image is null ? default : MemoryMarshal.Cast<float, int>(own.Image.Samples);
        foreach (var (x, y, z, number) in probes)
        {
            bool isDark =
                !inner.Contains(x, y, z) ? IsBlank(light, x, y, z)
                : deep.Contains(x, y, z) ? IsBlank(samples, own.Box.IndexOf(x, y, z), own.Box.Width)
                : !lit.Contains(x, y, z) || IsBlank(light, x, y, z);
            verdicts[number] =
                view.Image is not null && view[x, y, z] == 0 ? Verdict.OutOfView
                : isDark ? Verdict.Blank
                : Verdict.Telling;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsBlank(SampleReader<float> light, int x, int y, int z)
    {
        for (int near = Math.Max(0, x - BlankReach); near < Math.Min(scene.Size.Width, x + BlankReach + 1); near++)
        {
            if (light[near, y, z] != 0)
                return false;
        }

        return light[x, Math.Max(0, y - BlankReach), z] == 0
            && light[x, Math.Min(scene.Size.Height - 1, y + BlankReach), z] == 0;
    }

    /// <summary>A place, and how many came before it.</summary>
    private readonly record struct Probe(int X, int Y, int Z, int Number);
}
