using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>The library's operators in the short form that stages are written in, on float images.</summary>
internal sealed class Steps(Execution execution)
{
    /// <summary>A crest counts as at least this high, so that it can be divided by.</summary>
    public const float LowestCrest = 1e-20f;

    public Execution Quiet { get; } = execution with { Progress = null };

    /// <summary>How far a Gaussian looks.</summary>
    public static int ReachOf(double sigma) => GaussianDerivative.RadiusFor(sigma);

    /// <summary>Gives a new image, and the memory of the one that it was made from back.</summary>
    public static Image<float> Replace(Image<float> used, Image<float> made)
    {
        if (!used.Memory.Equals(made.Memory))
            Recycler.Return(used);
        return made;
    }

    public static Vector<float> Power(Vector<float> x, float exponent) =>
        Vector.Exp(exponent * Vector.Log(Vector.Max(x, All(1e-12f))));

    public static Vector<float> All(float value) => Vector.Create(value);

    /// <summary>1 where a is above b, and else 0.</summary>
    public static Vector<float> Above(Vector<float> a, float b) =>
        Vector.GreaterThan<float>(a, All(b)) & Vector<float>.One;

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

    /// <summary>
    /// The opening of each slice by a square. A slice goes on beyond its border as it is there, so a frame is no line.
    /// </summary>
    public Image<float> OpenSlices(Image<float> image, int radius) => BySlice(image, radius, isOpening: true);

    /// <summary>The dilation of each slice by a square.</summary>
    public Image<float> DilateSlices(Image<float> image, int radius) => BySlice(image, radius, isOpening: false);

    /// <summary>Each height as a share of the crest nearby, from 0 to 1. It is written over the heights.</summary>
    public Image<float> ShareOfCrest(Image<float> height, Image<float> crest) =>
        Change(height, crest, (own, top) => Vector.MaxNative(own, default) / Vector.MaxNative(top, All(LowestCrest)));

    /// <summary>Sets a score to 0 outside a field of view.</summary>
    public Image<float> Within(Image<float> score, Image<byte>? view)
    {
        if (view is null)
            return score;
        ParallelLoop.Rows(score.Height * score.Depth, score.Width, Quiet, row =>
        {
            var (z, y) = Math.DivRem(row, score.Height);
            var values = score.Row(y, z);
            ReadOnlySpan<byte> seen = view.Row(y, z);
            for (int end = 0; seen[end..].IndexOf(byte.MinValue) is >= 0 and int inside; )
            {
                int start = end + inside;
                end = seen[start..].IndexOfAnyExcept(byte.MinValue) is >= 0 and int outside
                    ? start + outside
                    : seen.Length;
                values[start..end].Clear();
            }
        });
        return score;
    }

    /// <summary>A score s as s / (1 + s), written over it.</summary>
    public Image<float> Response(Image<float> score) => Change(score, value => value / (value + Vector<float>.One));

    private Image<float> BySlice(Image<float> image, int radius, bool isOpening)
    {
        var squares = new Squares(image, radius, isOpening);
        Simd.Run(Quiet, squares);
        return squares.Result;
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

    private sealed unsafe class Squares(Image<float> image, int radius, bool isOpening) : IVectorKernel<float>
    {
        public Image<float> Result { get; } = Image.Uninitialized<float>(image.Geometry);

        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            var box = Box.All(image.Size);
            using var filters = new SliceFilters(box, 2 * radius, image.Size);
            var slices = filters.Slices(new(box, image), reach: 0);
            for (int z = 0; z < image.Depth; z++)
            {
                float* filtered = isOpening
                    ? filters.Opened<TV>(slices[z], radius)
                    : filters.Square<TV, Maximum>(slices[z], radius);
                for (int y = 0; y < image.Height; y++)
                    new Span<float>(filtered + filters.IndexOf(0, y), image.Width).CopyTo(Result.Row(y, z));
            }
        }
    }
}
