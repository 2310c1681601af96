using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Takes an image of either polarity and any scale of values, and gives a <see cref="Scene"/>.</summary>
internal sealed record Lighting
{
    private const float Rounding = 1e-6f;

    /// <summary>The share of their size below which floats differ only by rounding.</summary>
    private const double FloatGrain = 1e-5;

    /// <summary>
    /// A sample that no survey has seen may lie far above the range. It is held to this, so that its square is finite.
    /// </summary>
    private const float Brightest = 1e6f;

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

    /// <summary>The least difference that samples of some range can show.</summary>
    public static double GrainOf(SampleType type, ValueRange range) =>
        type == SampleType.Float32 ? FloatGrain * Math.Max(Math.Abs(range.Min), Math.Abs(range.Max)) : 1;

    /// <param name="subject">The image.</param>
    /// <param name="range">That of its surveyed samples in view.</param>
    /// <param name="isDark">Whether the structures are darker than their surroundings.</param>
    public Scene Of(Subject subject, ValueRange range, bool isDark)
    {
        double unit = range.Length > 0 ? range.Length : 1;
        var scaled = Surround.Scaled(subject, 1 / unit, -range.Min / unit);
        var formula = FormulaOf(isDark, Math.Max(range.Min, 0) / unit);

        // The blocks that one block of a volume looks at would not fit in a small cache.
        var light = subject.Size.IsVolume
            ? PatchSource<float>.Made(subject.Size, Lit)
            : subject.Stage<float>(subject.Size, Lit, isCostly: false);
        return new(subject, light, unit, GrainOf(subject.Image.SampleType, range) / unit);

        Patch<float> Lit(Box box, Execution execution)
        {
            var (window, values, ground) = scaled(box, HotPixels.Reach, execution);
            ground = formula(Steps.All(ground))[0];
            if (values is null)
                return new(default, null, ground);
            values = new Steps(execution).Change(values, formula);
            if (RemovesHotPixels)
                values = Steps.Replace(values, HotPixels.Removed(values, (float)Leeway, execution));
            return new(window, values, ground);
        }
    }

    /// <summary>The rounding of the scaling must not lift a blank background off 0.</summary>
    private static Vector<float> Grounded(Vector<float> light) =>
        Vector.MinNative(light, Steps.All(Brightest)) & Vector.GreaterThan<float>(light, Steps.All(Rounding));

    private Func<Vector<float>, Vector<float>> FormulaOf(bool isDark, double darkest)
    {
        if (!isDark)
            return Grounded;
        if (DarkPower == 1)
            return value => Grounded(Vector<float>.One - value);
        float offset = (float)(darkest + (BlackLevel * (darkest + 1)));
        float power = (float)DarkPower;
        float top = MathF.Pow(offset + 1, power);
        float range = top - MathF.Pow(offset, power);
        return value => Grounded((Steps.All(top) - Steps.Power(value + Steps.All(offset), power)) / range);
    }
}
