using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// Computes structure tensors tile by tile, in one pass: each row's gradient products are smoothed along x into a ring
/// of rows that stays in the cache, and the ring is summed along y and diagonalized. It works in doubles, so that
/// smoothing along x first leaves no trace in the rounded results, and no float image can overflow.
/// </summary>
internal sealed class TensorSweep(MultichannelImage image, double sigma, StructureTensor result, Execution execution)
    : IVectorKernel<double>
{
    private const int Block = GaussianWindow.Block;

    /// <summary>Below this, an anisotropy is the rounding error of an isotropic tensor.</summary>
    private const double LeastAnisotropy = 1e-12;

    private readonly Image[] channels = [.. image.Channels];
    private readonly ImageSize size = image.Size;
    private readonly Spacing spacing = image.Geometry.Spacing;
    private readonly StructureTensor result = result;
    private readonly GaussianWindow alongX = new(sigma, image.Size.Width);
    private readonly GaussianWindow alongY = new(
        sigma * (image.Geometry.Spacing.X / image.Geometry.Spacing.Y),
        image.Size.Height
    );

    public void Run<TV>()
        where TV : struct, IVector<TV, double>
    {
        int width = size.Width;
        int height = size.Height;
        int tileWidth = Simd.RoundUp((int)Math.Min(width, Math.Max(128, 2L * alongX.Radius)), Block);
        int tileHeight = (int)Math.Min(height, Math.Max(512, 8L * alongY.Radius));
        int columns = ParallelLoop.Blocks(width, tileWidth);
        ParallelLoop.For(
            columns * ParallelLoop.Blocks(height, tileHeight),
            execution,
            () => new Tile<TV>(this, tileWidth),
            (index, tile) =>
            {
                int top = index / columns * tileHeight;
                tile.Sweep(
                    index % columns * tileWidth,
                    top,
                    top + Math.Min(tileHeight, height - top),
                    execution.CancellationToken
                );
            }
        );
    }

    /// <summary>
    /// Loads a run of a row that may start or end outside the image, as far as it is inside and one sample further.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void LoadRun(Image channel, int row, int origin, long length, double* target)
    {
        int width = channel.Width;
        int from = Math.Max(0, origin);
        int to = (int)Math.Min(width, origin + length);
        int count = to - from;
        target += from - origin;
        Rows.ToDouble(channel, (row * width) + from, new Span<double>(target, count));

        // Extending the row in a straight line makes the central difference the one-sided one.
        if (from > origin)
            target[-1] = width > 1 ? (2 * target[0]) - target[1] : target[0];
        if (to == width)
            target[count] = width > 1 ? (2 * target[count - 1]) - target[count - 2] : target[0];
    }

    /// <summary>One thread's rows. A row of tensors is its xx, yy and xy components, one run after another.</summary>
    private sealed unsafe class Tile<TV> : IDisposable
        where TV : struct, IVector<TV, double>
    {
        private readonly TensorSweep sweep;
        private readonly int tileWidth;
        private readonly int haloWidth;
        private readonly int ringRows;
        private readonly AlignedBuffer<double> samples;
        private readonly AlignedBuffer<double> products;
        private readonly AlignedBuffer<double> ring;
        private readonly AlignedBuffer<double> zeros;
        private readonly AlignedBuffer<double> smoothed;
        private readonly AlignedBuffer<nint> taps;

        public Tile(TensorSweep sweep, int tileWidth)
        {
            this.sweep = sweep;
            this.tileWidth = tileWidth;
            haloWidth = Simd.RoundUp(tileWidth + (2 * sweep.alongX.Radius) + 2, Block) + 8;
            ringRows = (2 * sweep.alongY.Radius) + 1;
            samples = new(3L * sweep.channels.Length * haloWidth + Block);
            products = new(3L * haloWidth + Block);
            ring = new((long)ringRows * RingStride);
            zeros = new(3L * tileWidth);
            smoothed = new(3L * tileWidth);
            taps = new(2 * (Math.Max(sweep.alongX.Radius, sweep.alongY.Radius) + 1L));
        }

        /// <summary>
        /// A cache line longer than a row, so that the ring's rows do not compete for the same cache sets.
        /// </summary>
        private int RingStride => (3 * tileWidth) + 8;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Sweep(int left, int top, int bottom, CancellationToken cancellation)
        {
            int height = sweep.size.Height;
            int radius = sweep.alongY.Radius;
            int next = Math.Max(0, top - radius);
            products.Span(0, 3 * haloWidth).Clear();
            LoadRow(left, Math.Max(next - 1, 0));
            LoadRow(left, next);
            for (int y = top; y < bottom; y++)
            {
                cancellation.ThrowIfCancellationRequested();
                for (; next < height && next - radius <= y; next++)
                {
                    LoadRow(left, Math.Min(next + 1, height - 1));
                    MultiplyGradients(left, next);
                    SmoothAlongX(RingRow(next));
                }

                SmoothAlongY(y);
                Diagonalize();
                Store(left, y);
            }
        }

        public void Dispose()
        {
            foreach (var buffer in new IDisposable[] { samples, products, ring, zeros, smoothed, taps })
                buffer.Dispose();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double* RingRow(int y) =>
            (uint)y < sweep.size.Height ? ring.Start + ((long)(y % ringRows) * RingStride) : zeros.Start;

        /// <summary>
        /// The last three rows of each channel. Element 0 is the column one radius and a pixel left of the tile.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private double* SampleRow(int channel, int y) => samples.Start + (((3L * channel) + (y % 3)) * haloWidth);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void LoadRow(int left, int y)
        {
            for (int channel = 0; channel < sweep.channels.Length; channel++)
            {
                LoadRun(
                    sweep.channels[channel],
                    y,
                    left - sweep.alongX.Radius - 1,
                    tileWidth + (2L * sweep.alongX.Radius) + 2,
                    SampleRow(channel, y)
                );
            }
        }

        /// <summary>
        /// Fills the products of the columns within one radius of the tile; those outside the image stay 0.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void MultiplyGradients(int left, int y)
        {
            var size = sweep.size;
            var spacing = sweep.spacing;
            int origin = left - sweep.alongX.Radius;
            int above = Math.Max(y - 1, 0);
            int below = Math.Min(y + 1, size.Height - 1);
            int from = Math.Max(0, -origin);
            int to = (int)Math.Min((long)size.Width - origin, tileWidth + (2L * sweep.alongX.Radius));
            TV half = TV.Create(0.5);
            TV perRow = TV.Create(spacing.X / spacing.Y / Math.Max(below - above, 1));
            double* xx = products.Start;
            double* yy = xx + haloWidth;
            double* xy = yy + haloWidth;
            for (int channel = 0; channel < sweep.channels.Length; channel++)
            {
                double* row = SampleRow(channel, y);
                double* up = SampleRow(channel, above) + 1;
                double* down = SampleRow(channel, below) + 1;
                bool add = channel > 0;
                for (nint x = from; x < to; x += TV.Count)
                {
                    TV gx = (TV.Load(row + x + 2) - TV.Load(row + x)) * half;
                    TV gy = (TV.Load(down + x) - TV.Load(up + x)) * perRow;
                    TV a = gx * gx;
                    TV b = gy * gy;
                    TV c = gx * gy;
                    if (add)
                    {
                        a = a + TV.Load(xx + x);
                        b = b + TV.Load(yy + x);
                        c = c + TV.Load(xy + x);
                    }
                    a.Store(xx + x);
                    b.Store(yy + x);
                    c.Store(xy + x);
                }
            }

            default(TV).Store(xx + to);
            default(TV).Store(yy + to);
            default(TV).Store(xy + to);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void SmoothAlongX(double* target)
        {
            var rows = (double**)taps.Start;
            int radius = sweep.alongX.Radius;
            for (int k = 0; k <= radius; k++)
            {
                rows[2 * k] = products.Start + radius - k;
                rows[(2 * k) + 1] = products.Start + radius + k;
            }

            for (int component = 0; component < 3; component++)
                sweep.alongX.Smooth<TV>(rows, component * haloWidth, target + (component * tileWidth), tileWidth);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void SmoothAlongY(int y)
        {
            var rows = (double**)taps.Start;
            for (int k = 0; k <= sweep.alongY.Radius; k++)
            {
                rows[2 * k] = RingRow(y - k);
                rows[(2 * k) + 1] = RingRow(y + k);
            }

            sweep.alongY.Smooth<TV>(rows, 0, smoothed.Start, 3 * tileWidth);
        }

        /// <summary>
        /// Replaces xx, yy and xy with the trace, the anisotropy and the direction. The direction is half the angle of
        /// (yy − xx, 2xy), which unlike the paper's eigenvector does not vanish on a horizontal line.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void Diagonalize()
        {
            double* first = smoothed.Start;
            double* second = first + tileWidth;
            double* third = second + tileWidth;
            for (nint x = 0; x < tileWidth; x += TV.Count)
            {
                TV xx = TV.Load(first + x);
                TV yy = TV.Load(second + x);
                TV xy = TV.Load(third + x);
                TV trace = xx + yy;
                TV p = yy - xx;
                TV q = xy + xy;
                TV anisotropy = TV.Min(TV.Sqrt((p * p) + (q * q)) / TV.Max(trace, TV.Create(1e-300)), TV.Create(1));
                trace.Store(first + x);
                (anisotropy & TV.LessThan(TV.Create(LeastAnisotropy), anisotropy)).Store(second + x);
                Direction.QuantaOfDoubled(p, q).Store(third + x);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Store(int left, int y)
        {
            int width = sweep.size.Width;
            int count = Math.Min(tileWidth, width - left);
            int start = (y * width) + left;
            ReadOnlySpan<double> normalizers = sweep.alongX.Normalizers.AsSpan(left, count);
            Span<float> traces = sweep.result.Traces.Span.Slice(start, count);
            Span<float> anisotropies = sweep.result.Anisotropies.Span.Slice(start, count);
            Span<uint> directions = sweep.result.Angles.Span.Slice(start, count);
            double* trace = smoothed.Start;
            double* anisotropy = trace + tileWidth;
            double* quanta = anisotropy + tileWidth;
            double rowNormalizer = sweep.alongY.Normalizers[y];
            int x = 0;
            int n = Vector<double>.Count;
            for (; x <= count - (2 * n); x += 2 * n)
            {
                var narrowed = Vector.Narrow(Vector.Load(anisotropy + x), Vector.Load(anisotropy + x + n));
                narrowed.CopyTo(anisotropies[x..]);
                Vector
                    .Narrow(
                        Vector.Load(trace + x) * (Vector.Create(normalizers[x..]) * rowNormalizer),
                        Vector.Load(trace + x + n) * (Vector.Create(normalizers[(x + n)..]) * rowNormalizer)
                    )
                    .CopyTo(traces[x..]);
                var whole = Rows.WholeToInt32(Vector.Load(quanta + x), Vector.Load(quanta + x + n)).As<int, uint>();
                Vector
                    .ConditionalSelect(
                        Vector.IsZero(narrowed.As<float, uint>()),
                        Vector.Create(Direction.None),
                        whole * Direction.Quantum
                    )
                    .CopyTo(directions[x..]);
            }

            for (; x < count; x++)
            {
                anisotropies[x] = (float)anisotropy[x];
                traces[x] = (float)(trace[x] * (normalizers[x] * rowNormalizer));
                directions[x] = anisotropy[x] == 0 ? Direction.None : Direction.FromQuanta(quanta[x]);
            }
        }
    }
}
