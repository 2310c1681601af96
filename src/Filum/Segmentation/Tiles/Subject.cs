using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>An image that is worked on tile by tile, with all that its stages share.</summary>
/// <param name="Image">Its samples, in which small boxes cost little.</param>
/// <param name="View">Its field of view as 0 and 255, if that is not all.</param>
/// <param name="Sizes">How it is cut.</param>
/// <param name="Cache">Keeps the tiles of its stages.</param>
internal sealed record Subject(ImageSource Image, ImageSource? View, TileSizes Sizes, TileCache Cache)
{
    /// <summary>The samples that stand for a large image are this share of the most that are surveyed whole.</summary>
    private const double SampledShare = 0.6;

    /// <summary>They are chosen among this many times as many, of which only the range is read.</summary>
    private const int Scouted = 3;

    /// <summary>The work on a block holds about this many images of it at once, with this margin.</summary>
    private const int ImagesInBlock = 5;
    private const int UsualMargin = 12;

    public ImageSize Size => Image.Size;

    /// <summary>About the memory that one thread takes for a block with the usual margins.</summary>
    public double BlockBytes => BytesFor(Sizes.BlocksOf(Size), UsualMargin, UsualMargin);

    public static Subject Of(TiledRequest request)
    {
        var cache = new TileCache(request.Room);
        var sizes = request.Sizes ?? TileSizes.For(request.Image.Size).Sampling(request.Options.Widths?.Max ?? 0);
        return new(request.Image.Cached(cache), request.View?.Cached(cache), sizes, cache);
    }

    public static Subject Of(Image image, Image<byte>? view) =>
        Of(new TiledRequest(ImageSource.Of(image), new()) { View = view is null ? null : ImageSource.Of(view) });

    /// <summary>About the memory that one thread takes for one of some blocks, with a margin.</summary>
    public static double BytesFor(Tiling blocks, int inPlane, int inDepth) =>
        ImagesInBlock * sizeof(float) * TileSizes.WindowOf(blocks, inPlane, inDepth);

    public TiledMask? ViewInTiles() => View is null ? null : TiledMask.Of(View, Sizes.TilesOf(Size), Cache);

    /// <summary>A box of it, as an image of its own.</summary>
    public Subject Part(Box box) => this with { Image = Image.Part(box), View = View?.Part(box) };

    /// <summary>An image on its grid or on a coarser one, which is made block by block.</summary>
    /// <param name="size">That of the grid.</param>
    /// <param name="make">See <see cref="TiledImage{T}"/>.</param>
    /// <param name="isCostly">Whether a block is better stored than made again.</param>
    /// <param name="reach">How far the work looks along x and y.</param>
    public TiledImage<T> Stage<T>(ImageSize size, Func<Box, Execution, Patch<T>> make, bool isCostly, int reach = 0)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        new(Cache, Sizes.BlocksOf(size, reach), make, isCostly ? Patch<T>.Storage : null);

    /// <summary>
    /// The boxes that are surveyed, and the range of their samples in view. A small image is one box. Those of a large
    /// one are spread over it, and leave out what has a single value.
    /// </summary>
    public Sampled Sampled(Execution execution)
    {
        if (Sizes.IsSmall(Size))
            return new([Box.All(Size)], RangeIn(Box.All(Size), execution) ?? default);

        var candidates = new Tiling(Size, SampleSize());
        int wanted = (int)Math.Ceiling(SampledShare * Sizes.MostSurveyed / candidates[0].Count);
        List<(Box Box, double Length)> scouted = [];
        ValueRange? all = null;
        foreach (int candidate in Sampling.Shuffled(candidates.Count))
        {
            var box = Whole(candidates[candidate], candidates.Side);
            if (RangeIn(box, execution) is not { } range)
                continue;
            all = all?.Union(range) ?? range;
            if (range.Length > 0)
                scouted.Add((box, range.Length));
            if (scouted.Count == Scouted * wanted)
                break;
        }

        // The boxes of the greatest contrast are the likeliest to hold a specimen that fills little of the image.
        var richest = scouted.OrderByDescending(one => one.Length).Take(wanted / 2);
        Box[] boxes = [.. richest.Union(scouted).Take(wanted).Select(one => one.Box)];
        return new(boxes.Length > 0 ? boxes : [candidates[0]], all ?? default);
    }

    /// <summary>Refuses a sample in view that is not finite.</summary>
    public void RequireFinite(Execution execution)
    {
        if (Image.SampleType == SampleType.Float32)
            RangeIn(Box.All(Size), execution);
    }

    /// <summary>The same within a box.</summary>
    /// <param name="samples">Those of a box.</param>
    /// <param name="view">The field of view there.</param>
    /// <param name="box">The box.</param>
    public void RequireFinite(Image samples, Image<byte>? view, Box box)
    {
        if (samples is not Image<float> floats)
            return;
        ReadOnlySpan<float> values = floats.Samples;
        for (int at = 0; ImageStatistics.IndexOfMagnitudeAbove(values[at..], float.MaxValue) is >= 0 and int next; at++)
        {
            at += next;
            if (view?.Samples[at] == 0)
                continue;
            var (x, y, z) = box.Size.PositionOf(at);
            throw new InvalidSampleException(values[at], (box.Left + x, box.Top + y, box.Front + z), Size.IsVolume);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ValueRange? RangeOf(ReadOnlySpan<float> values, ReadOnlySpan<byte> view)
    {
        float min = float.PositiveInfinity;
        float max = float.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            min = float.MinNative(min, view[i] == 0 ? min : values[i]);
            max = float.MaxNative(max, view[i] == 0 ? max : values[i]);
        }

        return min <= max ? new(min, max) : null;
    }

    /// <summary>A thin stack has wider ones.</summary>
    private ImageSize SampleSize()
    {
        var side = Sizes.Sample;
        while (side.Depth >= 4 * Size.Depth && side.Depth > 1)
            side = new(2 * side.Width, 2 * side.Height, side.Depth / 4);
        return side;
    }

    /// <summary>A box that the image's end cuts short reaches back instead.</summary>
    private Box Whole(Box box, ImageSize side) =>
        (
            box with
            {
                Left = box.Right - side.Width,
                Top = box.Bottom - side.Height,
                Front = box.Back - side.Depth,
            }
        ).Within(Size);

    /// <summary>Null where no sample is in view.</summary>
    private ValueRange? RangeIn(Box box, Execution execution)
    {
        if (View is null && Image.Held is { } held && box.Size == Size)
        {
            held.ThrowIfNotFinite();
            return held.Range();
        }

        if (View is null && Image.IsBlank(box))
            return new(0, 0);
        var blocks = Sizes.BlocksOf(box.Size);
        var ranges = new ValueRange?[blocks.Count];
        Cache.ForEach(blocks.Count, bytesEach: 0, execution with { Progress = null }, (index, part) =>
        {
            var block = blocks[index].From(box);
            var view = (Image<byte>?)View?.Read(block, part);
            if (view?.Samples.ContainsAnyExcept(byte.MinValue) == false)
                return;
            var samples = Image.Read(block, part);
            RequireFinite(samples, view, block);
            ranges[index] = view is null ? samples.Range() : RangeOf(samples.AsFloat().Samples, view.Samples);
        });
        ValueRange? all = null;
        foreach (var range in ranges)
            all = range is { } own ? all?.Union(own) ?? own : all;
        return all;
    }
}

/// <summary>What stands for an image in its survey.</summary>
/// <param name="Boxes">Some boxes of one size, or the whole image.</param>
/// <param name="Range">That of their samples in view.</param>
internal sealed record Sampled(Box[] Boxes, ValueRange Range);
