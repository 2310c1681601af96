using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>The library's operators in the short form that stages are written in, on float images.</summary>
/// <remarks>
/// A preset is marked for full optimization, because unoptimized code keeps every image that it made until it returns.
/// </remarks>
internal sealed class Steps(Execution execution)
{
    public Execution Quiet { get; } = execution with { Progress = null };

    public static Geometry Coarser(Geometry plane, int factor) =>
        new(
            new(ParallelLoop.Blocks(plane.Size.Width, factor), ParallelLoop.Blocks(plane.Size.Height, factor)),
            new(plane.Spacing.X * factor, plane.Spacing.Y * factor)
        );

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

    /// <summary>
    /// The opening of each slice by a square. A slice goes on beyond its border as it is there, so a frame is no line.
    /// </summary>
    public Image<float> OpenSlices(Image<float> image, int radius) => BySlice(image, (slice, part) =>
        {
            var padded = Image.Uninitialized<float>(new(new(slice.Width + (2 * radius), slice.Height + (2 * radius))));
            for (int y = 0; y < padded.Height; y++)
            {
                var source = slice.Row(Math.Clamp(y - radius, 0, slice.Height - 1));
                var target = padded.Row(y);
                target[..radius].Fill(source[0]);
                source.CopyTo(target[radius..]);
                target[^radius..].Fill(source[^1]);
            }

            var opened = FlatMorphology.Open(padded, StructuringElement.Square(radius), part);
            var result = Image.Uninitialized<float>(slice.Geometry);
            for (int y = 0; y < result.Height; y++)
                opened.Row(y + radius)[radius..^radius].CopyTo(result.Row(y));
            return result;
        });

    /// <summary>The dilation of each slice by a square.</summary>
    public Image<float> DilateSlices(Image<float> image, int radius) =>
        BySlice(image, (slice, part) => FlatMorphology.Dilate(slice, StructuringElement.Square(radius), part));

    /// <summary>Each height as a share of the crest nearby, from 0 to 1. It is written over the heights.</summary>
    public Image<float> ShareOfCrest(Image<float> height, Image<float> crest) =>
        Change(height, crest, (own, top) => Vector.MaxNative(own, default) / Vector.MaxNative(top, All(1e-20f)));

    /// <summary>Sets a score to 0 outside a field of view.</summary>
    public Image<float> Within(Image<float> score, Image<byte>? view) =>
        view is null
            ? score
            : Change(score, view.AsFloat(), (value, set) =>
                Vector.ConditionalSelect(Vector.GreaterThan(set, default), value, default)
            );

    /// <summary>The mask of where a score is 1 or more.</summary>
    public Image<byte> Reaching(Image<float> score)
    {
        var mask = Image.Uninitialized<byte>(score.Geometry);
        LevelImage.InBlocks(mask.Memory.Length, Quiet, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (block) =>
        {
            var scores = score.Samples[block];
            var set = mask.Samples[block];
            for (int i = 0; i < set.Length; i++)
                set[i] = (byte)(scores[i] >= 1 ? byte.MaxValue : 0);
        });
        return mask;
    }

    /// <summary>A score s as s / (1 + s), written over it.</summary>
    public Image<float> Response(Image<float> score) => Change(score, value => value / (value + Vector<float>.One));

    /// <summary>A wide Gaussian of a 2D image, computed on a coarser grid.</summary>
    public Image<float> WideMean(Image<float> image, double sigma)
    {
        int factor = Math.Max(1, (int)(sigma / 4));
        return Smooth(image.OnGrid(Coarser(image.Geometry, factor), Quiet), sigma / factor)
            .OnGrid(image.Geometry, Quiet);
    }

    private Image<float> BySlice(Image<float> image, Func<Image<float>, Execution, Image<float>> filter)
    {
        if (!image.Size.IsVolume)
            return filter(image, Quiet);
        var result = Image.Uninitialized<float>(image.Geometry);
        ParallelLoop.For(image.Depth, Quiet, z =>
            filter(image.Slice(z), Quiet with { MaxThreads = 1 }).Samples.CopyTo(result.Slice(z).Samples)
        );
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
