using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Reads how well an image supports a line of one width, at any place and heading.</summary>
/// <param name="tiles">The image, smoothed for that width.</param>
/// <param name="width">The width, in samples.</param>
/// <param name="sign">1 for bright lines, and -1 for dark ones.</param>
/// <param name="isVolume">Whether a line has flanks above and below too.</param>
internal sealed class LineProbe(SmoothedTiles tiles, float width, float sign, bool isVolume)
{
    /// <summary>The flanks lie this many widths from the middle.</summary>
    public static float FlankOverWidth = 1.1f;

    /// <summary>
    /// From 0, where the middle is compared with the mean of its flanks, to 1, where it is with the brighter one. The first has the least noise, and the second takes no step for a line.
    /// </summary>
    public static float Sidedness = 0.7f;

    public float Width => width;

    public bool IsVolume => isVolume;

    /// <summary>The smoothed value, with the sign that makes lines bright.</summary>
    public float Light(Vector3 place) => sign * tiles.At(place);

    /// <summary>How far a place stands above its flanks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Contrast(Vector3 place, Vector3 heading)
    {
        var (aside, up) = Headings.NormalsOf(heading);
        float flanks = Flanks(place, aside);
        return Light(place) - (isVolume ? (flanks + Flanks(place, up)) / 2 : flanks);
    }

    /// <summary>The mean contrast over a straight stretch, a width to each side of a place.</summary>
    public float ContrastAlong(Vector3 place, Vector3 heading) =>
        (Contrast(place - (width * heading), heading) + Contrast(place, heading) + Contrast(place + (width * heading), heading)) / 3;

    /// <summary>The heading in which <see cref="ContrastAlong"/> is greatest, and that contrast.</summary>
    public (Vector3 Heading, float Contrast) Best(Vector3 place)
    {
        (Vector3 Heading, float Contrast) best = (Vector3.UnitX, float.NegativeInfinity);
        foreach (var heading in Headings.All(isVolume))
        {
            float contrast = ContrastAlong(place, heading);
            best = contrast > best.Contrast ? (heading, contrast) : best;
        }

        return best;
    }

    /// <summary>
    /// The deviation of the contrast around a place, from its median size at places and headings that go round a spiral. Lines cover few of them, so it is that of the noise and the texture.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float NoiseAround(Vector3 place)
    {
        const int Count = 96;
        const float Reach = 10;
        const float GoldenAngle = 2.399963f;
        const float DeviationOverMedian = 1.4826f;
        Span<float> sizes = stackalloc float[Count];
        var headings = Headings.All(isVolume: false);
        for (int i = 0; i < Count; i++)
        {
            var (sin, cos) = MathF.SinCos(i * GoldenAngle);
            float radius = Reach * width * MathF.Sqrt((i + 1f) / Count);
            var at = place + new Vector3(radius * cos, radius * sin, 0);
            var aside = FlankOverWidth * width * headings[i % headings.Length];
            sizes[i] = Math.Abs(tiles.At(at) - ((tiles.At(at + aside) + tiles.At(at - aside)) / 2));
        }

        sizes.Sort();
        return DeviationOverMedian * sizes[Count / 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Flanks(Vector3 place, Vector3 normal)
    {
        float one = Light(place + (FlankOverWidth * width * normal));
        float other = Light(place - (FlankOverWidth * width * normal));
        return (one + other + (Sidedness * Math.Abs(one - other))) / 2;
    }
}

/// <summary>An image that lines are followed in, with a <see cref="LineProbe"/> for each half octave of width.</summary>
internal sealed class LineGuide(Image image)
{
    /// <summary>No line looks thinner in an image.</summary>
    public const float LeastWidth = 2;

    public static double SigmaOverWidth = 0.32;

    private readonly ConcurrentDictionary<int, SmoothedTiles> tiles = [];

    public ImageSize Size => image.Size;

    public LineProbe ProbeFor(double width, bool isDark)
    {
        int rung = (int)Math.Round(2 * Math.Log2(Math.Max(1, width / LeastWidth)));
        float own = LeastWidth * MathF.Pow(2, rung / 2f);
        return new(tiles.GetOrAdd(rung, _ => new(image, SigmaOverWidth * own)), own, isDark ? -1 : 1, image.Size.IsVolume);
    }
}
