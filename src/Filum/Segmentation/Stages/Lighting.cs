using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Takes an image of either polarity and any scale of values, and gives a <see cref="Scene"/>.</summary>
internal sealed record Lighting
{
    private const float Rounding = 1e-6f;

    /// <summary>The share of their size below which floats differ only by rounding.</summary>
    private const double FloatGrain = 1e-5;

    /// <summary>Whether <see cref="HotPixels"/> are removed.</summary>
    public bool RemovesHotPixels { get; init; } = true;

    /// <summary>
    /// Their leeway. A thin tube that crosses a slice is much like one, but lights its neighbors too.
    /// </summary>
    public double Leeway { get; init; }

    /// <summary>
    /// Dark structures absorb a share of the light, so their contrast grows with it. The image is raised to this power
    /// first: 1 leaves it, and near 0 is the logarithm.
    /// </summary>
    public double DarkPower { get; init; } = 1;

    /// <summary>
    /// This share of the greatest value is added before that, which keeps the noise of the darkest parts in bounds.
    /// </summary>
    public double BlackLevel { get; init; } = 0.1;

    /// <summary>The least difference that the samples of an image with some range can show.</summary>
    public static double GrainOf(Image image, double min, double max) =>
        image.SampleType == SampleType.Float32 ? FloatGrain * Math.Max(Math.Abs(min), Math.Abs(max)) : 1;

    public Scene Of(Image image, bool isDark, Image<byte>? view, Steps steps)
    {
        var values = image.WithGeometry(new(image.Size)).AsFloat();
        var (min, max) = Surround.RangeIn(values, view);
        double unit = max > min ? max - min : 1;
        var light = values.ConvertTo<float>(1 / unit, -min / unit);
        if (view is not null)
            light = Surround.Filled(light, view, steps);
        if (isDark)
        {
            light =
                DarkPower == 1
                    ? steps.Change(light, value => Vector<float>.One - value)
                    : Absorbed(light, Math.Max(min, 0) / unit, steps);
        }

        // The rounding of the scaling must not lift a blank background off 0.
        light = steps.Change(light, value => value * Steps.Above(value, Rounding));

        light = RemovesHotPixels ? HotPixels.Removed(light, (float)Leeway, steps.Quiet) : light;
        return new(light, unit, GrainOf(image, min, max) / unit, view);
    }

    private Image<float> Absorbed(Image<float> light, double darkest, Steps steps)
    {
        float offset = (float)(darkest + (BlackLevel * (darkest + 1)));
        float power = (float)DarkPower;
        float top = MathF.Pow(offset + 1, power);
        float range = top - MathF.Pow(offset, power);
        return steps.Change(light, value => (Steps.All(top) - Steps.Power(value + Steps.All(offset), power)) / range);
    }
}
