using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// Scale-normalized Gaussian derivatives of an image, handed over row by row while they are in the cache. The Gaussian
/// is round in physical space, and the image is mirrored at its border.
/// </summary>
internal sealed unsafe class DerivativeSweep : IDisposable
{
    private const int Block = GaussianDerivative.Block;
    private const int BandRows = 32;

    private readonly Geometry geometry;
    private readonly AlignedBuffer<float> source;

    /// <summary>Takes a copy of an image of finite samples, times a scale plus an offset.</summary>
    public DerivativeSweep(Image image, double scale, double offset, Execution execution)
    {
        geometry = image.Geometry;
        var size = image.Size;
        Stride = Simd.RoundUp(size.Width, Block) + 16;
        source = new((long)Stride * size.Height * size.Depth, clear: false);
        ParallelLoop.For(
            size.Height * size.Depth,
            new() { MaxThreads = execution.MaxThreads },
            () => new double[size.Width],
            (row, values) =>
            {
                var target = source.Span((long)row * Stride, Stride);
                if (image is Image<float> floats && scale == 1 && offset == 0)
                {
                    floats.Samples.Slice(row * size.Width, size.Width).CopyTo(target);
                }
                else
                {
                    Rows.ToDouble(image, row * size.Width, values);
                    Rows.FromDouble(values, target[..size.Width], scale, offset);
                }

                target[size.Width..].Clear();
            }
        );
    }

    /// <summary>
    /// Takes the derivatives of one row, each <see cref="Stride"/> after the one before. It may overwrite them, and
    /// what lies past the row's end is finite.
    /// </summary>
    public delegate void Receiver(int row, float* derivatives);

    /// <summary>A row with room for whole vectors.</summary>
    public int Stride { get; }

    /// <summary>xx, yy and xy; in a volume xx, yy, zz, xy, xz and yz.</summary>
    public GridStep[] Hessian =>
        geometry.Size.IsVolume
            ? [new(2, 0, 0), new(0, 2, 0), new(0, 0, 2), new(1, 1, 0), new(1, 0, 1), new(0, 1, 1)]
            : [new(2, 0), new(0, 2), new(1, 1)];

    /// <summary>Computes derivatives, each given by its order from 0 to 2 along each axis.</summary>
    public void Run<TV>(double sigma, GridStep[] orders, Execution execution, Receiver receive)
        where TV : struct, IVector<TV, float>
    {
        var (size, spacing) = geometry;
        double[] sigmas = [sigma, sigma * spacing.X / spacing.Y, size.IsVolume ? sigma * spacing.X / spacing.Z : 0];

        // Mirrored, an axis repeats, and a Gaussian much wider than it leaves only its mean.
        int[] sides = [size.Width, size.Height, size.Depth];
        GaussianDerivative[][] kernels =
        [
            .. sigmas.Select(
                (along, axis) =>
                    Enumerable
                        .Range(0, 3)
                        .Select(order => new GaussianDerivative(Math.Min(along, 4.0 * sides[axis]), order, sides[axis]))
                        .ToArray()
            ),
        ];
        ParallelLoop.For(
            size.IsVolume ? size.Depth : ParallelLoop.Blocks(size.Height, BandRows),
            execution,
            () => new Worker(this, kernels, orders),
            (item, worker) =>
            {
                if (size.IsVolume)
                    worker.FilterSlices<TV>(item);
                for (
                    int y = size.IsVolume ? 0 : item * BandRows;
                    y < (size.IsVolume ? size.Height : Math.Min(size.Height, (item + 1) * BandRows));
                    y++
                )
                {
                    receive(size.IsVolume ? (item * size.Height) + y : y, worker.FilterRow<TV>(y));
                }
            }
        );
    }

    public void Dispose() => source.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Mirrored(int position, int length)
    {
        if ((uint)position < length)
            return position;
        position = (position < 0 ? ~position : position) % (2 * length);
        return position < length ? position : (2 * length) - 1 - position;
    }

    private sealed class Worker(DerivativeSweep sweep, GaussianDerivative[][] kernels, GridStep[] orders) : IDisposable
    {
        private readonly ImageSize size = sweep.geometry.Size;
        private readonly long lineLength = sweep.Stride + (2L * Simd.RoundUp(kernels[0][0].Radius, 16));
        private readonly long sliceLength = (long)sweep.Stride * sweep.geometry.Size.Height;
        private readonly AlignedBuffer<float> slices = new(
            sweep.geometry.Size.IsVolume ? 3L * sweep.Stride * sweep.geometry.Size.Height : 0,
            clear: false
        );
        private readonly AlignedBuffer<float> lines = new(
            orders.Length * (sweep.Stride + (2L * Simd.RoundUp(kernels[0][0].Radius, 16)))
        );
        private readonly AlignedBuffer<float> results = new((long)orders.Length * sweep.Stride);
        private readonly AlignedBuffer<nint> taps = new(2L * (kernels.Max(axis => axis[0].Radius) + 1));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void FilterSlices<TV>(int z)
            where TV : struct, IVector<TV, float>
        {
            int[] needed = [.. orders.Select(order => order.Z).Distinct()];
            for (long start = 0; start < sliceLength; start += sweep.Stride)
            {
                float** rows = Taps(sweep.source.Start + start, sliceLength, z, size.Depth, kernels[2][0].Radius);
                for (int x = 0; x < size.Width; x += Block)
                {
                    foreach (int order in needed)
                        kernels[2][order].Apply<TV>(rows, slices.Start + (order * sliceLength) + start, x, x + Block);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public float* FilterRow<TV>(int y)
            where TV : struct, IVector<TV, float>
        {
            int radius = kernels[0][0].Radius;
            int width = size.Width;
            float* first = lines.Start + Simd.RoundUp(radius, 16);
            for (int along = 0; along < (size.IsVolume ? 3 : 1); along++)
            {
                // Block by block, so that the second and third derivative find their rows in the first-level cache.
                float** across = Taps(
                    size.IsVolume ? slices.Start + (along * sliceLength) : sweep.source.Start,
                    sweep.Stride,
                    y,
                    size.Height,
                    kernels[1][0].Radius
                );
                for (int x = 0; x < width; x += Block)
                {
                    for (int i = 0; i < orders.Length; i++)
                    {
                        if (orders[i].Z == along)
                            kernels[1][orders[i].Y].Apply<TV>(across, first + (i * lineLength), x, x + Block);
                    }
                }
            }

            var rows = (float**)taps.Start;
            for (int i = 0; i < orders.Length; i++)
            {
                float* line = first + (i * lineLength);
                for (int k = 0; k <= radius; k++)
                {
                    line[-k] = line[Mirrored(-k, width)];
                    line[width - 1 + k] = line[Mirrored(width - 1 + k, width)];
                    rows[2 * k] = line - k;
                    rows[(2 * k) + 1] = line + k;
                }

                kernels[0][orders[i].X].Apply<TV>(rows, results.Start + ((long)i * sweep.Stride), 0, width);
            }

            return results.Start;
        }

        public void Dispose()
        {
            foreach (var buffer in new IDisposable[] { slices, lines, results, taps })
                buffer.Dispose();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private float** Taps(float* first, long stride, int position, int length, int radius)
        {
            var rows = (float**)taps.Start;
            for (int k = 0; k <= radius; k++)
            {
                rows[2 * k] = first + (Mirrored(position - k, length) * stride);
                rows[(2 * k) + 1] = first + (Mirrored(position + k, length) * stride);
            }

            return rows;
        }
    }
}
