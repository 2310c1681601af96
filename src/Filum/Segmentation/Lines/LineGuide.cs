using System.Collections.Concurrent;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// An image that lines are followed in, with a <see cref="LineProbe"/> for each half octave of width.
/// </summary>
/// <param name="image">The image.</param>
/// <param name="stepShare">See <see cref="Following.OfStep"/>.</param>
/// <param name="room">The smoothed image takes a part of it.</param>
internal sealed class LineGuide(ImageSource image, double stepShare, TileRoom room)
{
    /// <summary>That part, and the most that is worth keeping.</summary>
    private const double ShareOfRoom = 0.3;
    private const double MostBytes = 512 << 20;

    /// <summary>No line looks thinner in an image.</summary>
    private const float LeastWidth = 2;

    private const double SigmaOverWidth = 0.32;

    private readonly ConcurrentDictionary<int, SmoothedTiles> tiles = [];
    private readonly Lock forgetting = new();
    private long bytes;

    public LineGuide(Image image, double stepShare = 0)
        : this(ImageSource.Of(image), stepShare, TileRoom.Unlimited) { }

    public ImageSize Size => image.Size;

    public LineProbe ProbeFor(double width, bool isDark)
    {
        int rung = (int)Math.Round(2 * Math.Log2(Math.Max(1, width / LeastWidth)));
        float own = LeastWidth * MathF.Pow(2, rung / 2f);
        return new(
            tiles.GetOrAdd(rung, _ => new(image, SigmaOverWidth * own, Count)),
            own,
            isDark ? -1 : 1,
            image.Size.IsVolume,
            (float)stepShare
        );
    }

    /// <summary>Lines are followed region by region, so when the room is full, few of its tiles are still needed.</summary>
    private void Count(int added)
    {
        lock (forgetting)
        {
            bytes += added;
            if (bytes < Math.Min(MostBytes, ShareOfRoom * room.Bytes))
                return;
            bytes = 0;
            foreach (var smoothed in tiles.Values)
                smoothed.Forget();
            GC.Collect();
        }
    }
}
