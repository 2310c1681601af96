using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Trees;

/// <summary>Samples as unsigned integers in the same order. The two zeros of a float are one level.</summary>
internal static class LevelKey
{
    private const uint Sign = 1u << 31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Of<T>(T sample)
        where T : unmanaged, INumber<T>
    {
        if (typeof(T) != typeof(float))
            return (uint)int.CreateTruncating(sample) ^ Sign;
        int bits = Unsafe.BitCast<T, int>(sample);
        return bits < 0 ? (uint)-bits : (uint)bits ^ Sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T SampleOf<T>(uint key)
        where T : unmanaged, INumber<T> =>
        typeof(T) != typeof(float)
            ? T.CreateTruncating((int)(key ^ Sign))
            : Unsafe.BitCast<uint, T>(key < Sign ? 0 - key : key ^ Sign);
}
