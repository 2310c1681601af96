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

    /// <summary>The noise is measured at this many places, up to so many widths away.</summary>
    private const int NoisePlaces = 96;
    private const float NoiseReach = 10;

    /// <summary>Those places, and the direction of the flanks at each.</summary>
    private static readonly Vector3[] Spiral = EachPlace(i => Headings.OnSpiral(i, NoisePlaces, NoiseReach));
    private static readonly Vector3[] SpiralHeadings = EachPlace(i =>
        Headings.All(false)[i % Headings.All(false).Length]
    );

    public float Width => width;

    /// <summary>The distance of the flanks from the middle.</summary>
    public float Flank => FlankOverWidth * width;

    /// <summary>The distance from the middle at which a step is measured.</summary>
    public float StepReach => StepOverWidth * width;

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

    /// <summary>The same for the first so many lanes of some places and headings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<float> Contrast(in Places places, in Places headings, int lanes)
    {
        var (aside, up) = headings.Normals();
        var flank = Vector.Create(Flank);
        var ground = Vector.MaxNative(
            Light(places.Plus(flank, aside), lanes),
            Light(places.Plus(-flank, aside), lanes)
        );
        if (isVolume)
        {
            ground = Vector.MaxNative(ground, Light(places.Plus(flank, up), lanes));
            ground = Vector.MaxNative(ground, Light(places.Plus(-flank, up), lanes));
        }

        var contrast = Light(places, lanes) - ground;
        if (stepShare == 0 || Vector.LessThanOrEqualAll(contrast, default))
            return contrast;
        var reach = Vector.Create(StepReach);
        var step = Vector.Abs(Light(places.Plus(reach, aside), lanes) - Light(places.Plus(-reach, aside), lanes));
        return Vector.MinNative(contrast, Vector.MaxNative(default, contrast - (stepShare * step)));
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Vector3 Heading, float Contrast) Best(Vector3 place)
    {
        (Vector3 Heading, float Contrast) best = (Vector3.UnitX, float.NegativeInfinity);
        var all = Headings.All(isVolume);
        var middle = Places.Of(place);
        var step = Vector.Create(width);
        for (int first = 0; first < all.Length; first += Vector<float>.Count)
        {
            int lanes = Math.Min(Vector<float>.Count, all.Length - first);
            var headings = Places.Of(all.AsSpan(first, lanes));
            var sums =
                Contrast(middle.Plus(-step, headings), headings, lanes)
                + Contrast(middle, headings, lanes)
                + Contrast(middle.Plus(step, headings), headings, lanes);
            for (int lane = 0; lane < lanes; lane++)
                best = sums[lane] / 3 > best.Contrast ? (all[first + lane], sums[lane] / 3) : best;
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
        const float DeviationOverMedian = 1.4826f;
        Span<int> sizes = stackalloc int[Spiral.Length];
        int found = 0;
        for (int first = 0, n = Vector<float>.Count; first < Spiral.Length; first += n)
        {
            var at = Places.Of(place).Plus(new(width), Places.Of(Spiral.AsSpan(first, n)));
            var aside = Places.Of(SpiralHeadings.AsSpan(first, n));
            var flanks = tiles.At(at.Plus(new(Flank), aside), n) + tiles.At(at.Plus(new(-Flank), aside), n);

            // Sizes are in the order of their bits.
            var bits = Vector.AsVectorInt32(Vector.Abs(tiles.At(at, n) - (flanks / 2)));
            for (int lane = 0; lane < n; lane++)
            {
                if (counts(at[lane]))
                    sizes[found++] = bits[lane];
            }
        }

        return DeviationOverMedian * BitConverter.Int32BitsToSingle(MedianOf(sizes[..found]));
    }

    private static Vector3[] EachPlace(Func<int, Vector3> valueOf) =>
        [.. Enumerable.Range(0, NoisePlaces).Select(valueOf)];

    /// <summary>The upper median of numbers that are not negative, bit by bit; 0 of none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MedianOf(ReadOnlySpan<int> values)
    {
        int median = 0;
        for (int bit = 1 << 30; bit > 0 && !values.IsEmpty; bit >>= 1)
        {
            int i = 0;
            var counted = Vector<int>.Zero;
            for (; i <= values.Length - Vector<int>.Count; i += Vector<int>.Count)
                counted -= Vector.LessThan(Vector.Create(values[i..]), Vector.Create(median | bit));
            int below = Vector.Sum(counted);
            for (; i < values.Length; i++)
                below += values[i] < (median | bit) ? 1 : 0;
            median |= below <= values.Length / 2 ? bit : 0;
        }

        return median;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<float> Light(in Places places, int lanes) => sign * tiles.At(places, lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Flanks(Vector3 place, Vector3 normal) =>
        Math.Max(Light(place + (Flank * normal)), Light(place - (Flank * normal)));

    /// <summary>How much the light differs between the two sides of a line.</summary>
    public float StepAt(Vector3 place, Vector3 heading)
    {
        var aside = StepReach * Headings.NormalsOf(heading).Aside;
        return Math.Abs(Light(place + aside) - Light(place - aside));
    }
}
