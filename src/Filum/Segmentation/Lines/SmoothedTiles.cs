using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// An image smoothed by about a Gaussian, read at any place. It is computed in tiles when they are first read, on a
/// grid as coarse as the smoothing allows, so the cost does not grow with the image. Threads may share it.
/// </summary>
internal sealed unsafe class SmoothedTiles
{
    /// <summary>The least σ on the coarse grid, in its samples.</summary>
    private const double LeastSigma = 0.8;

    /// <summary>The margin that a tile is smoothed with, in σ.</summary>
    private const double Margin = 2.5;

    /// <summary>A stack is not made coarser than this many slices.</summary>
    private const int LeastDepth = 8;

    /// <summary>A coarse sample of a volume is the mean of at most this many rows, from as many slices.</summary>
    private const int MostRows = 2;

    private readonly ImageSource image;
    private readonly Action<int> count;

    /// <summary>The Gaussian's weights, from its middle outward.</summary>
    private readonly float[] weights;
    private readonly int factor;
    private readonly int depthFactor;
    private readonly Vector3 scale;
    private readonly Vector3 last;
    private readonly ImageSize counts;
    private readonly float[]?[] tiles;
    private readonly Recycler recycler = new();

    /// <summary>A tile spans 2 to this power of coarse samples, and holds one more for the interpolation.</summary>
    private readonly int shift;
    private readonly int side;

    /// <param name="source">The image.</param>
    /// <param name="sigma">In its samples.</param>
    /// <param name="count">Hears the bytes of each tile that is made.</param>
    public SmoothedTiles(ImageSource source, double sigma, Action<int> count)
    {
        image = source;
        this.count = count;
        factor = Math.Max(1, (int)(sigma / LeastSigma));
        depthFactor = Math.Clamp(image.Size.Depth / LeastDepth, 1, factor);
        weights = WeightsOf(sigma / factor);
        shift = (image.Size.IsVolume ? 4 : 6) - (factor > 2 ? 1 : 0);
        side = (1 << shift) + 1;
        scale = Vector3.One / new Vector3(factor, factor, depthFactor);
        ImageSize coarse = new(
            ParallelLoop.Blocks(image.Size.Width, factor),
            ParallelLoop.Blocks(image.Size.Height, factor),
            ParallelLoop.Blocks(image.Size.Depth, depthFactor)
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
        var at = place.AsVector128() + Vector128.Create(0.5f);
        at = (at * scale.AsVector128()) - Vector128.Create(0.5f);

        // In this order a NaN becomes a place in the image too.
        at = Vector128.MinNative(at, last.AsVector128()) & Vector128.GreaterThan(at, default);
        var corner = Vector128.ConvertToInt32Native(at);
        var share = at - Vector128.ConvertToSingle(corner);
        var whole = corner >> shift;
        var within = corner & Vector128.Create(side - 2);
        int tile = whole[0] + (counts.Width * (whole[1] + (counts.Height * whole[2])));
        return Between(tile, within[0] + (side * (within[1] + (side * within[2]))), share[0], share[1], share[2]);
    }

    /// <summary>The same at the places in the lanes of three vectors, of which only the first so many count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public Vector<float> At(in Places places, int lanes)
    {
        int n = Vector<float>.Count;
        float* shares = stackalloc float[4 * n];
        int* indices = stackalloc int[2 * n];
        var x = CornerOf(places.X, scale.X, last.X, shares);
        var y = CornerOf(places.Y, scale.Y, last.Y, shares + n);
        var z = CornerOf(places.Z, scale.Z, last.Z, shares + (2 * n));
        var within = Vector.Create(side - 2);
        ((x >> shift) + (counts.Width * ((y >> shift) + (counts.Height * (z >> shift))))).Store(indices);
        ((x & within) + (side * ((y & within) + (side * (z & within))))).Store(indices + n);
        float* values = shares + (3 * n);
        Vector<float>.Zero.Store(values);
        for (int i = 0; i < Math.Min(lanes, n); i++)
            values[i] = Between(indices[i], indices[n + i], shares[i], shares[n + i], shares[(2 * n) + i]);
        return Vector.Load(values);
    }

    /// <summary>Lets go of the tiles. They are made again when they are read.</summary>
    public void Forget() => Array.Clear(tiles);

    private static float[] WeightsOf(double sigma)
    {
        float[] bell = new float[1 + (int)Math.Ceiling(Margin * sigma)];
        float total = 0;
        for (int k = 0; k < bell.Length; k++)
        {
            bell[k] = (float)Math.Exp(-0.5 * k * k / (sigma * sigma));
            total += (k == 0 ? 1 : 2) * bell[k];
        }

        return Array.ConvertAll(bell, weight => weight / total);
    }

    /// <summary>Along one axis: the coarse sample before each place, and how far the place lies toward the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> CornerOf(Vector<float> places, float scale, float last, float* shares)
    {
        var at = ((places + Vector.Create(0.5f)) * scale) - Vector.Create(0.5f);
        at = Vector.MinNative(at, Vector.Create(last)) & Vector.GreaterThan<float>(at, default);
        var corner = Vector.ConvertToInt32Native(at);
        (at - Vector.ConvertToSingle(corner)).Store(shares);
        return corner;
    }

    /// <summary>Interpolates from a sample of a tile toward the next along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Between(int tile, int sample, float right, float down, float back)
    {
        ref float first = ref (tiles[tile] ?? Make(tile))[sample];

        // The four samples around the place in its slice, or between two slices.
        var square = SquareAt(ref first);
        if (back > 0)
            square += back * (SquareAt(ref Unsafe.Add(ref first, side * side)) - square);
        square += down * (Vector128.Shuffle(square, Vector128.Create(2, 3, 2, 3)) - square);
        return square[0] + (right * (square[1] - square[0]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<float> SquareAt(ref float first) =>
        Vector128
            .Create(Unsafe.As<float, double>(ref first), Unsafe.As<float, double>(ref Unsafe.Add(ref first, side)))
            .AsSingle();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private float[] Make(int index)
    {
        var (column, row, layer) = counts.PositionOf(index);
        int margin = weights.Length - 1;
        int slices = image.Size.IsVolume ? side : 1;
        int depthMargin = image.Size.IsVolume ? margin : 0;
        var own = new Box(
            column << shift,
            row << shift,
            layer << shift,
            (column << shift) + side,
            (row << shift) + side,
            (layer << shift) + slices
        );
        var box = own.Grown(margin, depthMargin);
        float[] block = ArrayPool<float>.Shared.Rent((int)box.Count + Vector<float>.Count);
        Gather(box, block);
        if (ImageStatistics.IndexOfMagnitudeAbove(block.AsSpan(0, (int)box.Count), float.MaxValue) >= 0)
            image.Held?.ThrowIfNotFinite();

        // Each pass moves the samples a margin toward the block's start, so it can work in place.
        int slice = box.Width * box.Height;
        if (image.Size.IsVolume)
            Smooth(block, slice, slices * slice);
        Smooth(block, box.Width, (slices * slice) - (2 * margin * box.Width));
        Smooth(block, 1, (slices * slice) - (2 * margin * box.Width) - (2 * margin));

        // The collector would copy a tile that is not pinned from generation to generation.
        float[] tile = GC.AllocateUninitializedArray<float>((int)own.Count, pinned: true);
        for (int line = 0; line < side * slices; line++)
            block.AsSpan((line / side * slice) + (line % side * box.Width), side).CopyTo(tile.AsSpan(line * side));
        ArrayPool<float>.Shared.Return(block);

        // Two threads may make the same tile, with the same values.
        count(tile.Length * sizeof(float));
        Volatile.Write(ref tiles[index], tile);
        return tile;
    }

    /// <summary>Along the axis whose samples lie a step apart. It goes on to a whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(float[] block, int step, int length)
    {
        float[] taps = weights;
        fixed (float* first = block)
        {
            for (nint i = 0; i < length; i += Vector<float>.Count)
            {
                // Differences keep a constant exact.
                float* middle = first + i + ((taps.Length - 1) * step);
                var own = Vector.Load(middle);
                var sum = Vector<float>.Zero;
                for (int k = 1; k < taps.Length; k++)
                {
                    sum +=
                        taps[k] * (Vector.Load(middle - (k * step)) - own + (Vector.Load(middle + (k * step)) - own));
                }

                (own + sum).Store(first + i);
            }
        }
    }

    /// <summary>Fills a box of the coarse grid with the means of the image's samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(Box box, Span<float> block)
    {
        var size = image.Size;
        int rows = size.IsVolume ? Math.Min(factor, MostRows) : factor;
        int slices = Math.Min(depthFactor, MostRows);
        var fine = new Box(
            box.Left * factor,
            box.Top * factor,
            box.Front * depthFactor,
            box.Right * factor,
            box.Bottom * factor,
            box.Back * depthFactor
        ).Within(size);
        float share = 1f / (factor * rows * slices);
        var held = Patch<float>.Blank;
        using var scope = recycler.Open();
        block.Clear();
        for (int layer = 0; layer < box.Depth * slices; layer++)
        {
            var (z, part) = Math.DivRem(layer, slices);
            int sourceZ = Math.Clamp(
                ((box.Front + z) * depthFactor) + Spread(part, slices, depthFactor),
                0,
                size.Depth - 1
            );
            if (!held.Box.Contains(fine.Left, fine.Top, sourceZ))
            {
                held = SamplesOf(
                    depthFactor > MostRows ? fine with { Front = sourceZ, Back = sourceZ + 1 } : fine,
                    held
                );
            }

            for (int line = 0; line < box.Height * rows; line++)
            {
                var (y, own) = Math.DivRem(line, rows);
                int sourceY = Math.Clamp(((box.Top + y) * factor) + Spread(own, rows, factor), 0, size.Height - 1);
                var values = held.Image!.Row(sourceY - fine.Top, sourceZ - held.Box.Front);
                var means = block.Slice(((z * box.Height) + y) * box.Width, box.Width);
                if (factor == 1 && values.Length == means.Length)
                    values.CopyTo(means);
                else
                    AddMeans(values, (box.Left * factor) - fine.Left, share, means);
            }
        }
    }

    /// <summary>Those of a box, in place of some that are needed no more.</summary>
    private Patch<float> SamplesOf(Box box, Patch<float> before)
    {
        if (before.Image is { } used)
            Recycler.Return(used);
        return new(box, image.Read(box, new Execution { MaxThreads = 1 }).AsFloat());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddMeans(ReadOnlySpan<float> values, int first, float share, Span<float> means)
    {
        for (int x = 0; x < means.Length; x++)
        {
            float sum = 0;
            for (int i = 0; i < factor; i++)
                sum += values[Math.Min(Math.Max(first + (x * factor) + i, 0), values.Length - 1)];
            means[x] += share * sum;
        }
    }

    /// <summary>One of some places that lie evenly, and symmetrically, in a run of samples.</summary>
    private static int Spread(int place, int places, int length) =>
        2 * place < places
            ? ((2 * place) + 1) * length / (2 * places)
            : length - 1 - Spread(places - 1 - place, places, length);
}
