using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Segmentation;

/// <summary>
/// Contrasts from 0 to 1 as bytes, for path openings and histograms. Each level is about 4% above the one before, so
/// the faintest structures keep their detail. A level is the leading bits of the float.
/// </summary>
internal static class LogLevels
{
    public const int Count = 256;

    /// <summary>All of a level is above this share of any contrast in it.</summary>
    public const float WithinLevel = 0.9f;

    /// <summary>The bits of a float's mantissa that are dropped, which leaves 16 levels to an octave.</summary>
    private const int Shift = 19;

    /// <summary>The leading bits of 2⁻¹⁵. Less is level 0, and the highest level is nearly 2.</summary>
    private const int Zero = (127 - 15) << 4;

    private static readonly float[] Middles =
    [
        0,
        .. Enumerable
            .Range(1, Count - 1)
            .Select(level => BitConverter.Int32BitsToSingle(((Zero + level) << Shift) + (1 << (Shift - 1)))),
    ];

    /// <summary>The contrast in the middle of each level.</summary>
    public static ReadOnlySpan<float> Values => Middles;

    public static byte Of(float contrast) =>
        (byte)Math.Clamp((BitConverter.SingleToInt32Bits(contrast) >> Shift) - Zero, 0, Count - 1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Encode(ReadOnlySpan<float> contrasts, Span<byte> levels)
    {
        int n = Vector<float>.Count;
        int i = 0;
        for (; i <= levels.Length - (4 * n); i += 4 * n)
        {
            var first = Vector.Narrow(Of(contrasts[i..]), Of(contrasts[(i + n)..]));
            var second = Vector.Narrow(Of(contrasts[(i + (2 * n))..]), Of(contrasts[(i + (3 * n))..]));
            Vector.Narrow(first, second).CopyTo(levels[i..]);
        }

        for (; i < levels.Length; i++)
            levels[i] = Of(contrasts[i]);
    }

    /// <summary>The <see cref="Values"/> of some levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> ValuesOf(Vector<uint> levels)
    {
        var middles = ((levels + Vector.Create((uint)Zero)) << Shift) + Vector.Create(1u << (Shift - 1));
        return Vector.AsVectorSingle(Vector.AndNot(middles, Vector.Equals(levels, default)));
    }

    /// <summary>Sets the levels below one to 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void DropBelow(Span<byte> levels, byte least)
    {
        int i = least <= 1 ? levels.Length : 0;
        for (; i <= levels.Length - Vector<byte>.Count; i += Vector<byte>.Count)
        {
            var some = Vector.Create<byte>(levels[i..]);
            (some & Vector.GreaterThanOrEqual(some, Vector.Create(least))).CopyTo(levels[i..]);
        }

        for (; i < levels.Length; i++)
            levels[i] = levels[i] >= least ? levels[i] : byte.MinValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Of(ReadOnlySpan<float> contrasts)
    {
        var levels = (Vector.AsVectorInt32(Vector.Create(contrasts)) >> Shift) - Vector.Create(Zero);
        return Vector.AsVectorUInt32(Vector.Clamp(levels, default, Vector.Create(Count - 1)));
    }
}
