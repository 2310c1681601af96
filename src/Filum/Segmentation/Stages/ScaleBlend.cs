using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// Takes the evidence at the scales within a range of widths, and gives one image of it on the full grid.
/// </summary>
internal sealed record ScaleBlend
{
    /// <summary>
    /// A scale fades out over this many octaves beyond the range, so that the result changes gradually with the widths.
    /// </summary>
    public required double Fade { get; init; }

    /// <summary>A scale counts by this power of its width.</summary>
    public required double WidthPower { get; init; }

    /// <summary>
    /// It counts by this power of its strong evidence, so that texture within a wide structure counts little.
    /// </summary>
    public required double StrengthPower { get; init; }

    /// <summary>Where scales agree, this share of the lesser is added to the greater.</summary>
    public required double Agreement { get; init; }

    /// <summary>
    /// A scale's evidence counts as none below this share of the threshold. That spares most of the work where an image
    /// has nothing, and leaves a response of 0 there.
    /// </summary>
    public double Negligible { get; init; }

    /// <summary>So does what noise gives by chance, up to this share of the threshold.</summary>
    public double NegligibleIfChance { get; init; }

    /// <summary>The least level that counts.</summary>
    public byte LeastOf(WeightedScale scale, double threshold)
    {
        double unit = threshold / scale.Weight;
        double least = Math.Max(Negligible * unit, Math.Min(scale.Chance, NegligibleIfChance * unit));
        return least > 0 ? LogLevels.Of((float)least) : byte.MinValue;
    }

    /// <summary>From 1 within the range to 0 well outside it.</summary>
    public double ShareOf(Scale scale, (double Min, double Max) widths)
    {
        double within = Math.Min(Math.Log2(scale.Width / widths.Min), Math.Log2(widths.Max / scale.Width));
        return Math.Clamp(1 + (within / Fade), 0, 1);
    }

    /// <summary>What each layer counts for, and the most that noise would give in their blend.</summary>
    /// <param name="layers">From fine to coarse, each with its share and its strong evidence.</param>
    public (WeightedScale[] Scales, double Chance) WeightsOf(
        IReadOnlyList<(Layer Layer, double Share, double Strong)> layers
    )
    {
        double[] weights = new double[layers.Count];
        double heaviest = double.Epsilon;
        for (int i = 0; i < weights.Length; i++)
        {
            var (layer, share, strong) = layers[i];
            weights[i] = share * Math.Pow(layer.Scale.Width, WidthPower) * Math.Pow(strong, StrengthPower);
            heaviest = Math.Max(heaviest, weights[i]);
        }

        // The scales seldom peak at one place by chance.
        var scales = new WeightedScale[weights.Length];
        double squares = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            scales[i] = new(layers[i].Layer.Scale, (float)(weights[i] / heaviest), (float)layers[i].Layer.Chance);
            squares += Math.Pow(layers[i].Layer.Chance * weights[i] / heaviest, 2);
        }

        return (scales, Math.Sqrt(squares));
    }

    /// <summary>The blend within a box of the image.</summary>
    /// <param name="pyramid">For the grids.</param>
    /// <param name="box">The box.</param>
    /// <param name="scales">From fine to coarse.</param>
    /// <param name="levelsOf">The evidence at one of those, by its place there, in a box of its grid.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public Patch<float> In(
        Pyramid pyramid,
        Box box,
        WeightedScale[] scales,
        Func<int, Box, Patch<byte>> levelsOf,
        Execution execution
    )
    {
        var patches = new Patch<byte>[scales.Length];
        Box extent = default;
        int level = 0;
        for (int i = 0; i < scales.Length; i++)
        {
            var wanted = pyramid.OnLevel(box, scales[i].Scale.Level);
            patches[i] = levelsOf(i, wanted);
            var own = patches[i].ExtentIn(wanted);
            extent = extent.Union(pyramid.InImage(own, scales[i].Scale.Level).Within(box));
            patches[i] = own.IsEmpty ? Patch<byte>.Blank : patches[i];
            level = own.IsEmpty ? level : scales[i].Scale.Level;
        }

        if (extent.IsEmpty)
            return Patch<float>.Blank;
        var evidence = new Image<float>(new Geometry(pyramid.OnLevel(extent, level).Size));
        for (int i = scales.Length - 1; i >= 0; i--)
        {
            if (patches[i].Image is null)
                continue;
            evidence = pyramid.Enlarge(evidence, extent, level, scales[i].Scale.Level, execution);
            level = scales[i].Scale.Level;
            Add(evidence.Samples, patches[i].Over(pyramid.OnLevel(extent, level)).Samples, scales[i].Weight);
        }

        return new(extent, pyramid.Enlarge(evidence, extent, level, 0, execution));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Span<float> sums, ReadOnlySpan<byte> levels, float weight)
    {
        float agreement = (float)Agreement;
        int i = 0;
        for (; i <= sums.Length - Vector<byte>.Count; i += Vector<float>.Count)
        {
            var own = Vector.Create<float>(sums[i..]);
            var added = weight * LogLevels.ValuesOf(Vector.WidenLower(Vector.WidenLower(Vector.Create(levels[i..]))));
            (Vector.MaxNative(own, added) + (agreement * Vector.MinNative(own, added))).CopyTo(sums[i..]);
        }

        for (; i < sums.Length; i++)
        {
            float added = weight * LogLevels.Values[levels[i]];
            sums[i] = float.MaxNative(sums[i], added) + (agreement * float.MinNative(sums[i], added));
        }
    }
}

/// <summary>A scale, what its evidence is multiplied by in a blend, and its <see cref="Layer.Chance"/>.</summary>
internal readonly record struct WeightedScale(Scale Scale, float Weight, float Chance);
