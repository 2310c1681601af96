using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// Samples as unsigned integers in the same order. Flat operators only compare, so on levels one kernel serves several
/// sample types, 0 stands for −∞, and flipping every bit turns an operator into its dual.
/// </summary>
internal static class Levels
{
    /// <summary>
    /// Levels are <see cref="uint"/> for floats, and else unsigned and as wide as the samples, or 16 bits for bytes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Encode<T, TLevel>(ReadOnlySpan<T> samples, Span<TLevel> levels)
        where T : unmanaged
        where TLevel : unmanaged
    {
        if (Unsafe.SizeOf<T>() == Unsafe.SizeOf<TLevel>())
        {
            Recode<T>(samples, MemoryMarshal.Cast<TLevel, T>(levels), decode: false);
            return;
        }

        var bytes = MemoryMarshal.AsBytes(samples);
        var words = MemoryMarshal.Cast<TLevel, ushort>(levels);
        int i = 0;
        for (; i <= bytes.Length - Vector<byte>.Count; i += Vector<ushort>.Count)
            Vector.WidenLower(Vector.Create(bytes[i..])).CopyTo(words[i..]);
        for (; i < bytes.Length; i++)
            words[i] = bytes[i];
    }

    /// <summary>The inverse of <see cref="Encode"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Decode<T, TLevel>(ReadOnlySpan<TLevel> levels, Span<T> samples)
        where T : unmanaged
        where TLevel : unmanaged
    {
        if (Unsafe.SizeOf<T>() == Unsafe.SizeOf<TLevel>())
        {
            Recode(MemoryMarshal.Cast<TLevel, T>(levels), samples, decode: true);
            return;
        }

        var bytes = MemoryMarshal.AsBytes(samples);
        var words = MemoryMarshal.Cast<TLevel, ushort>(levels);
        int i = 0;
        for (; i <= words.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            Vector
                .Narrow(Vector.Create(words[i..]), Vector.Create(words[(i + Vector<ushort>.Count)..]))
                .CopyTo(bytes[i..]);
        }
        for (; i < words.Length; i++)
            bytes[i] = (byte)words[i];
    }

    /// <summary>Flips the sign bit of signed samples, and all the bits of negative floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recode<T>(ReadOnlySpan<T> source, Span<T> target, bool decode)
        where T : unmanaged
    {
        if (typeof(T) == typeof(byte) || typeof(T) == typeof(ushort))
        {
            source.CopyTo(target);
            return;
        }

        int i = 0;
        for (; i <= source.Length - Vector<T>.Count; i += Vector<T>.Count)
            Recode(Vector.Create(source[i..]), decode).CopyTo(target[i..]);
        for (; i < source.Length; i++)
            target[i] = Recode(Vector.Create(source[i]), decode)[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Recode<T>(Vector<T> values, bool decode)
    {
        if (typeof(T) == typeof(short))
            return values ^ Vector.Create(short.MinValue).As<short, T>();
        var bits = values.As<T, int>();
        return (bits ^ (((decode ? ~bits : bits) >> 31) | Vector.Create(int.MinValue))).As<int, T>();
    }
}
