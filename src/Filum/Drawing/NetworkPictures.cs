using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Drawing;

/// <summary>Pictures of a measured network.</summary>
internal static class NetworkPictures
{
    private const int LeastSide = 1000;
    private const int MostZoom = 8;

    /// <summary>Of Okabe and Ito's palette, those that show on dark gray.</summary>
    private static readonly Rgb[] Colors =
    [
        Rgb.Mark,
        Rgb.SecondMark,
        new(0, 190, 140),
        new(240, 228, 66),
        new(224, 131, 187),
    ];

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
        int side = Math.Max(mask.Width, mask.Height);
        int zoom = Math.Min(MostZoom, ParallelLoop.Blocks(LeastSide, side));
        double pen = Math.Clamp(side / 1200.0, 1.5, 3);
        var canvas = Canvas.Over(mask.Size.IsVolume ? mask.ToMask().MaxProjection() : mask.ToMask(), white: 80, zoom);
        foreach (var branch in network.Branches)
            canvas.Stroke([.. branch.Points.Select(OnCanvas)], pen, Colors[branch.Index % Colors.Length]);
        foreach (var node in network.Nodes.Where(node => node.Kind != NodeKind.Ring))
            canvas.Stroke([OnCanvas(node.Position)], 2.5 * pen, node.Kind == NodeKind.Junction ? Junction : End);
        return canvas.Picture;

        (double, double) OnCanvas(Position position) =>
            (((position.X + 0.5) * zoom) - 0.5, ((position.Y + 0.5) * zoom) - 0.5);
    }
}
