using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Segmentation;

/// <summary>An <see cref="Outline"/> with its sizes for one image, in pixels. It scores box by box.</summary>
/// <param name="scene">The image.</param>
/// <param name="background">That, with its structures taken out, on a level of its pyramid.</param>
internal sealed unsafe class OutlineSweep(Scene scene, (TiledImage<float> Image, int Level) background)
{
    /// <summary>The σ of the smoothing that sharpening takes off.</summary>
    private const double SharpeningSigma = 1;

    /// <summary>The σ of the smoothing of the edge.</summary>
    public required double Sigma { get; init; }

    /// <summary>These are as in <see cref="Outline"/>.</summary>
    public required float Sharpening { get; init; }

    public required int CrestReach { get; init; }

    public required int CrestSlices { get; init; }

    public required float Edge { get; init; }

    public required float Steepness { get; init; }

    public required float Saturation { get; init; }

    /// <summary>The evidence at which the belief is 1.</summary>
    public required float Threshold { get; init; }

    /// <summary>How far from a sample the light counts, along x and y and along z.</summary>
    public (int InPlane, int InDepth) Reach => (Blur + Halo + CrestReach, Blur + Halo + CrestSlices);

    private int Blur => Steps.ReachOf(Sigma);

    private int Halo => Sharpening > 0 ? Steps.ReachOf(SharpeningSigma) : 0;

    /// <param name="box">What is scored.</param>
    /// <param name="light">The image, as far as the <see cref="Reach"/> around that.</param>
    /// <param name="evidence">That of the box.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Image<float> Score(Box box, Patch<float> light, Image<float> evidence, Execution execution)
    {
        var (coarse, level) = background;
        var under = box.Grown(Halo + CrestReach, Halo + CrestSlices).Within(scene.Size);
        var samples = coarse.Over(scene.Pyramid.OnLevel(under, level), execution);
        samples = scene.Pyramid.Enlarge(samples, under, level, 0, execution);
        using var filters = new SliceFilters(box, Reach.InPlane, scene.Size);
        var sweep = new Sweep(this, filters, light, new(under, samples), new(box, evidence));
        Simd.Run(execution, sweep);
        Recycler.Return(samples);
        return sweep.Result;
    }

    private sealed class Sweep(
        OutlineSweep outline,
        SliceFilters filters,
        Patch<float> light,
        Patch<float> background,
        Patch<float> evidence
    ) : IVectorKernel<float>
    {
        public Image<float> Result { get; } = Image.Uninitialized<float>(new(evidence.Box.Size));

        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            int slices = outline.CrestSlices;
            var heights = Less<TV>(
                filters.Smoothed<TV>(light, outline.Sigma, reach: 0),
                1,
                filters.Slices(background, reach: 0),
                Math.Max(outline.Halo, slices)
            );
            if (outline.Sharpening > 0)
            {
                heights = Less<TV>(
                    heights,
                    outline.Sharpening,
                    filters.Smoothed<TV>(heights, SharpeningSigma, 0),
                    slices
                );
            }

            var beliefs = filters.Slices(evidence, reach: 0);
            float* highest = filters.NewSlice();
            var box = evidence.Box;
            for (int z = box.Front; z < box.Back; z++)
            {
                heights.Prepare(z);
                float* score = beliefs[z];
                new Span<float>(heights[z], filters.Length).CopyTo(new(highest, filters.Length));
                for (int near = z - slices; near <= z + slices; near++)
                    Raise<TV>(highest, heights[near], filters.Length);
                Score<TV>(score, heights[z], filters.Square<TV, Maximum>(highest, outline.CrestReach));
                for (int y = box.Top; y < box.Bottom; y++)
                {
                    new Span<float>(score + filters.IndexOf(box.Left, y), box.Width).CopyTo(
                        Result.Row(y - box.Top, z - box.Front)
                    );
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Raise<TV>(float* highest, float* values, nint count)
            where TV : struct, IVector<TV, float>
        {
            for (nint i = 0; i < count; i += TV.Count)
                TV.Max(TV.Load(highest + i), TV.Load(values + i)).Store(highest + i);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Subtract<TV>(float* own, float share, float* other, float* target, nint count)
            where TV : struct, IVector<TV, float>
        {
            TV factor = TV.Create(share);
            for (nint i = 0; i < count; i += TV.Count)
                (TV.Load(own + i) - (factor * TV.Load(other + i))).Store(target + i);
        }

        /// <summary>Some slices less a share of others.</summary>
        private SliceFilters.SliceRing Less<TV>(
            SliceFilters.SliceRing own,
            float share,
            SliceFilters.SliceRing other,
            int reach
        )
            where TV : struct, IVector<TV, float> => new(filters, reach, (z, target) =>
            {
                // The others may be made of these, and so come first.
                float* taken = other[z];
                Subtract<TV>(own[z], share, taken, (float*)target, filters.Length);
            });

        /// <summary>Writes the score over the evidence.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Score<TV>(float* score, float* height, float* crest)
            where TV : struct, IVector<TV, float>
        {
            TV one = TV.Create(1);
            TV lowest = TV.Create(Steps.LowestCrest);
            TV gain = TV.Create(1 / outline.Threshold);
            TV saturation = TV.Create(outline.Saturation);
            TV steepness = TV.Create(outline.Steepness);
            TV edge = TV.Create(outline.Edge);
            for (nint i = 0, count = filters.Length; i < count; i += TV.Count)
            {
                TV belief = gain * TV.Load(score + i);
                TV leveled = (one + saturation) * belief / (one + (saturation * belief));
                TV share = TV.Max(TV.Load(height + i), default) / TV.Max(TV.Load(crest + i), lowest);
                (leveled * TV.Max(one + (steepness * (share - edge)), default)).Store(score + i);
            }
        }
    }
}
