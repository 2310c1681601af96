using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The <see cref="DistanceTransform"/> of <see cref="MaskBits"/>, which visits only the pixels that are set.
/// </summary>
internal static class GridDepths
{
    private const int PixelsInBlock = 1 << 14;

    /// <summary>Where the background is at most so many steps away, trying each is faster than an envelope.</summary>
    private const int MostTried = 16;

    /// <param name="bits">The mask.</param>
    /// <param name="scale">The step from a pixel to the next along each axis.</param>
    /// <param name="depths">Takes the distance of each pixel, by its rank.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static void Find(MaskBits bits, Vec scale, float[] depths, Execution execution)
    {
        int count = bits.Pixels.Count;
        int axes = bits.Frame.Depth > 1 ? 3 : 2;
        AlongRows(bits.Pixels, depths);
        for (int axis = 1; axis < axes; axis++)
        {
            int stride = bits.Strides[axis];
            int length = axis == 1 ? bits.Frame.Height : bits.Frame.Depth;
            double step = scale[axis] / scale.X;
            ParallelLoop.For(
                ParallelLoop.Blocks(count, PixelsInBlock),
                execution.Step(axis - 1, axes - 1),
                () => new Columns(bits, stride, length, step * step),
                (block, columns) => columns.Lower(block * PixelsInBlock, depths)
            );
        }

        TakeRoots(depths.AsSpan(0, count), scale.X);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AlongRows(ReadOnlySpan<int> pixels, float[] squares)
    {
        for (int start = 0, end; start < pixels.Length; start = end)
        {
            end = start + 1;
            while (end < pixels.Length && pixels[end] == pixels[end - 1] + 1)
                end++;
            for (int i = start; i < end; i++)
            {
                float distance = Math.Min(i - start + 1, end - i);
                squares[i] = distance * distance;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeRoots(Span<float> squares, double unit)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= squares.Length; i += Vector<float>.Count)
        {
            Vector.Widen(Vector.Create<float>(squares[i..]), out var low, out var high);
            Vector.Narrow(Vector.SquareRoot(low) * unit, Vector.SquareRoot(high) * unit).CopyTo(squares[i..]);
        }

        foreach (ref float square in squares[i..])
            square = (float)(Math.Sqrt(square) * unit);
    }

    /// <summary>Adds one axis to the squared distances, a run of set pixels at a time.</summary>
    private sealed class Columns(MaskBits bits, int stride, int length, double weight)
    {
        private readonly Parabolas parabolas = new(length, weight);
        private readonly int[] ranks = new int[length];

        /// <summary>A run, with the 0 of the background before and behind it.</summary>
        private readonly float[] line = new float[length + Vector<float>.Count];

        /// <summary>The same from <see cref="MostTried"/> on, with room for what is read beyond either end.</summary>
        private readonly double[] padded = new double[length + (2 * MostTried) + Vector<double>.Count];

        /// <summary>Does the runs that start in a block of pixels.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Lower(int firstRank, float[] squares)
        {
            foreach (int first in bits.Pixels.AsSpan(firstRank, Math.Min(PixelsInBlock, bits.Pixels.Count - firstRank)))
            {
                if (bits.IsSet(first - stride))
                    continue;
                int end = 1;
                int highest = 0;
                for (int pixel = first; bits.IsSet(pixel); pixel += stride, end++)
                {
                    ranks[end] = bits.RankOf(pixel);
                    line[end] = squares[ranks[end]];
                    padded[MostTried + end] = line[end];

                    // Floats above 0 are in the order of their bits.
                    highest = Math.Max(highest, BitConverter.SingleToInt32Bits(line[end]));
                }

                line[end] = 0;
                padded[MostTried + end] = 0;
                int steps = (int)Math.Min(end / 2, Math.Sqrt(BitConverter.Int32BitsToSingle(highest) / weight));
                if (steps <= MostTried)
                    TryEach(steps, end);
                else
                    parabolas.Lower(line, 1, 0, end);
                for (int i = 1; i < end; i++)
                    squares[ranks[i]] = line[i];
            }
        }

        /// <summary>What lies beyond the 0 at either end is further away than that, and so never the least.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void TryEach(int steps, int end)
        {
            for (int i = 1; i < end; i += Vector<double>.Count)
            {
                var least = new Vector<double>(padded, MostTried + i);
                for (int step = 1; step <= steps; step++)
                {
                    var nearer = Vector.MinNative<double>(
                        new(padded, MostTried + i - step),
                        new(padded, MostTried + i + step)
                    );
                    least = Vector.MinNative(least, nearer + new Vector<double>(weight * step * step));
                }

                Vector.Narrow(least, least).CopyTo(line, i);
            }
        }
    }
}
