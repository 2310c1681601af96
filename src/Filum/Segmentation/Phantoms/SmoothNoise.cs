using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// A smooth random function of mean 0 and standard deviation about 1: a quadratic B-spline over a lattice of hashed
/// values. It takes no memory, and any part of it can be computed alone. Positions must be above −2²⁰ cells.
/// </summary>
/// <param name="key">Chooses the function.</param>
/// <param name="cell">The step of the lattice, which is about the size of a bump.</param>
internal readonly struct SmoothNoise(ulong key, float cell)
{
    // Makes up for the variance that the spline takes away along one axis, 11/20.
    private const float Gain = 1.3484f;

    private const double Origin = (1 << 20) + 0.37;

    /// <summary>The value of a function of one variable.</summary>
    public float At(float x) => Along(key, x);

    /// <summary>The value of a function of two variables.</summary>
    public float At(float x, float y)
    {
        var (j, weights) = Locate(y);
        return Vector3.Dot(
            weights,
            new(Along(SplitMix.At(key, j), x), Along(SplitMix.At(key, j + 1), x), Along(SplitMix.At(key, j + 2), x))
        );
    }

    /// <summary>The value of a curve in space or in the xy plane.</summary>
    public Vector3 VectorAt(float t, bool inSpace) =>
        new(Along(SplitMix.At(key, 0), t), Along(SplitMix.At(key, 1), t), inSpace ? Along(SplitMix.At(key, 2), t) : 0);

    /// <summary>
    /// Adds a multiple of a function of two or three variables to a row of values, one unit apart from x on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<float> row, float amplitude, int x, float y, float? z)
    {
        var (j, alongY) = Locate(y);
        var (k, alongZ) = z is null ? (0, Vector3.UnitX) : Locate(z.Value);
        int lines = z is null ? 3 : 9;
        Span<ulong> keys = stackalloc ulong[lines];
        Span<float> shares = stackalloc float[lines];
        for (int line = 0; line < lines; line++)
        {
            keys[line] = SplitMix.At(SplitMix.At(key, k + (ulong)(line / 3)), j + (ulong)(line % 3));
            shares[line] = amplitude * alongY[line % 3] * alongZ[line / 3];
        }

        ulong next = Locate(x).Index;
        var knots = Vector3.Zero;
        for (int i = 0; i < row.Length; i++)
        {
            var (index, weights) = Locate(x + i);
            for (; next < index + 3; next++)
            {
                float knot = 0;
                for (int line = 0; line < keys.Length; line++)
                    knot += shares[line] * Knot(keys[line], next);
                knots = new(knots.Y, knots.Z, knot);
            }

            row[i] += Vector3.Dot(weights, knots);
        }
    }

    /// <summary>A uniform value of variance 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Knot(ulong line, ulong index) => (int)SplitMix.At(line, index) * (1.7320508f / int.MaxValue);

    private float Along(ulong line, float x)
    {
        var (i, weights) = Locate(x);
        return Vector3.Dot(weights, new(Knot(line, i), Knot(line, i + 1), Knot(line, i + 2)));
    }

    /// <summary>The first of the three knots that bear on a position, and their weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (ulong Index, Vector3 Weights) Locate(double position)
    {
        double scaled = (position / cell) + Origin;
        double whole = Math.Floor(scaled);
        float t = (float)(scaled - whole);
        float first = 0.5f * (1 - t) * (1 - t);
        float last = 0.5f * t * t;
        return ((ulong)double.ConvertToIntegerNative<long>(whole), Gain * new Vector3(first, 1 - first - last, last));
    }
}
