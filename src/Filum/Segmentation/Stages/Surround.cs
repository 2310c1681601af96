using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Keeps what lies outside a field of view from having any effect.</summary>
internal static class Surround
{
    /// <summary>
    /// A copy in which each sample outside the view continues those inside smoothly, so that the rim is no edge. It is
    /// the mean of the samples in view on the finest level of a pyramid that has some nearby.
    /// </summary>
    public static Image<float> Filled(Image<float> image, Image<byte> view, Steps steps)
    {
        var inside = view.WithGeometry(image.Geometry).ConvertTo<float>(1.0 / byte.MaxValue);
        return Filled(steps.Within(image.Clone(), view), inside, steps);
    }

    /// <summary>The least and the greatest sample in view; 0 if there is none.</summary>
    public static (double Min, double Max) RangeIn(Image<float> image, Image<byte>? view)
    {
        if (view is null)
            return image.Range() is var range ? (range.Min, range.Max) : default;
        var values = image.Samples;
        var set = view.Samples;
        float min = float.PositiveInfinity;
        float max = float.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            if (set[i] == 0)
                continue;
            min = Math.Min(min, values[i]);
            max = Math.Max(max, values[i]);
        }

        return min <= max ? (min, max) : default;
    }

    private static Image<float> Filled(Image<float> sums, Image<float> weights, Steps steps)
    {
        var means = steps.Map(sums, weights, (sum, weight) => sum / Vector.Max(weight, Steps.All(float.Epsilon)));
        if (sums.Width * sums.Height == 1 || !weights.Samples.Contains(0))
            return means;
        var coarse = Filled(Pyramid.Halve(sums, steps.Quiet), Pyramid.Halve(weights, steps.Quiet), steps);
        var around = Pyramid.Double(coarse, sums.Geometry, steps.Quiet);
        around = steps.Change(around, weights, (value, weight) =>
            Vector.ConditionalSelect(Vector.GreaterThan(weight, default), default, value)
        );
        return steps.Change(means, around, (own, other) => own + other);
    }
}
