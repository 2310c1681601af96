using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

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

    /// <summary>From 1 within the range to 0 well outside it.</summary>
    public double ShareOf(Scale scale, (double Min, double Max) widths)
    {
        double within = Math.Min(Math.Log2(scale.Width / widths.Min), Math.Log2(widths.Max / scale.Width));
        return Math.Clamp(1 + (within / Fade), 0, 1);
    }

    /// <param name="scene">The image.</param>
    /// <param name="layers">From fine to coarse, each with its share and its strong evidence.</param>
    /// <param name="steps">For the work.</param>
    public (Image<float> Evidence, double Chance) Of(
        Scene scene,
        IReadOnlyList<(Layer Layer, double Share, double Strong)> layers,
        Steps steps
    )
    {
        double[] weights =
        [
            .. layers.Select(one =>
                one.Share * Math.Pow(one.Layer.Scale.Width, WidthPower) * Math.Pow(one.Strong, StrengthPower)
            ),
        ];
        double heaviest = Math.Max(weights.Max(), double.Epsilon);
        int level = layers[^1].Layer.Scale.Level;
        var evidence = new Image<float>(scene.Pyramid.GridOf(level));
        foreach (var ((layer, _, _), weight) in layers.Zip(weights).Reverse())
        {
            evidence = scene.Pyramid.Enlarge(evidence, level, layer.Scale.Level, steps.Quiet);
            level = layer.Scale.Level;
            Add(evidence, layer.Levels, (float)(weight / heaviest), steps.Quiet);
        }

        // The scales seldom peak at one place by chance.
        double chance = Math.Sqrt(
            layers.Zip(weights, (one, weight) => Math.Pow(one.Layer.Chance * weight / heaviest, 2)).Sum()
        );
        return (scene.Pyramid.Enlarge(evidence, level, 0, steps.Quiet), chance);
    }

    private void Add(Image<float> evidence, Image<byte> levels, float weight, Execution execution)
    {
        float agreement = (float)Agreement;
        float[] values = Array.ConvertAll(LogLevels.Values.ToArray(), value => weight * value);
        LevelImage.InBlocks(
            levels.Memory.Length,
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (block) =>
            {
                var sums = evidence.Samples[block];
                var added = levels.Samples[block];
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] =
                        float.MaxNative(sums[i], values[added[i]])
                        + (agreement * float.MinNative(sums[i], values[added[i]]));
                }
            }
        );
    }
}
