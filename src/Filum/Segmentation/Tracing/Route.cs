using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Some points on a line of one polarity, and the paths from each to the next.</summary>
internal sealed record Route(Anchor[] Anchors, bool IsDark, Leg[] Paths)
{
    /// <summary>The share of its places that are on a line.</summary>
    public double Support => (double)Paths.Sum(leg => leg.Supported) / Paths.Sum(leg => leg.Places.Count);

    /// <inheritdoc cref="Leg.LongestGap"/>
    public float LongestGap => Paths.Select((leg, i) => leg.LongestGap(Anchors[i], Anchors[i + 1])).Max();

    public double Cost => Paths.Sum(Legs.CostOf);

    public static Route Through(Vector3[] points, LineGuide guide, TraceOptions options, Execution execution)
    {
        var (anchors, isDark) = Snapping.Of(guide, points, options, execution);
        var legs = new Leg[anchors.Length - 1];
        ParallelLoop.For(legs.Length, execution with { Progress = null }, i =>
            legs[i] = Legs.Between(
                anchors[i],
                anchors[i + 1],
                guide,
                isDark,
                options.Width is not null,
                execution.CancellationToken
            )
        );
        return new(anchors, isDark, legs);
    }
}
