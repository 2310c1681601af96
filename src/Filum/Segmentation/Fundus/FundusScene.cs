using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A photograph of the fundus as the stages of <see cref="Retina"/> take it.</summary>
/// <param name="Light">Its logarithm, in which contrast does not depend on the lighting. Vessels are dark.</param>
/// <param name="Inside">1 within the field of view, less its rim, and else 0.</param>
/// <param name="Grain">One gray level in that logarithm.</param>
/// <param name="Unit">
/// A twelfth of the thickest vessel, in pixels of this grid. It is a pixel where the field of view is 540 across.
/// </param>
/// <param name="Factor">How many times smaller this grid is than the photograph.</param>
internal sealed record FundusScene(Image<float> Light, Image<float> Inside, float Grain, double Unit, int Factor)
{
    /// <summary>The unit, in the photograph's pixels.</summary>
    public double PhotographUnit => Unit * Factor;
}

/// <summary>Takes a photograph and its field of view, and gives a <see cref="FundusScene"/>.</summary>
internal sealed record FundusLighting
{
    /// <summary>The units in the thickest vessel.</summary>
    private const double UnitsInVessel = 12;

    /// <summary>A large photograph is reduced until its thickest vessel is about this many pixels wide.</summary>
    private const double ReducedVessel = 36;

    /// <summary>A reduced pixel is in view if nearly all of it is.</summary>
    private const float NearlyAll = 250;

    /// <summary>
    /// This share of the median is added before the logarithm, which keeps the noise of the darkest parts in bounds.
    /// </summary>
    private const float BlackLevel = 0.1f;

    /// <summary>The median counts as at least this share of the greatest value.</summary>
    private const float LeastMedian = 0.01f;

    /// <summary>
    /// The dim rim of the field of view, in units. It is filled in like the outside, so that it is no edge.
    /// </summary>
    public double Rim { get; init; } = 5;

    public static int FactorFor(double thickest) => (int)Math.Max(1, Math.Round(thickest / ReducedVessel));

    public FundusScene Of(Image green, Image<byte> view, double thickest, bool isDark, Steps steps)
    {
        int factor = FactorFor(thickest);
        double unit = thickest / UnitsInVessel / factor;
        var grid = Steps.Coarser(green.Geometry, factor);
        var inside = steps.Erode(
            steps.Change(view.AsFloat().OnGrid(grid, steps.Quiet), set => Steps.Above(set, NearlyAll)),
            Rim * unit
        );

        var values = green.AsFloat();
        var (min, max) = Surround.RangeIn(values, view);
        double zero = Math.Min(min, 0);
        double range = max > zero ? max - zero : 1;
        var light = steps.Within(values.ConvertTo<float>(1 / range, -zero / range), view).OnGrid(grid, steps.Quiet);
        float median = Math.Max(Sampling.Quantile(Sampling.Sorted(light, inside), 0.5), LeastMedian);
        float sign = isDark ? 1 : -1;
        light = steps.Change(light, value =>
            sign * Vector.Log((Vector.Max(value, default) / median) + Steps.All(BlackLevel))
        );
        float grain = (float)(Lighting.GrainOf(green, min, max) / range / median);
        return new(Surround.Filled(light, inside.ToMask(), steps), inside, grain, unit, factor);
    }
}
