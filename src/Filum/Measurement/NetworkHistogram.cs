using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// How the length of a <see cref="Network"/> is shared among the values of something that varies along its branches.
/// </summary>
public sealed class NetworkHistogram
{
    /// <summary>More bins of widths are too many to read, and fewer too coarse.</summary>
    private const int MostBins = 60;
    private const int LeastBins = 10;

    /// <summary>In bins. Grids give many values just between two; all go up, however a file has rounded them.</summary>
    private const double Rounding = 1e-6;

    private NetworkHistogram(double step, double[] lengths, bool isCyclic, string unit)
    {
        Unit = unit;
        Step = step;
        Lengths = lengths;
        IsCyclic = isCyclic;
    }

    /// <summary>Bin i holds the values nearest to i times this.</summary>
    public double Step { get; }

    /// <summary>The length of centerline in each bin.</summary>
    public IReadOnlyList<double> Lengths { get; }

    /// <summary>Whether the first bin also follows the last, as with angles.</summary>
    public bool IsCyclic { get; }

    /// <summary>That of the lengths, in words.</summary>
    internal string Unit { get; }

    /// <summary>
    /// By the local width, in steps of one pixel along x, doubled until there are at most about 60 bins. For a tracing
    /// that is on no image's grid, the step is also halved until there are 10.
    /// </summary>
    public static NetworkHistogram OfWidths(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        double widest = network.Branches.Select(branch => branch.MaxWidth).DefaultIfEmpty(0).Max();
        double step = network.Geometry.Spacing.X;
        while (widest > MostBins * step)
            step *= 2;
        while (!network.HasGrid && widest > 0 && widest < LeastBins * step)
            step /= 2;
        return Of(network, step, BinOf(widest, step) + 1, isCyclic: false, (branch, i, step) =>
            ((branch.Widths[i - 1] + branch.Widths[i]) / 2, step.Length)
        );
    }

    /// <summary>
    /// By the local direction, in steps of 10 degrees: the first bin reaches from 175 round to 5. A volume's directions
    /// and lengths are as seen along z.
    /// </summary>
    public static NetworkHistogram OfOrientations(Network network)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        return Of(network, 10, 18, isCyclic: true, (_, _, step) =>
            (step.Angles().Orientation, double.Hypot(step.X, step.Y))
        );
    }

    private static int BinOf(double value, double step) => (int)((value / step) + 0.5 + Rounding);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static NetworkHistogram Of(
        Network network,
        double size,
        int bins,
        bool isCyclic,
        Func<Branch, int, Vec, (double Value, double Length)> measure
    )
    {
        double[] lengths = new double[bins];
        foreach (var branch in network.Branches)
        {
            for (int i = 1; i < branch.Points.Count; i++)
            {
                var (value, length) = measure(branch, i, network.Between(branch.Points[i - 1], branch.Points[i]));
                lengths[BinOf(value, size) % bins] += length * network.Geometry.Spacing.X;
            }
        }

        return new(size, lengths, isCyclic, network.Unit);
    }
}
