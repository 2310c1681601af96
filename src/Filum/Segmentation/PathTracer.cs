using System.Numerics;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>What <see cref="PathTracer.Trace"/> can be told.</summary>
public sealed record TraceOptions
{
    /// <summary>Whether the line is bright or dark. By default that is found at the points.</summary>
    public Polarity Polarity { get; init; }

    /// <summary>About its width, in pixels. By default it is found at each point.</summary>
    public double? Width { get; init; }
}

/// <summary>A centerline through some points.</summary>
public sealed record TraceResult
{
    internal TraceResult(Network network, IReadOnlyList<Position> points)
    {
        Network = network;
        Points = points;
    }

    /// <summary>It, as one branch from the first point to the last, with widths in the units of the spacing.</summary>
    public Network Network { get; }

    /// <summary>The points, as they were snapped to the line.</summary>
    public IReadOnlyList<Position> Points { get; }

    /// <summary>Whether a bright or a dark line was followed.</summary>
    public Polarity Polarity { get; internal init; }

    /// <summary>The share of its length on which the image shows a line, from 0 to 1.</summary>
    public double Support { get; internal init; }

    /// <summary>
    /// The length in pixels of its longest stretch through plain background, where it may have cut across to another
    /// line. It is 0 if there is none of about two widths or more.
    /// </summary>
    public double LongestGap { get; internal init; }

    /// <summary>The samples within half of its width, as 255 on 0.</summary>
    public Image<byte> Mask() => Painting.Tubes(Network);
}

/// <summary>Finds the centerline of a thin structure between points on it, in 2D or 3D.</summary>
public static class PathTracer
{
    /// <summary>With less support than this, the other polarity is tried, and taken if it has so much more.</summary>
    private const double DoubtedSupport = 0.8;
    private const double DecisiveSupport = 0.15;

    /// <summary>
    /// Snaps each point to the nearest ridge, and joins each to the next by the cheapest path under a cost of contrast
    /// and curvature. Only samples near the search are read, so the time does not grow with the image.
    /// </summary>
    /// <param name="image">An image or a volume. The samples that are read must be finite.</param>
    /// <param name="points">Two or more positions in it, in pixels.</param>
    /// <param name="options">The polarity and the width.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static TraceResult Trace(
        Image image,
        IReadOnlyList<Position> points,
        TraceOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(points);
        options ??= new();
        Check(image.Size, points, options);
        var guide = new LineGuide(image);
        Vector3[] given = [.. points.Select(at => new Vector3((float)at.X, (float)at.Y, (float)at.Z))];
        var route = Route.Through(given, guide, options, execution);
        if (options.Polarity == Polarity.Auto && route.Support < DoubtedSupport && !image.Size.IsVolume)
        {
            var opposite = options with { Polarity = route.IsDark ? Polarity.Bright : Polarity.Dark };
            var other = Route.Through(given, guide, opposite, execution);
            route = other.Support > route.Support + DecisiveSupport && other.Cost < route.Cost ? other : route;
        }

        var (anchors, isDark, legs) = route;
        var (places, widths) = new Centering(guide, isDark, Metric.Of(image.Geometry)).Of(legs);

        execution.Report(1);

        var builder = new NetworkBuilder(image.Geometry);
        Position[] line = Array.ConvertAll(places, PositionOf);
        builder.AddBranch(builder.AddNode(line[0], widths[0]), builder.AddNode(line[^1], widths[^1]), line, widths);
        var draft = NetworkDraft.Of(builder.Build());
        draft.StatedRoot = line[0];
        return new(draft.ToNetwork(), Array.ConvertAll(anchors, anchor => PositionOf(anchor.Place)))
        {
            Polarity = isDark ? Polarity.Dark : Polarity.Bright,
            Support = route.Support,
            LongestGap = route.LongestGap,
        };

        Position PositionOf(Vector3 place) =>
            new(Within(place.X, image.Width), Within(place.Y, image.Height), Within(place.Z, image.Depth));

        static double Within(float at, int length) => Math.Round(Math.Clamp(at, 0, length - 1.0), 3);
    }

    private static void Check(ImageSize size, IReadOnlyList<Position> points, TraceOptions options)
    {
        if (points.Distinct().Count() < 2)
            throw new ArgumentException("A path needs two points that are apart.", nameof(points));
        foreach (var point in points)
        {
            var (x, y, z) = Painting.SampleAt(point);
            if (!double.IsFinite(point.X + point.Y + point.Z) || !size.Contains(x, y, z))
                throw new ArgumentException($"{point} is outside the {size} image.", nameof(points));
        }

        if (!Enum.IsDefined(options.Polarity))
            throw new ArgumentException("Give one of the named values as the polarity.", nameof(options));
        if (options.Width is not (null or (>= SegmentationOptions.LeastWidth and <= SegmentationOptions.GreatestWidth)))
        {
            throw new ArgumentException(
                $"The width must be from {SegmentationOptions.LeastWidth} to {SegmentationOptions.GreatestWidth}, not {options.Width}.",
                nameof(options)
            );
        }
    }
}
