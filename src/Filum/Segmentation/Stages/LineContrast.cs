using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Segmentation;

/// <summary>
/// For each of eight directions: the mean along a line through a pixel, less the greater of those along the lines to
/// its sides. It gives the greatest of the three directions nearest to each cone, in <see cref="LogLevels"/>. Beyond
/// its border the image stays level, or goes on rising, so neither a frame nor uneven light makes a line there.
/// </summary>
internal sealed unsafe class LineContrast : IVectorKernel<float>
{
    private const int Directions = 8;
    private const int TileWidth = 128;
    private const int TileHeight = 48;
    private const int TileSamples = TileWidth * TileHeight;

    /// <summary>The means are made in runs of this many samples, which are four of the widest vectors.</summary>
    private const int Run = 4 * Simd.MaxBytes / sizeof(float);

    private readonly Image<float> image;

    private readonly Execution execution;
    private readonly Image<byte>[] results;
    private readonly (Tap[] Along, Tap[] Across)[] lines;

    /// <summary>
    /// A tile is copied with a margin, and its means are made with the narrower margin that the flanks need. Both have
    /// rows of the same stride.
    /// </summary>
    private readonly int margin;
    private readonly int flankMargin;
    private readonly int stride;

    private LineContrast(Image<float> image, double flank, double along, Execution execution)
    {
        this.image = image;

        this.execution = execution;
        results = [.. Cones.Select(_ => Image.Uninitialized<byte>(image.Geometry))];
        flankMargin = (int)flank + 1;
        margin = ReachOf(flank, along);
        stride = Simd.RoundUp(TileWidth + (2 * flankMargin), Run) + (2 * margin);
        lines = [.. Enumerable.Range(0, Directions).Select(k => Line(Math.PI * k / Directions, flank, along))];
    }

    public static IReadOnlyList<GridStep> Cones { get; } = [new(1, 0), new(1, 1), new(0, 1), new(-1, 1)];

    /// <summary>How far from a pixel the image counts.</summary>
    public static int ReachOf(double flank, double along) => (int)flank + 1 + (int)(2 * along) + 1;

    /// <param name="image">A smoothed 2D image.</param>
    /// <param name="flank">How far the lines to the sides are, in pixels.</param>
    /// <param name="along">The σ of the mean along a line, which is cut at 2σ.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public static Image<byte>[] Of(Image<float> image, double flank, double along, Execution execution)
    {
        var kernel = new LineContrast(image, flank, along, execution);
        Simd.Run(execution, kernel);
        return kernel.results;
    }

    void IVectorKernel<float>.Run<TV>()
    {
        int columns = ParallelLoop.Blocks(image.Width, TileWidth);
        int window = stride * (TileHeight + (2 * margin));
        ParallelLoop.For(
            columns * ParallelLoop.Blocks(image.Height, TileHeight),
            execution,
            () => new AlignedBuffer<float>((Cones.Count * TileSamples) + (2 * window)),
            (tile, scratch) =>
            {
                int left = tile % columns * TileWidth;
                int top = tile / columns * TileHeight;
                int rows = Math.Min(TileHeight, image.Height - top);
                int count = Math.Min(TileWidth, image.Width - left);
                float* copy = scratch.Start + (Cones.Count * TileSamples);
                Copy(left, top, rows, copy);
                scratch.Span(0, Cones.Count * TileSamples).Clear();
                for (int k = 0; k < Directions; k++)
                {
                    int origin = (margin * stride) + margin;
                    Average<TV>(copy + origin, lines[k].Along, rows, count, copy + window + origin);
                    float* cone = scratch.Start + (k / 2 * TileSamples);
                    float* nextCone = scratch.Start + ((k + 1) / 2 % Cones.Count * TileSamples);
                    Compare<TV>(copy + window + origin, lines[k].Across, rows, count, cone, nextCone);
                }

                foreach (var (cone, result) in results.Index())
                {
                    for (int y = 0; y < rows; y++)
                    {
                        LogLevels.Encode(
                            scratch.Span((cone * TileSamples) + (y * TileWidth), count),
                            result.Row(top + y).Slice(left, count)
                        );
                    }
                }
            }
        );
    }

    private (Tap[] Along, Tap[] Across) Line(double angle, double flank, double along)
    {
        var (sin, cos) = Math.SinCos(angle);

        // The points lie on whole columns or whole rows.
        double step = 1 / Math.Max(Math.Abs(sin), Math.Abs(cos));
        int steps = (int)(2 * along / step);
        var points = Enumerable
            .Range(-steps, (2 * steps) + 1)
            .Select(i => (i * step * cos, i * step * sin, Math.Exp(-0.5 * Math.Pow(i * step / along, 2))));
        return (Taps(points), Taps([(-flank * sin, flank * cos, 1)]));
    }

    /// <summary>Shares each point among the four pixels around it.</summary>
    private Tap[] Taps(IEnumerable<(double X, double Y, double Weight)> points)
    {
        const double Negligible = 1e-4;
        var shares = (
            from point in points
            from column in Enumerable.Range((int)Math.Floor(point.X), 2)
            from row in Enumerable.Range((int)Math.Floor(point.Y), 2)
            let share = (1 - Math.Abs(point.X - column)) * (1 - Math.Abs(point.Y - row))
            where share > Negligible
            select (Offset: (row * stride) + column, Weight: share * point.Weight)
        ).ToList();
        double total = shares.Sum(share => share.Weight);
        return [.. shares.Select(share => new Tap(share.Offset, (float)(share.Weight / total)))];
    }

    private void Copy(int left, int top, int rows, float* window)
    {
        int first = Math.Max(0, left - margin);
        int end = Math.Min(image.Width, left - margin + stride);
        int before = first - (left - margin);
        for (int y = top - margin; y < top + rows + margin; y++)
        {
            int nearest = Math.Clamp(y, 0, image.Height - 1);
            var source = image.Row(nearest)[first..end];
            var target = new Span<float>(window + ((y - top + margin) * stride), stride);
            var inside = target.Slice(before, source.Length);
            source.CopyTo(inside);
            if (y != nearest)
            {
                var mirrored = image.Row(Math.Clamp((2 * nearest) - y, 0, image.Height - 1))[first..end];
                for (int x = 0; x < inside.Length; x++)
                    inside[x] = Beyond(inside[x], mirrored[x]);
            }

            int last = inside.Length - 1;
            for (int x = 1; x <= before; x++)
                target[before - x] = Beyond(inside[0], inside[Math.Min(x, last)]);
            for (int x = 1; before + last + x < stride; x++)
                target[before + last + x] = Beyond(inside[last], inside[Math.Max(last - x, 0)]);
        }
    }

    /// <summary>The value outside the border, from the one on it and the one as far inside.</summary>
    private static float Beyond(float border, float mirrored) => Math.Max(border, (2 * border) - mirrored);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Average<TV>(float* source, Tap[] taps, int rows, int count, float* means)
        where TV : struct, IVector<TV, float>
    {
        int n = TV.Count;
        for (int y = -flankMargin; y < rows + flankMargin; y++)
        {
            for (nint x = (y * stride) - flankMargin; x < (y * stride) + count + flankMargin; x += 4 * n)
            {
                TV s0 = default;
                TV s1 = default;
                TV s2 = default;
                TV s3 = default;
                foreach (var (offset, share) in taps)
                {
                    float* at = source + x + offset;
                    TV weight = TV.Create(share);
                    s0 = TV.MultiplyAdd(TV.Load(at), weight, s0);
                    s1 = TV.MultiplyAdd(TV.Load(at + n), weight, s1);
                    s2 = TV.MultiplyAdd(TV.Load(at + (2 * n)), weight, s2);
                    s3 = TV.MultiplyAdd(TV.Load(at + (3 * n)), weight, s3);
                }

                s0.Store(means + x);
                s1.Store(means + x + n);
                s2.Store(means + x + (2 * n));
                s3.Store(means + x + (3 * n));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare<TV>(float* means, Tap[] taps, int rows, int count, float* cone, float* nextCone)
        where TV : struct, IVector<TV, float>
    {
        for (int y = 0; y < rows; y++)
        {
            for (int x = 0; x < count; x += TV.Count)
            {
                float* center = means + (y * stride) + x;
                TV one = default;
                TV other = default;
                foreach (var (offset, share) in taps)
                {
                    TV weight = TV.Create(share);
                    one = TV.MultiplyAdd(TV.Load(center + offset), weight, one);
                    other = TV.MultiplyAdd(TV.Load(center - offset), weight, other);
                }

                TV contrast = TV.Load(center) - TV.Max(one, other);
                int at = (y * TileWidth) + x;
                TV.Max(TV.Load(cone + at), contrast).Store(cone + at);
                TV.Max(TV.Load(nextCone + at), contrast).Store(nextCone + at);
            }
        }
    }

    private readonly record struct Tap(int Offset, float Weight);
}
