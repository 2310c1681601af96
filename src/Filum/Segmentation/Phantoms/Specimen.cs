using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A point on the axis of a structure, with its width and its contrast, which is about 1 as a rule.</summary>
internal readonly record struct Knot(Vector3 Position, float Width, float Contrast);

/// <summary>
/// The structures and blobs of a phantom before they are lit, and their truth. Positions are physical, in units of the
/// spacing along x, with the first sample at the origin. What falls outside the image is left out.
/// </summary>
internal sealed class Specimen
{
    /// <summary>What <see cref="Signal"/> holds for a contrast of 1.</summary>
    public const float Unit = 4096;

    private readonly byte[] _truth;
    private readonly Vector3 _last;

    /// <summary>Makes an empty specimen.</summary>
    public Specimen(Geometry geometry)
    {
        var (size, spacing) = geometry;
        Size = size;
        Pitch = new(1, (float)(spacing.Y / spacing.X), size.IsVolume ? (float)(spacing.Z / spacing.X) : 1);
        _last = new(size.Width - 1, size.Height - 1, size.Depth - 1);
        _truth = new byte[size.Count];
        Signal = new short[size.Count];
        Truth = new(_truth, geometry);
    }

    /// <summary>The number of samples along each axis.</summary>
    public ImageSize Size { get; }

    /// <summary>Whether there is more than one slice.</summary>
    public bool IsVolume => Size.IsVolume;

    /// <summary>The distance between samples along each axis.</summary>
    public Vector3 Pitch { get; }

    /// <summary>The position of the last sample.</summary>
    public Vector3 Extent => _last * Pitch;

    /// <summary>
    /// The contrast at each sample; negative in blobs of the polarity that the structures do not have.
    /// </summary>
    public short[] Signal { get; }

    /// <summary>255 inside the structures.</summary>
    public Image<byte> Truth { get; }

    /// <summary>How many samples are inside the structures.</summary>
    public int Marked { get; private set; }

    /// <summary>The mean of <see cref="Signal"/> over the truth, or <see cref="Unit"/> if that is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float MeanSignal()
    {
        long sum = 0;
        for (int i = 0; i < _truth.Length; i++)
            sum += Signal[i] * (_truth[i] & 1);
        return sum > 0 ? (float)sum / Marked : Unit;
    }

    /// <summary>Whether a position is no farther than a margin outside the image.</summary>
    public bool IsNear(Vector3 position, float margin) =>
        Vector3.DistanceSquared(position, Vector3.Clamp(position, Vector3.Zero, Extent)) <= margin * margin;

    /// <summary>Whether the sample nearest to a position is inside a structure.</summary>
    public bool IsMarked(Vector3 position) => Nearest(position) is >= 0 and int index && _truth[index] != 0;

    /// <summary>Draws structures through random points until they hold a fraction of the samples.</summary>
    public void Fill(double density, SplitMix random, Execution execution, Action<Vector3> drawThrough)
    {
        double goal = density * Size.Count;
        for (int drawn = 0; Marked < goal && drawn < goal; drawn++)
        {
            execution.Report(Marked / goal);

            // The first is central, lest a small image get only a clipped corner.
            drawThrough(drawn == 0 ? (Extent / 3) + random.Within(Extent / 3) : random.Within(Extent));
        }
    }

    /// <summary>
    /// Draws a piece of a structure: a cone with round ends, whose width is that at half its contrast.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Stroke(Knot from, Knot to)
    {
        float widest = Math.Max(from.Width, to.Width) / 2;
        var blur = Vector3.Max(Pitch, new(Math.Max(1, 0.55f * widest)));
        var reach = blur + new Vector3(widest);
        var (low, high) = Box(
            Vector3.Min(from.Position, to.Position) - reach,
            Vector3.Max(from.Position, to.Position) + reach
        );
        if (low.X > high.X || low.Y > high.Y || low.Z > high.Z)
            return;

        var axis = to.Position - from.Position;
        var projector = axis / Math.Max(axis.LengthSquared(), 1e-6f);
        var inverseReach = Vector3.One / reach;
        for (int z = low.Z; z <= high.Z; z++)
        {
            for (int y = low.Y; y <= high.Y; y++)
            {
                for (int x = low.X; x <= high.X; x++)
                {
                    var offset = (new Vector3(x, y, z) * Pitch) - from.Position;
                    float t = float.ClampNative(Vector3.Dot(offset, projector), 0, 1);
                    offset -= t * axis;
                    if ((offset * inverseReach).LengthSquared() >= 1)
                        continue;
                    float distance = offset.Length();
                    float radius = float.Lerp(from.Width, to.Width, t) / 2;
                    float edge = distance > 1e-3f ? (offset * blur).Length() / distance : blur.X;
                    float cover = Step((radius - distance) / edge) - Step((-radius - distance) / edge);
                    Raise(Index(x, y, z), cover * float.Lerp(from.Contrast, to.Contrast, t), distance <= radius);
                }
            }
        }

        // A structure thinner than the spacing can pass between samples. Those nearest to its axis keep it connected.
        int steps = 1 + (int)(1.5f * (axis / Pitch).Length());
        for (int step = 0; step <= steps; step++)
        {
            if (Nearest(Vector3.Lerp(from.Position, to.Position, (float)step / steps)) is >= 0 and int index)
                Raise(index, Math.Min(from.Contrast, to.Contrast) / 2, inside: true);
        }
    }

    /// <summary>Draws a ball that is not in the truth, unless it would touch a structure.</summary>
    /// <param name="center">Its center.</param>
    /// <param name="radius">Its radius at half its contrast.</param>
    /// <param name="softness">Half the width of its edge, as a fraction of the radius.</param>
    /// <param name="contrast">Its contrast; negative for the polarity that the structures do not have.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Blob(Vector3 center, float radius, float softness, float contrast)
    {
        float edge = Math.Max(1, softness * radius);
        var (low, high) = Box(center - new Vector3(radius + edge), center + new Vector3(radius + edge));
        for (int pass = 0; pass < 2; pass++)
        {
            for (int z = low.Z; z <= high.Z; z++)
            {
                for (int y = low.Y; y <= high.Y; y++)
                {
                    for (int x = low.X; x <= high.X; x++)
                    {
                        int index = Index(x, y, z);
                        float cover = Step((radius - Vector3.Distance(new Vector3(x, y, z) * Pitch, center)) / edge);
                        if (pass == 0 && cover > 0.15f && _truth[index] != 0)
                            return;
                        if (pass == 1 && Math.Abs(cover * contrast * Unit) > Math.Abs(Signal[index]))
                            Signal[index] = (short)(cover * contrast * Unit);
                    }
                }
            }
        }
    }

    /// <summary>Rises smoothly from 0 at −1 to 1 at 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Step(float t)
    {
        t = float.ClampNative(t, -1, 1);
        return 0.5f + (t * (0.75f - (0.25f * t * t)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Raise(int index, float contrast, bool inside)
    {
        Signal[index] = Math.Max(Signal[index], (short)(contrast * Unit));
        if (inside && _truth[index] == 0)
        {
            _truth[index] = byte.MaxValue;
            Marked++;
        }
    }

    private int Index(int x, int y, int z) => (((z * Size.Height) + y) * Size.Width) + x;

    /// <summary>The index of the sample nearest to a position, or −1 outside the image.</summary>
    private int Nearest(Vector3 position)
    {
        var (x, y, z) = Whole(Vector3.Round(position / Pitch));
        return Size.Contains(x, y, z) ? Index(x, y, z) : -1;
    }

    /// <summary>The first and the last sample between two corners.</summary>
    private ((int X, int Y, int Z) Low, (int X, int Y, int Z) High) Box(Vector3 low, Vector3 high)
    {
        low = low / Pitch;
        high = high / Pitch;
        return (
            (First(low.X), First(low.Y), First(low.Z)),
            (Last(high.X, Size.Width), Last(high.Y, Size.Height), Last(high.Z, Size.Depth))
        );

        static int First(float position) => Math.Max(0, (int)MathF.Ceiling(position));
        static int Last(float position, int count) => Math.Min(count - 1, (int)MathF.Floor(position));
    }

    private static (int X, int Y, int Z) Whole(Vector3 position) => ((int)position.X, (int)position.Y, (int)position.Z);
}
