using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Paths;
using Filum.Tensors;
using Filum.Trees;

namespace Filum.Segmentation;

/// <summary>The library's operators in the short form that presets are written in, on float images.</summary>
/// <remarks>
/// A preset is marked for full optimization, because unoptimized code keeps every image that it made until it returns.
/// </remarks>
internal sealed class Steps(Execution execution)
{
    /// <summary>Enough for a quantile, and few enough to sort.</summary>
    private const int QuantileSamples = 20_000;

    public Execution Quiet { get; } = execution with { Progress = null };

    /// <summary>Scales from one σ to another, none more than 1.6 times the one before.</summary>
    public static double[] Sigmas(double least, double most, int atLeast = 1)
    {
        most = Math.Max(most, least);
        int count = Math.Max(atLeast, 1 + (int)Math.Ceiling(Math.Log(most / least, 1.6)));
        return
        [
            .. Enumerable.Range(0, count).Select(i => least * Math.Pow(most / least, i / Math.Max(count - 1.0, 1))),
        ];
    }

    /// <summary>A sample of the values where a mask is above 0, in ascending order; just 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Sorted(Image<float> image, Image<float>? where)
    {
        Span<float> values = image.Samples;
        Span<float> set = where is null ? default : where.Samples;
        List<float> sample = new(Math.Min(values.Length, QuantileSamples));

        // Steps of the golden ratio spread evenly over the image, whatever its width.
        for (int k = 0; k < Math.Min(values.Length, 20 * QuantileSamples) && sample.Count < QuantileSamples; k++)
        {
            int i =
                values.Length <= QuantileSamples ? k : (int)(((k * 0x9E3779B9L) & uint.MaxValue) * values.Length >> 32);
            if (set.IsEmpty || set[i] > 0)
                sample.Add(values[i]);
        }

        return sample.Count > 0 ? LevelSort.Sorted(CollectionsMarshal.AsSpan(sample)) : [0];
    }

    public static Geometry Coarser(Geometry plane, int factor) =>
        new(
            new(ParallelLoop.Blocks(plane.Size.Width, factor), ParallelLoop.Blocks(plane.Size.Height, factor)),
            new(plane.Spacing.X * factor, plane.Spacing.Y * factor)
        );

    public static float Quantile(float[] sorted, double share) => sorted[(int)(share * (sorted.Length - 1))];

    public static Vector<float> Power(Vector<float> x, float exponent) =>
        Vector.Exp(exponent * Vector.Log(Vector.Max(x, All(1e-12f))));

    public static Vector<float> All(float value) => Vector.Create(value);

    /// <summary>1 where a is above b, and else 0.</summary>
    public static Vector<float> Above(Vector<float> a, float b) =>
        Vector.GreaterThan<float>(a, All(b)) & Vector<float>.One;

    public void Done(double fraction) => execution.Report(fraction);

    public Image<float> Map(Image<float> a, Func<Vector<float>, Vector<float>> formula) =>
        Map(a, a, (x, _) => formula(x));

    /// <summary>A formula of two images, pixel by pixel.</summary>
    public Image<float> Map(
        Image<float> a,
        Image<float> b,
        Func<Vector<float>, Vector<float>, Vector<float>> formula
    ) => Into(Image.Uninitialized<float>(a.Geometry), a, b, formula);

    public Image<float> Change(Image<float> a, Func<Vector<float>, Vector<float>> formula) =>
        Into(a, a, a, (x, _) => formula(x));

    /// <summary>
    /// The same written over the first, which must be needed no more. Fresh memory costs more than most formulas.
    /// </summary>
    public Image<float> Change(
        Image<float> a,
        Image<float> b,
        Func<Vector<float>, Vector<float>, Vector<float>> formula
    ) => Into(a, a, b, formula);

    public Image<float> Smooth(Image<float> image, double sigma) => Gaussian.Smooth(image, sigma, Quiet);

    public Image<float> Dilate(Image<float> image, double radius) =>
        FlatMorphology.Dilate(image, StructuringElement.Disk(radius), Quiet);

    public Image<float> Erode(Image<float> image, double radius) =>
        FlatMorphology.Erode(image, StructuringElement.Disk(radius), Quiet);

    public Image<float> Open(Image<float> image, double radius) =>
        FlatMorphology.Open(image, StructuringElement.Disk(radius), Quiet);

    public Image<float> Close(Image<float> image, double radius) =>
        FlatMorphology.Close(image, StructuringElement.Disk(radius), Quiet);

    /// <summary>How far each pixel is from its nearest neighbors' mean: mostly its noise.</summary>
    public Image<float> Speckle(Image<float> image) => Change(Smooth(image, 0.7), image, (b, a) => Vector.Abs(a - b));

    /// <summary>
    /// The logarithm of an image on a grid, or of its negative, and what one gray level is there. A tenth of the median
    /// is added first, which keeps the noise of the darkest parts in bounds.
    /// </summary>
    public (Image<float> Light, float Grain) Logarithm(Image image, Geometry grid, Image<float>? inside, bool invert)
    {
        var range = image.Range();
        double zero = Math.Min(range.Min, 0);
        double unit = range.Max > zero ? range.Max - zero : 1;
        var light = image.ConvertTo<float>(1 / unit, -zero / unit).OnGrid(grid, Quiet);
        float median = Math.Max(Quantile(Sorted(light, inside), 0.5), 0.01f);
        float sign = invert ? -1 : 1;
        return (
            Change(light, value => sign * Vector.Log((Vector.Max(value, default) / median) + All(0.1f))),
            (float)(GrainOf(image) / unit / median)
        );
    }

    /// <summary>The least difference that an image's samples can show.</summary>
    public static double GrainOf(Image image) =>
        image.SampleType != SampleType.Float32 ? 1
        : image.Range() is var range ? 1e-5 * Math.Max(Math.Abs(range.Min), Math.Abs(range.Max))
        : 0;

    /// <summary>
    /// The values as they are inside a mask of 0 and 1, continued smoothly for some way outside it, and beyond that
    /// their median.
    /// </summary>
    public Image<float> Fill(Image<float> image, Image<float> inside, double size)
    {
        if (inside.Range().Min > 0)
            return image;
        float median = Quantile(Sorted(image, inside), 0.5);
        var filled = Map(image, inside, (value, set) => (value - All(median)) * set);
        var known = inside;
        foreach (double sigma in new[] { 1.5 * size, 5 * size })
        {
            var weight = Smooth(known, sigma);
            var near = Change(Smooth(filled, sigma), weight, (sum, total) =>
                Above(total, 0.02f) * sum / Vector.Max(total, All(0.02f))
            );
            var added = Change(near, known, (value, set) => value * (Vector<float>.One - set));
            filled = Change(filled, added, (a, b) => a + b);
            known = Change(weight, known, (total, set) => Vector.Max(Above(total, 0.02f), set));
        }

        return Change(filled, value => value + All(median));
    }

    /// <summary>
    /// A copy that is 0 near the image's border, where a slope of the light is mirrored into a ridge.
    /// </summary>
    public static Image<float> Interior(Image<float> image, double margin)
    {
        var copy = image.Clone();
        int across = (int)Math.Min(margin, image.Width / 4);
        int down = (int)Math.Min(margin, image.Height / 4);
        int deep = (int)Math.Min(margin, image.Depth / 4);
        for (int line = 0; line < image.Height * image.Depth; line++)
        {
            var (z, y) = Math.DivRem(line, image.Height);
            var row = copy.Row(y, z);
            row[..(y < down || y >= image.Height - down || z < deep || z >= image.Depth - deep ? row.Length : across)]
                .Clear();
            row[^across..].Clear();
        }

        return copy;
    }

    /// <summary>
    /// The path opening of a response, on 255 levels that are finest near 0, where the threshold will be.
    /// </summary>
    public Image<float> Paths(Image<float> response, double length, bool constrained)
    {
        float top = (float)Math.Max(response.Range().Max, 1e-30);
        var levels = Map(response, value => 255 * Vector.SquareRoot(value / top)).ConvertTo<byte>();
        int fitting = (int)Math.Clamp(length, 1, Math.Max(1, Math.Max(response.Width, response.Height) / 2));
        return Change(
            PathMorphology.Open(levels, fitting, new() { Constrained = constrained }, Quiet).AsFloat(),
            level => level * level * (top / (255 * 255))
        );
    }

    /// <summary>
    /// Each value as a share of the greatest one nearby, from 0 to 1: 1 on a structure's crest, whatever its contrast.
    /// </summary>
    public Image<float> OwnContrast(Image<float> image, double radius) =>
        Change(Dilate(image, radius), image, (crest, value) =>
            Vector.Max(value, default) / Vector.Max(crest, All(1e-20f))
        );

    /// <summary>A wide Gaussian of a 2D image, computed on a coarser grid.</summary>
    public Image<float> WideMean(Image<float> image, double sigma)
    {
        int factor = Math.Max(1, (int)(sigma / 4));
        return Smooth(image.OnGrid(Coarser(image.Geometry, factor), Quiet), sigma / factor)
            .OnGrid(image.Geometry, Quiet);
    }

    /// <summary>
    /// Takes off a share of the mean response nearby, counted up to a limit, so that a busy background asks for more
    /// than a calm one.
    /// </summary>
    public Image<float> LessClutter(Image<float> response, float limit, double sigma, float share) =>
        Change(WideMean(Map(response, value => Vector.Min(value, All(limit))), sigma), response, (around, value) =>
            Vector.Max(value - (share * around), default)
        );

    /// <summary>
    /// The mask is the components of where a score is 1 or more that have some pixels, and a seed above 0 if there are
    /// seeds. Round ones up to a width are dropped; a larger one may be a dense mesh. The response is the score s as
    /// s/(1 + s).
    /// </summary>
    public SegmentationResult Finish(
        Image<float> score,
        Image<float>? seeds,
        double area,
        (double, double) widths,
        Image<byte>? view,
        double blobWidth = 0
    )
    {
        if (view is not null)
            score = Change(view.AsFloat(), score, (set, value) => value * Above(set, 0));
        var mask = Map(score, value => Above(value, 0.999999f)).ConvertTo<byte>(byte.MaxValue);
        if (seeds is not null)
            mask = Geodesic.ReconstructByDilation(mask, seeds.ToMask(), null, Quiet);
        var tree = ComponentTree.Max(mask, null, Quiet);
        double[] areas = tree.Area();
        double[] elongations = blobWidth > 0 ? tree.Elongation(Quiet) : new double[tree.NodeCount];
        double blob = score.Size.IsVolume ? Math.PI / 6 * Math.Pow(blobWidth, 3) : Math.PI / 4 * blobWidth * blobWidth;
        bool[] kept =
        [
            .. areas.Zip(elongations, (pixels, elongation) => pixels >= area && (elongation <= 0.2 || pixels > blob)),
        ];
        var result = new SegmentationResult(
            tree.Filter(kept, Quiet),
            Map(score, value => value / (value + Vector<float>.One)),
            widths,
            view
        );
        Done(1);
        return result;
    }

    private Image<float> Into(
        Image<float> result,
        Image<float> a,
        Image<float> b,
        Func<Vector<float>, Vector<float>, Vector<float>> formula
    )
    {
        LevelImage.InBlocks(
            result.Memory.Length,
            Quiet,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (block) =>
            {
                Span<float> x = a.Samples[block];
                Span<float> y = b.Samples[block];
                Span<float> target = result.Samples[block];
                int i = 0;
                for (; i <= target.Length - Vector<float>.Count; i += Vector<float>.Count)
                    formula(Vector.Create<float>(x[i..]), Vector.Create<float>(y[i..])).CopyTo(target[i..]);
                for (; i < target.Length; i++)
                    target[i] = formula(All(x[i]), All(y[i]))[0];
            }
        );
        return result;
    }
}
