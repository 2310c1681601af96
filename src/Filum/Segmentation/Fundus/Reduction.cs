using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// A 2D grid and one that is some times coarser, with the same outer corner. It takes boxes from each to the other as
/// <see cref="Resampling"/> takes whole images: by a linear blend over all the pixels that a new one covers.
/// </summary>
internal sealed record Reduction(ImageSize Fine, int Factor)
{
    /// <summary>The rows of the finer grid that are read at once.</summary>
    private const int RowsInBand = 128;

    public ImageSize Coarse { get; } = new(ParallelLoop.Blocks(Fine.Width, Factor), ParallelLoop.Blocks(Fine.Height, Factor));

    /// <summary>A box of the coarse grid, from a function that gives boxes of the fine one.</summary>
    public Image<float> Reduced(Box box, Func<Box, Execution, Image<float>> read, TileCache cache, Execution execution)
    {
        if (Factor == 1)
            return read(box, execution);
        var reduced = Image.Uninitialized<float>(new(box.Size));
        var bands = new Tiling(box.Size, new(box.Width, Math.Max(1, RowsInBand / Factor)));
        cache.ForEach(bands.Count, bytesEach: 0, execution, (index, part) =>
        {
            var band = bands[index].From(box);
            var alongX = new Taps(band.Left, band.Width, Fine.Width, Factor);
            var alongY = new Taps(band.Top, band.Height, Fine.Height, Factor);
            var fine = read(new(alongX.Start, alongY.Start, 0, alongX.End, alongY.End, 1), part);
            alongX.AlongRows(alongY.AcrossRows(fine)).CopyTo(band, reduced, box);
        });
        return reduced;
    }

    /// <summary>The box of the coarse grid that one of the fine grid is made from.</summary>
    public Box CoarseOf(Box box)
    {
        var alongX = new Taps(box.Left, box.Width, Coarse.Width, 1.0 / Factor);
        var alongY = new Taps(box.Top, box.Height, Coarse.Height, 1.0 / Factor);
        return new(alongX.Start, alongY.Start, 0, alongX.End, alongY.End, 1);
    }

    /// <summary>A box of the fine grid, from a function that gives a box of the coarse one.</summary>
    public Image<float> Enlarged(Box box, Func<Box, Image<float>> read)
    {
        if (Factor == 1)
            return read(box);
        var alongX = new Taps(box.Left, box.Width, Coarse.Width, 1.0 / Factor);
        var alongY = new Taps(box.Top, box.Height, Coarse.Height, 1.0 / Factor);
        return alongY.AcrossRows(alongX.AlongRows(read(new(alongX.Start, alongY.Start, 0, alongX.End, alongY.End, 1))));
    }

    /// <summary>For each of some new positions along one axis: the old ones that it draws on, and their weights.</summary>
    private sealed class Taps
    {
        private readonly int[] firsts;
        private readonly float[] weights;
        private readonly int each;

        /// <param name="first">The first new position.</param>
        /// <param name="count">How many there are.</param>
        /// <param name="length">The number of old positions.</param>
        /// <param name="ratio">How many of those a new one spans.</param>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Taps(int first, int count, int length, double ratio)
        {
            double reach = Math.Max(ratio, 1);
            each = Math.Min(length, 2 * (int)reach);
            firsts = new int[count];
            weights = new float[count * each];
            for (int i = 0; i < count; i++)
            {
                double center = Math.Clamp(((first + i + 0.5) * ratio) - 0.5, 0, length - 1);
                firsts[i] = Math.Clamp((int)Math.Floor(center - reach) + 1, 0, length - each);
                double total = 0;
                for (int k = 0; k < each; k++)
                    total += Math.Max(0, reach - Math.Abs(firsts[i] + k - center));
                for (int k = 0; k < each; k++)
                    weights[(i * each) + k] = (float)(Math.Max(0, reach - Math.Abs(firsts[i] + k - center)) / total);
            }
        }

        /// <summary>The old positions that are needed. The images that it takes hold just those.</summary>
        public int Start => firsts[0];

        public int End => firsts[^1] + each;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public unsafe Image<float> AlongRows(Image<float> image)
        {
            var result = Image.Uninitialized<float>(new(new(firsts.Length, image.Height)));
            for (int y = 0; y < image.Height; y++)
            {
                fixed (float* source = image.Row(y)[..(End - Start)], target = result.Row(y), all = weights)
                fixed (int* starts = firsts)
                    Blend(source - starts[0], starts, all, each, target, firsts.Length);
            }

            Recycler.Return(image);
            return result;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Image<float> AcrossRows(Image<float> image)
        {
            var result = new Image<float>(image.Width, firsts.Length);
            for (int y = 0; y < firsts.Length; y++)
            {
                var sums = result.Row(y);
                for (int k = 0; k < each; k++)
                {
                    var row = image.Row(firsts[y] - Start + k);
                    float weight = weights[(y * each) + k];
                    int x = 0;
                    for (; x <= sums.Length - Vector<float>.Count; x += Vector<float>.Count)
                        (Vector.Create<float>(sums[x..]) + (weight * Vector.Create<float>(row[x..]))).CopyTo(sums[x..]);
                    for (; x < sums.Length; x++)
                        sums[x] += weight * row[x];
                }
            }

            Recycler.Return(image);
            return result;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static unsafe void Blend(float* source, int* starts, float* shares, nint each, float* target, nint count)
        {
            for (nint x = 0; x < count; x++, shares += each)
            {
                float* own = source + starts[x];
                float sum = each == 2 ? (shares[0] * own[0]) + (shares[1] * own[1]) : 0;
                for (nint k = each == 2 ? each : 0; k < each; k++)
                    sum += shares[k] * own[k];
                target[x] = sum;
            }
        }
    }
}
