using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// An image smoothed by about a Gaussian, read at any place. It is computed in tiles when they are first read, on a
/// grid as coarse as the smoothing allows, so the cost does not grow with the image. Threads may share it.
/// </summary>
internal sealed class SmoothedTiles
{
    /// <summary>The least σ on the coarse grid, in its samples.</summary>
    private const double LeastSigma = 0.8;

    /// <summary>The margin that a tile is smoothed with, in σ.</summary>
    private const double Margin = 2.5;

    /// <summary>A stack is not made coarser than this many slices.</summary>
    private const int LeastDepth = 8;

    /// <summary>A coarse sample of a volume is the mean of at most this many rows, from as many slices.</summary>
    private const int MostRows = 2;

    private readonly Image image;
    private readonly double sigma;
    private readonly int factor;
    private readonly int depthFactor;
    private readonly Vector3 scale;
    private readonly Vector3 last;
    private readonly ImageSize counts;
    private readonly float[]?[] tiles;

    /// <summary>A tile spans 2 to this power of coarse samples, and holds one more for the interpolation.</summary>
    private readonly int shift;
    private readonly int side;

    public SmoothedTiles(Image image, double sigma)
    {
        this.image = image;
        factor = Math.Max(1, (int)(sigma / LeastSigma));
        depthFactor = Math.Clamp(image.Depth / LeastDepth, 1, factor);
        this.sigma = sigma / factor;
        shift = (image.Size.IsVolume ? 4 : 6) - (factor > 2 ? 1 : 0);
        side = (1 << shift) + 1;
        scale = Vector3.One / new Vector3(factor, factor, depthFactor);
        ImageSize coarse = new(
            ParallelLoop.Blocks(image.Width, factor),
            ParallelLoop.Blocks(image.Height, factor),
            ParallelLoop.Blocks(image.Depth, depthFactor)
        );
        last = new(coarse.Width - 1, coarse.Height - 1, coarse.Depth - 1);
        counts = new(TilesIn(coarse.Width), TilesIn(coarse.Height), TilesIn(coarse.Depth));
        tiles = new float[counts.Count][];

        int TilesIn(int length) => ParallelLoop.Blocks(length, 1 << shift);
    }

    /// <summary>The value at a place, in samples. Beyond the border it is that of the border.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float At(Vector3 place)
    {
        var half = new Vector3(0.5f);
        var at = Vector3.ClampNative(((place + half) * scale) - half, Vector3.Zero, last);
        int x = (int)at.X;
        int y = (int)at.Y;
        int z = (int)at.Z;
        int index = (x >> shift) + (counts.Width * ((y >> shift) + (counts.Height * (z >> shift))));
        float[] tile = tiles[index] ?? Make(index);
        int within = side - 2;
        int first = (x & within) + (side * ((y & within) + (side * (z & within))));
        float near = InSlice(tile, first, at.X - x, at.Y - y);
        return at.Z > z ? float.Lerp(near, InSlice(tile, first + (side * side), at.X - x, at.Y - y), at.Z - z) : near;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float InSlice(float[] tile, int first, float right, float down) =>
        float.Lerp(
            float.Lerp(tile[first], tile[first + 1], right),
            float.Lerp(tile[first + side], tile[first + side + 1], right),
            down
        );

    private float[] Make(int index)
    {
        var (column, row, layer) = counts.PositionOf(index);
        int margin = (int)Math.Ceiling(Margin * sigma);
        int slices = image.Size.IsVolume ? side : 1;
        int depthMargin = image.Size.IsVolume ? margin : 0;
        var block = new Image<float>(
            new Geometry(new(side + (2 * margin), side + (2 * margin), slices + (2 * depthMargin)))
        );
        Gather(block, (column << shift) - margin, (row << shift) - margin, (layer << shift) - depthMargin);

        if (ImageStatistics.IndexOfMagnitudeAbove(block.Samples, float.MaxValue) >= 0)
            image.ThrowIfNotFinite();
        var smoothed = Gaussian.Smooth(block, sigma, new() { MaxThreads = 1 });
        float[] tile = new float[side * side * slices];
        for (int line = 0; line < side * slices; line++)
        {
            smoothed
                .Row(margin + (line % side), depthMargin + (line / side))
                .Slice(margin, side)
                .CopyTo(tile.AsSpan(line * side));
        }

        // Two threads may make the same tile, with the same values.
        Volatile.Write(ref tiles[index], tile);
        return tile;
    }

    /// <summary>
    /// Fills a block of the coarse grid, from its first corner, with the means of the image's samples.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Image<float> block, int left, int top, int front)
    {
        int rows = image.Size.IsVolume ? Math.Min(factor, MostRows) : factor;
        int slices = Math.Min(depthFactor, MostRows);
        int start = Math.Max(0, left * factor);
        double[] values = new double[Math.Min(image.Width, (left + block.Width) * factor) - start];
        for (int line = 0; line < block.Height * block.Depth; line++)
        {
            var (z, y) = Math.DivRem(line, block.Height);
            var means = block.Row(y, z);
            for (int part = 0; part < rows * slices; part++)
            {
                int sourceY = Math.Clamp(((top + y) * factor) + Spread(part % rows, rows, factor), 0, image.Height - 1);
                int sourceZ = Math.Clamp(
                    ((front + z) * depthFactor) + Spread(part / rows, slices, depthFactor),
                    0,
                    image.Depth - 1
                );
                Rows.ToDouble(image, start + (image.Width * (sourceY + (image.Height * sourceZ))), values);
                AddMeans(values, (left * factor) - start, 1.0 / (factor * rows * slices), means);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMeans(double[] values, int first, double share, Span<float> means)
    {
        for (int x = 0; x < means.Length; x++)
        {
            double sum = 0;
            for (int i = 0; i < factor; i++)
                sum += values[Math.Clamp(first + (x * factor) + i, 0, values.Length - 1)];
            means[x] += (float)(share * sum);
        }
    }

    /// <summary>One of some places that lie evenly, and symmetrically, in a run of samples.</summary>
    private static int Spread(int place, int places, int length) =>
        2 * place < places
            ? ((2 * place) + 1) * length / (2 * places)
            : length - 1 - Spread(places - 1 - place, places, length);
}
