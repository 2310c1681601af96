using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging.Vectors;

/// <summary>Sorts pixels by their <see cref="Levels"/>, in linear time.</summary>
internal static class LevelSort
{
    /// <summary>The indices of the samples from the lowest level up; those of one level stay in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Memory<int> Ascending<T>(ReadOnlySpan<T> levels)
        where T : unmanaged, INumber<T>
    {
        int bits = 8 * Unsafe.SizeOf<T>(), digitBits = Math.Min(bits, 16);
        Memory<int> order = default;
        for (int shift = 0; shift < bits; shift += digitBits)
        {
            int[] next = new int[(1 << digitBits) + 1];
            foreach (T level in levels)
                next[(ushort)(uint.CreateTruncating(level) >> shift) + 1]++;
            for (int digit = 1; digit < next.Length; digit++)
                next[digit] += next[digit - 1];

            var sorted = LargeMemory.Uninitialized<int>(levels.Length);
            Span<int> from = order.Span, to = sorted.Span;
            for (int i = 0; i < levels.Length; i++)
            {
                int pixel = shift == 0 ? i : from[i];
                to[next[(ushort)(uint.CreateTruncating(levels[pixel]) >> shift)]++] = pixel;
            }

            order = sorted;
        }

        return order;
    }

    /// <summary>A few thousand floats without NaN, from the least up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Sorted(ReadOnlySpan<float> values)
    {
        const int DigitBits = 11, Digits = 1 << DigitBits;
        Span<uint> keys = new uint[values.Length], spare = new uint[values.Length];
        Span<int> next = stackalloc int[Digits + 1];
        Levels.Encode(values, keys);
        for (int shift = 0; shift < 32; shift += DigitBits)
        {
            next.Clear();
            foreach (uint key in keys)
                next[(int)((key >> shift) % Digits) + 1]++;
            for (int digit = 1; digit < Digits; digit++)
                next[digit] += next[digit - 1];
            foreach (uint key in keys)
                spare[next[(int)((key >> shift) % Digits)]++] = key;
            var done = spare;
            spare = keys;
            keys = done;
        }

        float[] sorted = new float[values.Length];
        Levels.Decode<float, uint>(keys, sorted);
        return sorted;
    }
}
