using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// Conversions between runs of samples and doubles. Memory bounds them, so they use <see cref="Vector{T}"/> whatever
/// the chosen width, and give the same values as their scalar ends.
/// </summary>
internal static class Rows
{
    /// <summary>Reads the samples from an index on.</summary>
    public static void ToDouble(Image image, int start, Span<double> target)
    {
        switch (image)
        {
            case Image<byte> bytes:
                ToDouble<byte>(bytes.Samples.Slice(start, target.Length), target);
                break;
            case Image<ushort> words:
                ToDouble<ushort>(words.Samples.Slice(start, target.Length), target);
                break;
            case Image<short> words:
                ToDouble<short>(words.Samples.Slice(start, target.Length), target);
                break;
            default:
                ToDouble<float>(((Image<float>)image).Samples.Slice(start, target.Length), target);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToDouble<T>(ReadOnlySpan<T> source, Span<double> target)
        where T : unmanaged, INumber<T>
    {
        int i = 0;
        for (; i <= source.Length - Vector<T>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(FirstAsFloats(Vector.Create(source[i..])), out var lower, out var upper);
            lower.CopyTo(target[i..]);
            upper.CopyTo(target[(i + Vector<double>.Count)..]);
        }

        for (; i < source.Length; i++)
            target[i] = double.CreateTruncating(source[i]);
    }

    /// <summary>Stores value · scale + offset as <see cref="Sample.Nearest{T}"/> would.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromDouble<T>(ReadOnlySpan<double> source, Span<T> target, double scale, double offset)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        int i = 0;
        int n = Vector<double>.Count;

        // A whole vector is stored each time, of which the next store overwrites all but the first 2n lanes.
        for (; i <= source.Length - Vector<T>.Count; i += 2 * n)
        {
            Vector<double> lower = (Vector.Create(source[i..]) * scale) + Vector.Create(offset);
            Vector<double> upper = (Vector.Create(source[(i + n)..]) * scale) + Vector.Create(offset);
            if (typeof(T) == typeof(float))
            {
                Vector.Narrow(lower, upper).As<float, T>().CopyTo(target[i..]);
                continue;
            }

            var whole = WholeToInt32(Nearest<T>(lower), Nearest<T>(upper));
            var words = Vector.Narrow(whole, whole);
            (typeof(T) == typeof(byte) ? Vector.Narrow(words, words).As<sbyte, T>() : words.As<short, T>()).CopyTo(
                target[i..]
            );
        }

        for (; i < source.Length; i++)
            target[i] = Sample.Nearest<T>((source[i] * scale) + offset);
    }

    /// <summary>
    /// Converts whole numbers: adding 1.5 · 2⁵² leaves them in the low bits, which every processor can narrow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> WholeToInt32(Vector<double> lower, Vector<double> upper) =>
        Vector.Narrow(
            (lower + Vector.Create(6755399441055744.0)).As<double, long>(),
            (upper + Vector.Create(6755399441055744.0)).As<double, long>()
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Nearest<T>(Vector<double> values)
        where T : INumber<T>, IMinMaxValue<T> =>
        Vector.Floor(
            Vector.ClampNative(
                values + Vector.Create(0.5),
                Vector.Create(double.CreateTruncating(T.MinValue)),
                Vector.Create(double.CreateTruncating(T.MaxValue))
            )
        );

    /// <summary>As many of some samples as a vector of floats holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> FirstAsFloats<T>(Vector<T> samples)
    {
        if (typeof(T) == typeof(float))
            return samples.As<T, float>();
        if (typeof(T) == typeof(short))
            return Vector.ConvertToSingle(Vector.WidenLower(samples.As<T, short>()));
        var words = typeof(T) == typeof(byte) ? Vector.WidenLower(samples.As<T, byte>()) : samples.As<T, ushort>();
        return Vector.ConvertToSingle(Vector.WidenLower(words).As<uint, int>());
    }
}
