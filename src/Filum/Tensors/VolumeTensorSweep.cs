using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// The structure tensors of a volume, as <see cref="TensorSweep"/> computes those of an image. A tile is a column
/// through the slices: each slice's products are smoothed along x and y into a ring of slices, which is summed along z.
/// </summary>
internal sealed class VolumeTensorSweep(
    MultichannelImage image,
    double sigma,
    StructureTensor result,
    Execution execution
) : IVectorKernel<double>
{
    /// <summary>xx, yy, zz, xy, xz and yz, one run after another in a row of tensors.</summary>
    private const int Components = 6;

    private const int Side = GaussianWindow.Block;
    private const int RowLength = Components * Side;

    /// <summary>
    /// Where the two smallest eigenvalues sum to no more than this share of the trace, the structure is a sheet.
    /// </summary>
    private const double Sheet = 1e-4;

    /// <summary>A gap between them under this share of the trace is the rounding error of equal ones.</summary>
    private const double LeastGap = 1e-7;

    private readonly MultichannelImage image = image;
    private readonly StructureTensor result = result;
    private readonly GaussianWindow alongX = new(sigma, image.Size.Width);
    private readonly GaussianWindow alongY = new(
        sigma * (image.Geometry.Spacing.X / image.Geometry.Spacing.Y),
        image.Size.Height
    );
    private readonly GaussianWindow alongZ = new(
        sigma * (image.Geometry.Spacing.X / image.Geometry.Spacing.Z),
        image.Size.Depth
    );

    public void Run<TV>()
        where TV : struct, IVector<TV, double>
    {
        int columns = ParallelLoop.Blocks(image.Size.Width, Side);
        ParallelLoop.For(
            columns * ParallelLoop.Blocks(image.Size.Height, Side),
            execution,
            () => new Tile<TV>(this),
            (index, tile) => tile.Sweep(index % columns * Side, index / columns * Side, execution.CancellationToken)
        );
    }

    private sealed unsafe class Tile<TV> : IDisposable
        where TV : struct, IVector<TV, double>
    {
        /// <summary>
        /// A cache line longer than a slice, so that the ring's slices do not compete for the same cache sets.
        /// </summary>
        private const int RingStride = (Side * RowLength) + 8;

        private readonly VolumeTensorSweep sweep;
        private readonly ImageSize size;
        private readonly int haloWidth;
        private readonly int haloHeight;
        private readonly int ringSlices;
        private readonly AlignedBuffer<double> samples;
        private readonly AlignedBuffer<double> products;
        private readonly AlignedBuffer<double> rows;
        private readonly AlignedBuffer<double> ring;
        private readonly AlignedBuffer<double> zeros;
        private readonly AlignedBuffer<double> smoothed;
        private readonly AlignedBuffer<nint> taps;
        private int left;
        private int top;
        private int firstRow;
        private int lastRow;

        public Tile(VolumeTensorSweep sweep)
        {
            this.sweep = sweep;
            size = sweep.image.Size;
            haloWidth = Simd.RoundUp(Side + (2 * sweep.alongX.Radius) + 2, 8) + 16;
            haloHeight = (int)Math.Min(size.Height, Side + (2L * sweep.alongY.Radius) + 2);
            ringSlices = Math.Min(size.Depth, (2 * sweep.alongZ.Radius) + 1);
            samples = new((3L * sweep.image.Channels.Count * haloHeight * haloWidth) + 16);
            products = new((long)Components * haloWidth);
            rows = new((long)haloHeight * RowLength);
            ring = new((long)ringSlices * RingStride);
            zeros = new(RingStride);
            smoothed = new(RowLength);
            taps = new(2 * (Math.Max(sweep.alongX.Radius, Math.Max(sweep.alongY.Radius, sweep.alongZ.Radius)) + 1L));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Sweep(int tileLeft, int tileTop, CancellationToken cancellation)
        {
            left = tileLeft;
            top = tileTop;
            firstRow = Math.Max(0, top - sweep.alongY.Radius - 1);
            lastRow = (int)Math.Min(size.Height - 1, (long)top + Side + sweep.alongY.Radius);
            products.Span(0, Components * haloWidth).Clear();
            LoadSlice(0);
            var pairs = (double**)taps.Start;
            for (int z = 0, next = 0; z < size.Depth; z++)
            {
                for (; next < size.Depth && next - sweep.alongZ.Radius <= z; next++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    LoadSlice(Math.Min(next + 1, size.Depth - 1));
                    SmoothSlice(next);
                }

                for (int k = 0; k <= sweep.alongZ.Radius; k++)
                {
                    pairs[2 * k] = RingSlice(z - k);
                    pairs[(2 * k) + 1] = RingSlice(z + k);
                }

                for (int y = top; y < Math.Min(size.Height, top + Side); y++)
                {
                    sweep.alongZ.Smooth<TV>(pairs, (y - top) * RowLength, smoothed.Start, RowLength);
                    for (int x = 0; x < Math.Min(Side, size.Width - left); x += TV.Count)
                        Diagonalize(smoothed.Start + x);
                    Store(y, z);
                }
            }
        }

        public void Dispose()
        {
            foreach (var buffer in new IDisposable[] { samples, products, rows, ring, zeros, smoothed, taps })
                buffer.Dispose();
        }

        /// <summary>
        /// Replaces the first five components with the trace, the anisotropy and the direction. The direction is the
        /// longest column of the adjugate of T − λ₃I, all of whose columns lie along it.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static void Diagonalize(double* tensor)
        {
            TV xx = TV.Load(tensor);
            TV yy = TV.Load(tensor + Side);
            TV zz = TV.Load(tensor + (2 * Side));
            TV trace = xx + yy + zz;
            TV tiny = TV.Create(1e-300);
            TV one = TV.Create(1);
            if (TV.IsZero(trace))
                return;
            TV scale = one / TV.Max(trace, tiny);
            TV xy = TV.Load(tensor + (3 * Side)) * scale;
            TV xz = TV.Load(tensor + (4 * Side)) * scale;
            TV yz = TV.Load(tensor + (5 * Side)) * scale;
            xx = xx * scale;
            yy = yy * scale;
            zz = zz * scale;
            Eigenvalues.Of<TV, double>(xx, yy, zz, xy, xz, yz, out _, out TV middle, out TV least);
            TV directed =
                TV.LessThan(TV.Create(Sheet), middle + least) & TV.LessThan(TV.Create(LeastGap), middle - least);
            xx = xx - least;
            yy = yy - least;
            zz = zz - least;
            TV a = (yy * zz) - (yz * yz);
            TV b = (xx * zz) - (xz * xz);
            TV c = (xx * yy) - (xy * xy);
            TV ab = (xz * yz) - (xy * zz);
            TV ac = (xy * yz) - (xz * yy);
            TV bc = (xy * xz) - (yz * xx);
            TV second = TV.LessThan(a, b);
            TV third = TV.LessThan(TV.Max(a, b), c);
            TV x = TV.Select(third, ac, TV.Select(second, ab, a));
            TV y = TV.Select(third, bc, TV.Select(second, b, ab));
            TV z = TV.Select(third, c, TV.Select(second, bc, ac));
            TV unit = (one / TV.Sqrt(TV.Max((x * x) + (y * y) + (z * z), tiny))) & directed;
            trace.Store(tensor);
            (TV.Min((middle - least) / TV.Max(middle + least, tiny), one) & directed).Store(tensor + Side);
            (x * unit).Store(tensor + (2 * Side));
            (y * unit).Store(tensor + (3 * Side));
            (z * unit).Store(tensor + (4 * Side));
        }

        private double* RingSlice(int z) =>
            (uint)z < size.Depth ? ring.Start + ((long)(z % ringSlices) * RingStride) : zeros.Start;

        private double* SmoothedRow(int y) =>
            (uint)y < size.Height ? rows.Start + ((long)(y - firstRow) * RowLength) : zeros.Start;

        /// <summary>
        /// A row of the last three slices of each channel. Element 0 is the column one radius and a pixel left of the
        /// tile.
        /// </summary>
        private double* SampleRow(int channel, int y, int z) =>
            samples.Start + (((((3L * channel) + (z % 3)) * haloHeight) + y - firstRow) * haloWidth);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void LoadSlice(int z)
        {
            for (int channel = 0; channel < sweep.image.Channels.Count; channel++)
            {
                for (int y = firstRow; y <= lastRow; y++)
                {
                    TensorSweep.LoadRun(
                        sweep.image.Channels[channel],
                        (z * size.Height) + y,
                        left - sweep.alongX.Radius - 1,
                        Side + (2L * sweep.alongX.Radius) + 2,
                        SampleRow(channel, y, z)
                    );
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void SmoothSlice(int z)
        {
            var pairs = (double**)taps.Start;
            int radius = sweep.alongX.Radius;
            for (int k = 0; k <= radius; k++)
            {
                pairs[2 * k] = products.Start + radius - k;
                pairs[(2 * k) + 1] = products.Start + radius + k;
            }

            for (
                int y = Math.Max(0, top - sweep.alongY.Radius);
                y < Math.Min(size.Height, (long)top + Side + sweep.alongY.Radius);
                y++
            )
            {
                MultiplyGradients(y, z);
                for (int component = 0; component < Components; component++)
                    sweep.alongX.Smooth<TV>(pairs, component * haloWidth, SmoothedRow(y) + (component * Side), Side);
            }

            for (int y = top; y < Math.Min(size.Height, top + Side); y++)
            {
                for (int k = 0; k <= sweep.alongY.Radius; k++)
                {
                    pairs[2 * k] = SmoothedRow(y - k);
                    pairs[(2 * k) + 1] = SmoothedRow(y + k);
                }

                sweep.alongY.Smooth<TV>(pairs, 0, RingSlice(z) + ((y - top) * RowLength), RowLength);
            }
        }

        /// <summary>
        /// Fills the products of the columns within one radius of the tile; those outside the image stay 0.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void MultiplyGradients(int y, int z)
        {
            var spacing = sweep.image.Geometry.Spacing;
            int origin = left - sweep.alongX.Radius;
            int above = Math.Max(y - 1, 0);
            int below = Math.Min(y + 1, size.Height - 1);
            int before = Math.Max(z - 1, 0);
            int after = Math.Min(z + 1, size.Depth - 1);
            int from = Math.Max(0, -origin);
            int to = (int)Math.Min((long)size.Width - origin, Side + (2L * sweep.alongX.Radius));
            TV half = TV.Create(0.5);
            TV perRow = TV.Create(spacing.X / spacing.Y / Math.Max(below - above, 1));
            TV perSlice = TV.Create(spacing.X / spacing.Z / (after - before));
            nint stride = haloWidth;
            for (int channel = 0; channel < sweep.image.Channels.Count; channel++)
            {
                double* row = SampleRow(channel, y, z);
                double* up = SampleRow(channel, above, z) + 1;
                double* down = SampleRow(channel, below, z) + 1;
                double* back = SampleRow(channel, y, before) + 1;
                double* front = SampleRow(channel, y, after) + 1;
                bool add = channel > 0;
                for (nint x = from; x < to; x += TV.Count)
                {
                    TV gx = (TV.Load(row + x + 2) - TV.Load(row + x)) * half;
                    TV gy = (TV.Load(down + x) - TV.Load(up + x)) * perRow;
                    TV gz = (TV.Load(front + x) - TV.Load(back + x)) * perSlice;
                    double* target = products.Start + x;
                    Put(gx * gx, target, add);
                    Put(gy * gy, target + stride, add);
                    Put(gz * gz, target + (2 * stride), add);
                    Put(gx * gy, target + (3 * stride), add);
                    Put(gx * gz, target + (4 * stride), add);
                    Put(gy * gz, target + (5 * stride), add);
                }
            }

            for (int component = 0; component < Components; component++)
                default(TV).Store(products.Start + (component * stride) + to);

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            static void Put(TV product, double* target, bool add) =>
                (add ? product + TV.Load(target) : product).Store(target);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Store(int y, int z)
        {
            int count = Math.Min(Side, size.Width - left);
            int start = (((z * size.Height) + y) * size.Width) + left;
            double normalizer = sweep.alongY.Normalizers[y] * sweep.alongZ.Normalizers[z];
            var normalizers = sweep.alongX.Normalizers.AsSpan(left, count);
            for (int x = 0; x < normalizers.Length; x++)
                smoothed.Start[x] *= normalizers[x] * normalizer;
            var result = sweep.result;
            for (int part = 0; part < 5; part++)
            {
                var target =
                    part == 0 ? result.Traces
                    : part == 1 ? result.Anisotropies
                    : result.Axes[part - 2];
                Rows.FromDouble(new(smoothed.Start + (part * Side), count), target.Span.Slice(start, count), 1, 0);
            }
        }
    }
}
