using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Drawing;

/// <summary>Pictures of a measured network.</summary>
internal static class NetworkPictures
{
    private const int LeastSide = 1000;
    private const int MostZoom = 8;
    private const double LeastPen = 1.5;

    /// <summary>The picture of a source with a longer side is reduced, until it has at most the other.</summary>
    private const int LongestSide = 8192;
    private const int ReducedSide = 4096;

    /// <summary>The mask's shadow, that as a mask and in gray, and three colors.</summary>
    private const int BytesPerPixel = 6;

    /// <summary>Of Okabe and Ito's palette, those that show on dark gray.</summary>
    private static readonly Rgb[] Colors =
    [
        Rgb.Mark,
        Rgb.SecondMark,
        new(0, 190, 140),
        new(240, 228, 66),
        new(224, 131, 187),
    ];

    private static readonly Rgb Gray = new(80, 80, 80);
    private static readonly Rgb Junction = new(255, 255, 255);
    private static readonly Rgb End = new(255, 70, 30);

    /// <summary>
    /// The centerlines in colors over the mask in gray, with junctions as white dots, and ends and spots as red ones. A
    /// volume is seen along z, and a small mask is enlarged by a whole factor.
    /// </summary>
    public static MultichannelImage Overlay(Image mask, Network network)
    {
        ArgumentNullException.ThrowIfNull(mask);
        ArgumentNullException.ThrowIfNull(network);
        if (mask.Size != network.Geometry.Size)
        {
            throw new ArgumentException(
                $"The mask is {mask.Size}, and the network {network.Geometry.Size}.",
                nameof(mask)
            );
        }
        return Over(mask.Size.IsVolume ? mask.ToMask().MaxProjection() : mask.ToMask(), network, reduction: 1);
    }

    /// <summary>
    /// The same for a mask that may be larger than memory. One of over 8,192 pixels a side is reduced by a whole
    /// factor.
    /// </summary>
    public static MultichannelImage Overlay(ImageSource mask, Network network, Execution execution)
    {
        if (mask.Size != network.Geometry.Size)
        {
            throw new ArgumentException(
                $"The mask is {mask.Size}, and the network {network.Geometry.Size}.",
                nameof(mask)
            );
        }
        int side = Math.Max(mask.Size.Width, mask.Size.Height);
        int reduction = side > LongestSide ? ParallelLoop.Blocks(side, ReducedSide) : 1;
        var size = new ImageSize(
            ParallelLoop.Blocks(mask.Size.Width, reduction),
            ParallelLoop.Blocks(mask.Size.Height, reduction)
        );
        var room = network.Source?.Room ?? new(TileRoom.Unlimited, execution.MaxThreads);
        room.Require((double)BytesPerPixel * size.Count);
        var spacing = mask.Geometry.Spacing;
        var reduced = new Spacing(spacing.X * reduction, spacing.Y * reduction, spacing.Z, spacing.Unit);
        var shadow = new Image<byte>(
            reduction == 1 ? mask.Geometry with { Size = size } : mask.Geometry.Resampled(size, reduced)
        );
        var packed = MaskReading.ObjectsOf(mask, null, areLabels: false, room, execution)[0].Mask;
        packed.Visit(packed.Bounds, run =>
            shadow
                .Row(run.Y / reduction)[(run.Start / reduction)..(((run.End - 1) / reduction) + 1)]
                .Fill(byte.MaxValue)
        );
        return Over(shadow, network, reduction);
    }

    /// <summary>The same with no mask: the branches are drawn in gray at their widths, and fill the picture.</summary>
    public static MultichannelImage Overlay(Network network)
    {
        var places = network
            .Branches.SelectMany(branch => branch.Points)
            .Concat(network.Nodes.Select(node => node.Position))
            .DefaultIfEmpty()
            .Select(network.Metric.Place)
            .ToList();
        var blobs = network.Nodes.Where(node => node.Kind is NodeKind.Spot or NodeKind.Root).ToList();
        var widths = network.Branches.Select(branch => branch.MaxWidth).Concat(blobs.Select(node => 2 * node.Radius));
        double margin = widths.Append(network.Resolution).Max();
        double left = places.Min(place => place.X) - margin;
        double top = places.Min(place => place.Y) - margin;
        double width = places.Max(place => place.X) + margin - left;
        double height = places.Max(place => place.Y) + margin - top;
        double scale = LeastSide / Math.Max(width, height);
        var canvas = new Canvas(new Geometry(new((int)Math.Ceiling(scale * width), (int)Math.Ceiling(scale * height))));
        foreach (var node in blobs)
            canvas.Stroke([OnCanvas(node.Position)], 2 * scale * node.Radius, Gray);
        foreach (var branch in network.Branches)
        {
            for (int i = 1; i < branch.Points.Count; i++)
            {
                double pen = scale * (branch.Widths[i - 1] + branch.Widths[i]) / 2;
                canvas.Stroke([OnCanvas(branch.Points[i - 1]), OnCanvas(branch.Points[i])], pen, Gray);
            }
        }

        Draw(canvas, network, LeastPen, OnCanvas);
        return canvas.Picture;

        (double, double) OnCanvas(Position position)
        {
            var place = network.Metric.Place(position);
            return (scale * (place.X - left), scale * (place.Y - top));
        }
    }

    /// <summary>Draws over a 2D mask, each of whose pixels stands for some of the network's along each axis.</summary>
    private static MultichannelImage Over(Image shadow, Network network, int reduction)
    {
        int side = Math.Max(shadow.Width, shadow.Height);
        int zoom = Math.Min(MostZoom, ParallelLoop.Blocks(LeastSide, side));
        double scale = (double)zoom / reduction;
        double pen = reduction > 1 ? LeastPen : Math.Clamp(side / 1200.0, LeastPen, 3);
        var canvas = Canvas.Over(shadow, white: 80, zoom);
        Draw(canvas, network, pen, OnCanvas);
        return canvas.Picture;

        (double, double) OnCanvas(Position position) =>
            (((position.X + 0.5) * scale) - 0.5, ((position.Y + 0.5) * scale) - 0.5);
    }

    private static void Draw(Canvas canvas, Network network, double pen, Func<Position, (double, double)> onCanvas)
    {
        foreach (var branch in network.Branches)
            canvas.Stroke([.. branch.Points.Select(onCanvas)], pen, Colors[branch.Index % Colors.Length]);
        foreach (var node in network.Nodes.Where(node => node.Kind != NodeKind.Ring))
        {
            canvas.Stroke(
                [onCanvas(node.Position)],
                2.5 * pen,
                node.Kind is NodeKind.Junction or NodeKind.Root ? Junction : End
            );
        }
    }
}
