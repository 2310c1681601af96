using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// A flat operator, written once for the three widths of <see cref="Levels"/>. It returns new memory, and leaves its
/// input alone.
/// </summary>
internal interface ILevelOperator
{
    LevelImage<T> Apply<T>(LevelImage<T> levels)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>;
}

/// <summary>The same for an operator of an image and a marker.</summary>
internal interface ILevelPairOperator
{
    LevelImage<T> Apply<T>(LevelImage<T> levels, LevelImage<T> marker)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>;
}

/// <summary>
/// An image as <see cref="Levels"/>: <see cref="byte"/>, <see cref="ushort"/> or <see cref="uint"/>, in z, y, x order.
/// </summary>
internal sealed class LevelImage<T>(Memory<T> memory, ImageSize size)
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    public Memory<T> Memory { get; } = memory;

    public ImageSize Size { get; } = size;

    public Span<T> Samples => Memory.Span;

    public Span<T> Row(int y, int z) => Samples.Slice(((z * Size.Height) + y) * Size.Width, Size.Width);

    /// <summary>An image of this size with one level everywhere.</summary>
    public LevelImage<T> Filled(T level) => LevelImage.Filled(Size, level);

    /// <summary>A copy within a frame of one level, which is in front and behind too if this is a volume.</summary>
    public LevelImage<T> Padded(int thickness, T level)
    {
        int deep = Size.IsVolume ? thickness : 0;
        var padded = LevelImage.Filled(LevelImage.Grown(Size, thickness), level);
        for (int z = 0; z < Size.Depth; z++)
        {
            for (int y = 0; y < Size.Height; y++)
                Row(y, z).CopyTo(padded.Row(y + thickness, z + deep)[thickness..]);
        }

        return padded;
    }

    /// <summary>The middle of a padded image.</summary>
    public LevelImage<T> Cropped(ImageSize inner)
    {
        var cropped = new LevelImage<T>(LargeMemory.Uninitialized<T>((int)inner.Count), inner);
        for (int z = 0; z < inner.Depth; z++)
        {
            for (int y = 0; y < inner.Height; y++)
            {
                Row(y + ((Size.Height - inner.Height) / 2), z + ((Size.Depth - inner.Depth) / 2))
                    .Slice((Size.Width - inner.Width) / 2, inner.Width)
                    .CopyTo(cropped.Row(y, z));
            }
        }

        return cropped;
    }

    /// <summary>The least level of the whole image, of which this may be a slab.</summary>
    public T Minimum(Execution execution) =>
        execution.Overall(
            Size,
            own => new LevelImage<T>(Memory[own], new(own.End.Value - own.Start.Value, 1)).Minimum(),
            T.Min
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Minimum()
    {
        ReadOnlySpan<T> samples = Samples;
        var least = Vector.Create(T.MaxValue);
        int i = 0;
        for (; i <= samples.Length - Vector<T>.Count; i += Vector<T>.Count)
            least = Vector.Min(least, Vector.Create(samples[i..]));
        T minimum = T.MaxValue;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            minimum = T.Min(minimum, least[lane]);
        foreach (T level in samples[i..])
            minimum = T.Min(minimum, level);
        return minimum;
    }
}

/// <summary>Runs flat operators on the levels of images.</summary>
internal static class LevelImage
{
    /// <summary>Applies an operator, or with <paramref name="dual"/> its dual, to an image that has no NaN.</summary>
    public static Image<T> Apply<T>(Image<T> image, ILevelOperator flat, bool dual, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        image.ThrowIfNaN();
        return typeof(T) == typeof(byte) ? Apply<T, byte>(image, flat, dual, execution)
            : typeof(T) == typeof(float) ? Apply<T, uint>(image, flat, dual, execution)
            : Apply<T, ushort>(image, flat, dual, execution);
    }

    /// <summary>The same with a marker, which must have the image's size.</summary>
    public static Image<T> Apply<T>(
        Image<T> image,
        Image<T> marker,
        ILevelPairOperator flat,
        bool dual,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (marker.Size != image.Size)
            throw new ArgumentException($"The marker is {marker.Size}, but the image is {image.Size}.", nameof(marker));
        marker.ThrowIfNaN();
        return Apply(image, new WithMarker<T>(marker, flat, dual, execution), dual, execution);
    }

    /// <summary>
    /// The levels of an image, reversed on request. Where they are its samples already, they are not copied.
    /// </summary>
    public static LevelImage<TLevel> Encode<T, TLevel>(Image<T> image, bool reverse, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
        where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel>
    {
        if (!reverse && image is Image<TLevel> same)
            return new(same.Memory, image.Size);
        var levels = new LevelImage<TLevel>(LargeMemory.Uninitialized<TLevel>(image.Memory.Length), image.Size);
        InBlocks(image.Memory.Length, execution, block =>
        {
            Levels.Encode<T, TLevel>(image.Samples[block], levels.Samples[block]);
            if (reverse)
                Pointwise.Complement(levels.Samples[block]);
        });
        return levels;
    }

    /// <summary>The image of some levels, which it takes over: they may be changed, or become its memory.</summary>
    public static Image<T> Decode<T, TLevel>(
        LevelImage<TLevel> levels,
        Geometry geometry,
        bool reverse,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
        where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel>
    {
        var image = levels is LevelImage<T> same
            ? new Image<T>(same.Memory, geometry)
            : Image.Uninitialized<T>(geometry);
        if (reverse || typeof(T) != typeof(TLevel))
        {
            InBlocks(image.Memory.Length, execution, block =>
            {
                if (reverse)
                    Pointwise.Complement(levels.Samples[block]);
                if (typeof(T) != typeof(TLevel))
                    Levels.Decode<T, TLevel>(levels.Samples[block], image.Samples[block]);
            });
        }

        return image;
    }

    public static LevelImage<T> Filled<T>(ImageSize size, T level)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var image = new LevelImage<T>(LargeMemory.Uninitialized<T>(checked((int)size.Count)), size);
        image.Samples.Fill(level);
        return image;
    }

    /// <summary>The size of an image within a frame.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is more than an image can have.</exception>
    public static ImageSize Grown(ImageSize size, int thickness)
    {
        var grown = new ImageSize(Side(size.Width), Side(size.Height), size.IsVolume ? Side(size.Depth) : 1);
        return grown.Count <= ImageSize.MaxCount
            ? grown
            : throw new ArgumentOutOfRangeException(
                nameof(thickness),
                $"Padded by {thickness}, the image would have more than {ImageSize.MaxCount} samples."
            );

        int Side(int side) => int.CreateSaturating(side + (2L * thickness));
    }

    /// <summary>Runs pointwise work on consecutive ranges of samples, in parallel and without progress.</summary>
    public static void InBlocks(int count, Execution execution, Action<Range> body) =>
        ParallelLoop.Ranges(count, 1 << 16, execution with { Progress = null }, (start, end) => body(start..end));

    /// <summary>Applies an operator to an image whose type is known only at run time.</summary>
    public static Image Apply(Image image, ILevelOperator flat, bool dual, Execution execution) =>
        image switch
        {
            Image<byte> bytes => Apply(bytes, flat, dual, execution),
            Image<ushort> words => Apply(words, flat, dual, execution),
            Image<short> words => Apply(words, flat, dual, execution),
            _ => Apply(image.AsFloat(), flat, dual, execution),
        };

    /// <summary>The same with a marker. Two different types are compared as floats, which hold both.</summary>
    public static Image Apply(Image image, Image marker, ILevelPairOperator flat, bool dual, Execution execution) =>
        (image, marker) switch
        {
            (Image<byte> first, Image<byte> second) => Apply(first, second, flat, dual, execution),
            (Image<ushort> first, Image<ushort> second) => Apply(first, second, flat, dual, execution),
            (Image<short> first, Image<short> second) => Apply(first, second, flat, dual, execution),
            _ => Apply(image.AsFloat(), marker.AsFloat(), flat, dual, execution),
        };

    private static Image<T> Apply<T, TLevel>(Image<T> image, ILevelOperator flat, bool dual, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
        where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel> =>
        Decode<T, TLevel>(flat.Apply(Encode<T, TLevel>(image, dual, execution)), image.Geometry, dual, execution);

    private sealed class WithMarker<T>(Image<T> marker, ILevelPairOperator flat, bool dual, Execution execution)
        : ILevelOperator
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        public LevelImage<TLevel> Apply<TLevel>(LevelImage<TLevel> levels)
            where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel> =>
            flat.Apply(levels, Encode<T, TLevel>(marker, dual, execution));
    }
}
