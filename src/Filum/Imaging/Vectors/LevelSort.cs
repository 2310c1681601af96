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
        int bits = 8 * Unsafe.SizeOf<T>();
        int digitBits = Math.Min(bits, 16);
        Memory<int> order = default;
        for (int shift = 0; shift < bits; shift += digitBits)
        {
            int[] next = new int[(1 << digitBits) + 1];
            foreach (T level in levels)
                next[(ushort)(uint.CreateTruncating(level) >> shift) + 1]++;
            for (int digit = 1; digit < next.Length; digit++)
                next[digit] += next[digit - 1];

            var sorted = LargeMemory.Uninitialized<int>(levels.Length);
            Span<int> from = order.Span;
            Span<int> to = sorted.Span;
            for (int i = 0; i < levels.Length; i++)
            {
                int pixel = shift == 0 ? i : from[i];
                to[next[(ushort)(uint.CreateTruncating(levels[pixel]) >> shift)]++] = pixel;
            }

            order = sorted;
        }

        return order;
    }

    /// <summary>
    /// The same on several threads, for keys that it also sorts: each item has a key in its upper half, and that key's
    /// index in the lower.
    /// </summary>
    public static Memory<ulong> Ascending(ReadOnlyMemory<uint> keys, Execution execution)
    {
        const int DigitBits = 11;
        const int Digits = 1 << DigitBits;
        int piece = Math.Max(1 << 15, ParallelLoop.Blocks(keys.Length, 64));
        int pieces = ParallelLoop.Blocks(keys.Length, piece);
        Memory<ulong> items = LargeMemory.Uninitialized<ulong>(keys.Length);
        Memory<ulong> spare = LargeMemory.Uninitialized<ulong>(keys.Length);
        int[] next = new int[pieces * Digits];
        uint differing = 0;
        ParallelLoop.Ranges(
            keys.Length,
            piece,
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (start, end) =>
            {
                ReadOnlySpan<uint> from = keys.Span;
                Span<ulong> to = items.Span;
                uint bits = 0;
                for (int i = start; i < end; i++)
                {
                    to[i] = ((ulong)from[i] << 32) | (uint)i;
                    bits |= from[i] ^ from[0];
                }
                Interlocked.Or(ref differing, bits);
            }
        );
        for (
            int shift = 32;
            shift < 64 && differing >> (shift - 32) != 0;
            shift += DigitBits, (items, spare) = (spare, items)
        )
        {
            Array.Clear(next);
            Pass(shift, move: false);
            for (int digit = 0, sum = 0; digit < Digits; digit++)
            {
                for (int at = digit; at < next.Length; at += Digits)
                {
                    int withDigit = next[at];
                    next[at] = sum;
                    sum += withDigit;
                }
            }

            Pass(shift, move: true);
        }

        return items;

        void Pass(int shift, bool move) =>
            ParallelLoop.Ranges(
                keys.Length,
                piece,
                execution,
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (start, end) =>
                {
                    Span<int> own = next.AsSpan(start / piece * Digits, Digits);
                    Span<ulong> to = spare.Span;
                    int by = shift;
                    bool moves = move;
                    foreach (ulong item in items.Span[start..end])
                    {
                        int place = own[(int)(item >> by) & (Digits - 1)]++;
                        if (moves)
                            to[place] = item;
                    }
                }
            );
    }

    /// <summary>A few thousand floats without NaN, from the least up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Sorted(ReadOnlySpan<float> values)
    {
        const int DigitBits = 11;
        const int Digits = 1 << DigitBits;
        Span<uint> keys = new uint[values.Length];
        Span<uint> spare = new uint[values.Length];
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
