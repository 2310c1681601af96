using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Segmentation;

/// <summary>Reads how well an image supports a line of one width, at any place and heading.</summary>
/// <param name="tiles">The image, smoothed for that width.</param>
/// <param name="width">The width, in samples.</param>
/// <param name="sign">1 for bright lines, and -1 for dark ones.</param>
/// <param name="isVolume">Whether a line has flanks above and below too.</param>
/// <param name="stepShare">See <see cref="Following.OfStep"/>.</param>
internal sealed class LineProbe(SmoothedTiles tiles, float width, float sign, bool isVolume, float stepShare)
{
    /// <summary>The flanks lie this many widths from the middle.</summary>
    private const float FlankOverWidth = 1.1f;

    /// <summary>A step is measured this many widths to each side, since an edge is blurred too.</summary>
    private const float StepOverWidth = 2.2f;

    public float Width => width;

    /// <summary>The distance of the flanks from the middle.</summary>
    public float Flank => FlankOverWidth * width;

    /// <summary>The smoothed value, with the sign that makes lines bright.</summary>
    public float Light(Vector3 place) => sign * tiles.At(place);

    /// <summary>
    /// How far a place stands above its brightest flank, so that neither a step nor the side of a tube is a line.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Contrast(Vector3 place, Vector3 heading)
    {
        float contrast = Light(place) - Ground(place, heading);
        return contrast > 0 && stepShare > 0 ? Math.Max(0, contrast - (stepShare * StepAt(place, heading))) : contrast;
    }

    /// <summary>The light of the brightest flank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Ground(Vector3 place, Vector3 heading)
    {
        var (aside, up) = Headings.NormalsOf(heading);
        float flanks = Flanks(place, aside);
        return isVolume ? Math.Max(flanks, Flanks(place, up)) : flanks;
    }

    /// <summary>
    /// The same in 2D, but against the lowest flanks beside the place, ahead of it and behind it. So a line keeps its
    /// contrast where another crosses it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float ContrastThroughCrossings(Vector3 place, Vector3 heading)
    {
        const float Reach = 1.6f;
        if (isVolume)
            return Contrast(place, heading);
        var aside = new Vector3(-heading.Y, heading.X, 0);
        var ahead = Reach * width * heading;
        return Light(place)
            - Math.Min(Flanks(place, aside), Math.Max(Flanks(place + ahead, aside), Flanks(place - ahead, aside)));
    }

    /// <summary>The mean contrast over a straight stretch, a width to each side of a place.</summary>
    public float ContrastAlong(Vector3 place, Vector3 heading) =>
        (
            Contrast(place - (width * heading), heading)
            + Contrast(place, heading)
            + Contrast(place + (width * heading), heading)
        ) / 3;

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
    /// The deviation of the contrast around a place, from its median size at places and headings that go round a
    /// spiral. Lines cover few of those that count, so it is that of the noise and the texture.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float NoiseAround(Vector3 place, Func<Vector3, bool> counts)
    {
        const int Count = 96;
        const float Reach = 10;

        const float DeviationOverMedian = 1.4826f;
        Span<float> sizes = stackalloc float[Count];
        var headings = Headings.All(isVolume: false);
        int found = 0;
        for (int i = 0; i < Count; i++)
        {
            var at = place + Headings.OnSpiral(i, Count, Reach * width);
            var aside = Flank * headings[i % headings.Length];
            if (counts(at))
                sizes[found++] = Math.Abs(tiles.At(at) - ((tiles.At(at + aside) + tiles.At(at - aside)) / 2));
        }

        sizes[..found].Sort();
        return DeviationOverMedian * sizes[found / 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Flanks(Vector3 place, Vector3 normal) =>
        Math.Max(Light(place + (Flank * normal)), Light(place - (Flank * normal)));

    private float StepAt(Vector3 place, Vector3 heading)
    {
        var aside = StepOverWidth * width * Headings.NormalsOf(heading).Aside;
        return Math.Abs(Light(place + aside) - Light(place - aside));
    }
}
