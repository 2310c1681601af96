using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Segmentation;

/// <summary>
/// Gives the samples of a box and a margin along x and y, in memory that may be changed. Beyond the patch, and for a
/// margin within it, they have its ground.
/// </summary>
internal delegate Patch<float> PatchReader(Box box, int margin, Execution execution);

/// <summary>Reads an image so that what lies outside its field of view has no effect.</summary>
internal static class Surround
{
    /// <summary>The samples times a scale plus an offset, and filled in outside the view.</summary>
    public static PatchReader Scaled(Subject subject, double scale, double offset)
    {
        if (subject.View is null)
        {
            return (box, margin, execution) =>
            {
                var window = box.Grown(margin, 0).Within(subject.Size);
                if (subject.Image.IsBlank(window))
                    return new(default, null, (float)offset);
                var samples = subject.Image.Read(window, execution);
                subject.RequireFinite(samples, null, window);
                return samples.Apply(new Scaler(window, margin, scale, offset));
            };
        }

        var filled = Filled(subject, scale, offset);
        return (box, margin, execution) => filled.Around(box, margin, 0, execution);
    }

    /// <summary>The same as one image, for a subject that has a field of view.</summary>
    public static TiledImage<float> Filled(Subject subject, double scale = 1, double offset = 0) =>
        Filled(
            subject,
            subject.Stage<float>(
                subject.Size,
                (box, part) => InView(subject, box, scale, offset, part),
                isCostly: false
            ),
            subject.Stage<float>(
                subject.Size,
                (box, part) => new(box, Weights(subject.View!.Read(box, part))),
                isCostly: false
            )
        );

    /// <summary>The samples times a scale plus an offset, and 0 outside the view.</summary>
    public static Patch<float> InView(Subject subject, Box box, double scale, double offset, Execution execution)
    {
        var view = (Image<byte>?)subject.View?.Read(box, execution);
        if (view?.Samples.ContainsAnyExcept(byte.MinValue) == false)
            return Patch<float>.Blank;
        var samples = subject.Image.Read(box, execution);
        subject.RequireFinite(samples, view, box);
        return new(box, new Steps(execution).Within(samples.ConvertTo<float>(scale, offset), view));
    }

    /// <summary>
    /// An image in which each sample outside the view continues those inside smoothly, so that the rim is no edge. It
    /// is the mean of the samples in view on the finest level of a pyramid that has some nearby.
    /// </summary>
    /// <param name="subject">For the tiles.</param>
    /// <param name="values">The samples in view, and 0 elsewhere.</param>
    /// <param name="inside">1 in view, and 0 elsewhere.</param>
    public static TiledImage<float> Filled(Subject subject, TiledImage<float> values, TiledImage<float> inside) =>
        Filled(subject, new Pyramid(subject, values), new Pyramid(subject, inside), level: 0);

    private static Image<float> Weights(Image view) => view.ConvertTo<float>(1.0 / byte.MaxValue);

    private static TiledImage<float> Filled(Subject subject, Pyramid sums, Pyramid weights, int level)
    {
        var grid = sums.GridOf(level);
        var coarser = grid is { Width: 1, Height: 1 } ? null : Filled(subject, sums, weights, level + 1);
        return subject.Stage<float>(grid, Fill, isCostly: level > 0);

        Patch<float> Fill(Box box, Execution execution)
        {
            var steps = new Steps(execution);
            var weight = weights[level].Over(box, execution);
            var means = steps.Change(sums[level].Over(box, execution), weight, (sum, share) =>
                sum / Vector.Max(share, Steps.All(float.Epsilon))
            );
            if (coarser is null || !weight.Samples.Contains(0))
                return new(box, means);
            var coarse = sums.Coarser(box, level);
            var around = sums.Double(new(coarse, coarser.Over(coarse, execution)), box, level, execution);
            around = steps.Change(around, weight, (value, share) => value & Vector.Equals<float>(share, default));
            return new(box, steps.Change(means, around, (own, other) => own + other));
        }
    }

    /// <summary>Converts only what differs from a blank background, and a margin of that.</summary>
    private sealed class Scaler(Box window, int margin, double scale, double offset) : IImageFunction<Patch<float>>
    {
        public Patch<float> Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            // Of three samples, the two that agree are likely to be background.
            var samples = image.Samples;
            var all = new Patch<T>(window, image, samples[0] == samples[^1] ? samples[0] : samples[samples.Length / 2]);
            float ground = ScaledValue(all.Ground);
            var extent = all.ExtentIn(window);
            if (extent.IsEmpty)
                return new(default, null, ground);
            extent = extent.Grown(2 * margin, 0).Within(window);
            var scaled = Image.Uninitialized<float>(new(extent.Size));
            for (int z = extent.Front; z < extent.Back; z++)
            {
                for (int y = extent.Top; y < extent.Bottom; y++)
                {
                    Scale<T>(
                        samples[window.IndexOf(extent.Left, y, z)..],
                        scaled.Row(y - extent.Top, z - extent.Front)
                    );
                }
            }

            Recycler.Return(image);
            return new(extent, scaled, ground);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private float ScaledValue<T>(T sample)
            where T : unmanaged, INumber<T> => (float)((double.CreateTruncating(sample) * scale) + offset);

        /// <summary>Fills a row from the first of some samples. Vectors may read those that follow.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Scale<T>(ReadOnlySpan<T> samples, Span<float> target)
            where T : unmanaged, INumber<T>
        {
            int i = 0;
            var factor = Vector.Create(scale);
            var added = Vector.Create(offset);
            for (
                ;
                i <= samples.Length - Vector<T>.Count && i <= target.Length - Vector<float>.Count;
                i += Vector<float>.Count
            )
            {
                Vector.Widen(Rows.FirstAsFloats(Vector.Create(samples[i..])), out var lower, out var upper);
                Vector.Narrow((lower * factor) + added, (upper * factor) + added).CopyTo(target[i..]);
            }

            for (; i < target.Length; i++)
                target[i] = ScaledValue(samples[i]);
        }
    }
}
