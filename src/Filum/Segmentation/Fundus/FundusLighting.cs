using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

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

    public static FundusGrid GridFor(Subject subject, double thickest) =>
        new(subject, new(subject.Size, FactorFor(thickest)), thickest / UnitsInVessel / FactorFor(thickest));

    /// <summary>The <see cref="FundusScene.Inside"/>.</summary>
    public TiledImage<float> InsideOf(FundusGrid grid) => grid.Stage(Rim * grid.Unit, (window, steps) =>
        {
            var (_, view, _, cache) = grid.Subject;
            var shares = grid.Reduction.Reduced(
                window,
                (box, part) => view!.Read(box, part).AsFloat(),
                cache,
                steps.Quiet
            );
            return steps.Erode(steps.Change(shares, set => Steps.Above(set, NearlyAll)), Rim * grid.Unit);
        });

    /// <summary>The photograph on the grid, up to 1, and 0 out of view.</summary>
    public static TiledImage<float> ValuesOf(FundusGrid grid, ValueRange range)
    {
        double zero = Math.Min(range.Min, 0);
        double span = SpanOf(range);
        return grid.Stage(margin: 0, (window, steps) =>
            grid.Reduction.Reduced(
                window,
                (box, part) => Surround.InView(grid.Subject, box, 1 / span, -zero / span, part).Over(box),
                grid.Subject.Cache,
                steps.Quiet
            )
        );
    }

    /// <param name="grid">The grid.</param>
    /// <param name="values">See <see cref="ValuesOf"/>.</param>
    /// <param name="inside">See <see cref="InsideOf"/>.</param>
    /// <param name="found">The range, the median and the polarity.</param>
    public static FundusScene SceneOf(
        FundusGrid grid,
        TiledImage<float> values,
        TiledImage<float> inside,
        FundusFindings found
    )
    {
        float median = Math.Max(found.Median, LeastMedian);
        float sign = found.IsDark ? 1 : -1;
        var logarithm = grid.Subject.Stage<float>(grid.Size, Logarithm, isCostly: false);
        double grain = Lighting.GrainOf(grid.Subject.Image.SampleType, found.Range) / SpanOf(found.Range) / median;
        return new(grid, Surround.Filled(grid.Subject, logarithm, inside), inside, (float)grain);

        Patch<float> Logarithm(Box box, Execution execution) =>
            new(
                box,
                new Steps(execution).Change(values.Over(box, execution), inside.Over(box, execution), (value, set) =>
                    set * sign * Vector.Log((Vector.Max(value, default) / median) + Steps.All(BlackLevel))
                )
            );
    }

    private static double SpanOf(ValueRange range) => range.Max - Math.Min(range.Min, 0) is > 0 and var span ? span : 1;
}
