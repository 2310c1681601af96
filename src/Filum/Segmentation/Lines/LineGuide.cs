using System.Collections.Concurrent;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// An image that lines are followed in, with a <see cref="LineProbe"/> for each half octave of width.
/// </summary>
/// <param name="image">The image.</param>
/// <param name="stepShare">See <see cref="Following.OfStep"/>.</param>
internal sealed class LineGuide(Image image, double stepShare = 0)
{
    /// <summary>No line looks thinner in an image.</summary>
    private const float LeastWidth = 2;

    private const double SigmaOverWidth = 0.32;

    private readonly ConcurrentDictionary<int, SmoothedTiles> tiles = [];

    public ImageSize Size => image.Size;

    public LineProbe ProbeFor(double width, bool isDark)
    {
        int rung = (int)Math.Round(2 * Math.Log2(Math.Max(1, width / LeastWidth)));
        float own = LeastWidth * MathF.Pow(2, rung / 2f);
        return new(
            tiles.GetOrAdd(rung, _ => new(image, SigmaOverWidth * own)),
            own,
            isDark ? -1 : 1,
            image.Size.IsVolume,
            (float)stepShare
        );
    }
}
