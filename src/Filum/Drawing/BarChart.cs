using Filum.Measurement;

namespace Filum.Drawing;

/// <summary>What an axis of a chart shows.</summary>
/// <param name="Name">Its column in a table.</param>
/// <param name="Unit">Null for a count.</param>
internal sealed record Quantity(string Name, string? Unit)
{
    public string Title => Unit is null ? Name : $"{Name} ({Unit})";
}

/// <summary>A histogram, ready to be drawn or listed.</summary>
/// <param name="Bin">What the bins are of.</param>
/// <param name="Height">What they hold.</param>
/// <param name="Step">The distance between their centers.</param>
/// <param name="Heights">What each holds.</param>
internal sealed record BarChart(Quantity Bin, Quantity Height, double Step, IReadOnlyList<double> Heights)
{
    /// <summary>A bar reaches this share of a step to either side, which leaves a gap to the next.</summary>
    private const double HalfBar = 0.45;

    /// <summary>So many bins of angles lie between two ticks.</summary>
    private const int BinsInTick = 3;

    /// <summary>The center of the first bin, in steps.</summary>
    public int First { get; private init; }

    /// <summary>Whether the first bin also follows the last.</summary>
    public bool IsCyclic { get; private init; }

    public Axis Across => IsCyclic ? new(BinsInTick * Step, Heights.Count / BinsInTick) : Axis.Covering(End * Step);

    public Axis Up => Axis.Covering(Heights.Max(), leastStep: Height.Unit is null ? 1 : 0);

    private int End => First + Heights.Count;

    public static BarChart Of(NetworkHistogram histogram)
    {
        Quantity bin = histogram.IsCyclic ? new("orientation", "degrees") : new("width", histogram.Unit);
        return new(bin, new("length", histogram.Unit), histogram.Step, histogram.Lengths)
        {
            IsCyclic = histogram.IsCyclic,
        };
    }

    public static BarChart Of(ShollProfile profile) =>
        new(
            new("radius", profile.Unit),
            new("crossings", null),
            profile.Step,
            [.. profile.Crossings.Select(count => (double)count)]
        )
        {
            First = 1,
        };

    /// <summary>The bars in the units of the axes. The first bin of a cycle shows half at each end.</summary>
    public IEnumerable<(double From, double To, double Height)> Bars()
    {
        for (int bin = First; bin < End + (IsCyclic ? 1 : 0); bin++)
        {
            double height = Heights[(bin - First) % Heights.Count];
            yield return (Math.Max(0, bin - HalfBar) * Step, Math.Min(End, bin + HalfBar) * Step, height);
        }
    }
}
