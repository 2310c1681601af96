using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// <see cref="Ridges.Lines"/>. The second derivative across any direction is a mix of the Hessian's three entries
/// (Freeman and Adelson, 1991). For one tile at a time, each such mix is made in the cache and averaged along its
/// direction.
/// </summary>
internal sealed unsafe class LongRidgeKernel(
    Image image,
    IReadOnlyList<RidgeScale> scales,
    double blobs,
    int directions,
    Execution execution
) : IVectorKernel<float>
{
    private const int TileWidth = 128;
    private const int TileHeight = 64;

    public Image<float> Result { get; } = new(image.Geometry);

    public void Run<TV>()
        where TV : struct, IVector<TV, float>
    {
        int width = image.Width;
        int height = image.Height;
        double aspect = image.Spacing.Y / image.Spacing.X;
        int reach =
            (int)
                Math.Min(
                    Math.Ceiling(2 * scales.Max(scale => scale.Along) / Math.Min(aspect, 1)),
                    Math.Max(width, height)
                ) + 1;
        int margin = Simd.RoundUp(reach, 16);
        int columns = ParallelLoop.Blocks(width, TileWidth);
        int stride = (columns * TileWidth) + (2 * margin);
        int window = TileWidth + (2 * margin);
        long plane = (long)stride * (height + (2 * reach));
        using var sweep = new DerivativeSweep(image, -1, 0, execution);
        using var hessian = new AlignedBuffer<float>(3 * plane);
        foreach (var (index, scale) in scales.Index())
        {
            var part = execution.Step(index, scales.Count);
            sweep.Run<TV>(scale.Across, sweep.Hessian, part.Part(0, 0.3), (y, entries) =>
            {
                for (int entry = 0; entry < 3; entry++)
                {
                    new Span<float>(entries + (entry * sweep.Stride), width).CopyTo(
                        hessian.Span((entry * plane) + ((long)(y + reach) * stride) + margin, width)
                    );
                }
            });

            var lines = Enumerable
                .Range(0, directions)
                .Select(k => new Line(Math.PI * k / directions, scale, aspect, reach - 1, window))
                .ToArray();
            int length = window * (TileHeight + (2 * reach));
            ParallelLoop.For(
                columns * ParallelLoop.Blocks(height, TileHeight),
                part.Part(0.3, 1),
                () => new AlignedBuffer<float>(length + (2 * TileWidth * TileHeight)),
                (tile, scratch) =>
                {
                    int left = tile % columns * TileWidth;
                    int top = tile / columns * TileHeight;
                    int rows = Math.Min(TileHeight, height - top);
                    int count = Math.Min(TileWidth, width - left);
                    float* mixed = scratch.Start + (reach * window);
                    float* most = scratch.Start + length;
                    float* least = most + (TileWidth * TileHeight);
                    new Span<float>(most, TileWidth * TileHeight).Fill(float.MinValue);
                    new Span<float>(least, TileWidth * TileHeight).Fill(float.MaxValue);
                    foreach (var line in lines)
                    {
                        for (int y = -line.Rows; y < rows + line.Rows; y++)
                        {
                            Mix<TV>(
                                hessian.Start + ((long)(top + reach + y) * stride) + left,
                                plane,
                                line,
                                mixed + (y * window),
                                window
                            );
                        }
                        for (int y = 0; y < rows; y++)
                        {
                            Average<TV>(
                                mixed + (y * window) + margin,
                                line,
                                most + (y * TileWidth),
                                least + (y * TileWidth),
                                count
                            );
                        }
                    }

                    for (int y = 0; y < rows; y++)
                    {
                        Contrast<TV>(most + (y * TileWidth), least + (y * TileWidth), (float)blobs);
                        Pointwise.Max(
                            Result.Row(top + y).Slice(left, count),
                            new ReadOnlySpan<float>(most + (y * TileWidth), count)
                        );
                    }
                }
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Mix<TV>(float* hessian, long plane, Line line, float* target, nint count)
        where TV : struct, IVector<TV, float>
    {
        TV xx = TV.Create(line.XX);
        TV yy = TV.Create(line.YY);
        TV xy = TV.Create(line.XY);
        for (nint x = 0; x < count; x += TV.Count)
        {
            TV.MultiplyAdd(
                    xx,
                    TV.Load(hessian + x),
                    TV.MultiplyAdd(yy, TV.Load(hessian + plane + x), xy * TV.Load(hessian + (2 * plane) + x))
                )
                .Store(target + x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Average<TV>(float* mixed, Line line, float* most, float* least, nint count)
        where TV : struct, IVector<TV, float>
    {
        int n = TV.Count;
        for (nint x = 0; x < count; x += 4 * n)
        {
            TV s0 = default;
            TV s1 = default;
            TV s2 = default;
            TV s3 = default;
            foreach (var (distance, share) in line.Taps)
            {
                float* at = mixed + x + distance;
                TV weight = TV.Create(share);
                s0 = TV.MultiplyAdd(TV.Load(at), weight, s0);
                s1 = TV.MultiplyAdd(TV.Load(at + n), weight, s1);
                s2 = TV.MultiplyAdd(TV.Load(at + (2 * n)), weight, s2);
                s3 = TV.MultiplyAdd(TV.Load(at + (3 * n)), weight, s3);
            }

            Extend(s0, most + x, least + x);
            Extend(s1, most + x + n, least + x + n);
            Extend(s2, most + x + (2 * n), least + x + (2 * n));
            Extend(s3, most + x + (3 * n), least + x + (3 * n));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Extend(TV value, float* most, float* least)
        {
            TV.Max(TV.Load(most), value).Store(most);
            TV.Min(TV.Load(least), value).Store(least);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Contrast<TV>(float* most, float* least, float blobs)
        where TV : struct, IVector<TV, float>
    {
        for (int x = 0; x < TileWidth; x += TV.Count)
            (TV.Load(most + x) - (TV.Create(blobs) * TV.Abs(TV.Load(least + x)))).Store(most + x);
    }

    /// <summary>
    /// One direction: its mix of the Hessian, and a Gaussian along it, sampled on whole columns or rows and shared
    /// between the two nearest pixels.
    /// </summary>
    private sealed class Line
    {
        public Line(double angle, RidgeScale scale, double aspect, int reach, int stride)
        {
            var (sin, cos) = Math.SinCos(angle);
            XX = (float)(scale.Weight * sin * sin);
            YY = (float)(scale.Weight * cos * cos);
            XY = (float)(-2 * scale.Weight * sin * cos);

            // The Hessian is already smooth along the line, so a wide one needs only every second or third sample.
            double pixel = 1 / Math.Max(Math.Abs(cos), Math.Abs(sin) / aspect);
            double skip = Math.Max(1, Math.Floor(Math.Min(1.7 * scale.Across, scale.Along) / pixel));
            double step = skip * pixel;
            int steps = (int)Math.Min(2 * scale.Along / step, reach / skip);
            List<(int X, int Y, double Weight)> taps = [];
            for (int k = -steps; k <= steps; k++)
            {
                double x = k * step * cos;
                double y = k * step * sin / aspect;
                double bell = Math.Exp(-0.5 * Math.Pow(k * step / scale.Along, 2));

                // A point between pixels is shared among the four around it.
                for (int column = (int)Math.Floor(x); column <= Math.Floor(x) + 1; column++)
                {
                    for (int row = (int)Math.Floor(y); row <= Math.Floor(y) + 1; row++)
                    {
                        double share = (1 - Math.Abs(x - column)) * (1 - Math.Abs(y - row));
                        if (share > 1e-6)
                            taps.Add((column, row, share * bell));
                    }
                }
            }

            double total = taps.Sum(tap => tap.Weight);
            Taps = [.. taps.Select(tap => ((tap.Y * stride) + tap.X, (float)(tap.Weight / total)))];
            Rows = taps.Max(tap => Math.Abs(tap.Y));
        }

        public float XX { get; }

        public float YY { get; }

        public float XY { get; }

        public (int Distance, float Weight)[] Taps { get; }

        /// <summary>How many rows it reaches up and down.</summary>
        public int Rows { get; }
    }
}
