using System.Numerics;

namespace Filum.Imaging;

/// <summary>
/// An <see cref="Image{T}"/> whose sample type is known only at run time, as that of a file is. Cast it, or reach
/// generic code through <see cref="Apply{TResult}"/>.
/// </summary>
public abstract class Image
{
    private protected Image(Geometry geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        if (geometry.Size.Count < 1 || geometry.Size.Count > ImageSize.MaxCount)
        {
            throw new ArgumentException(
                $"An image holds 1 to {ImageSize.MaxCount} samples; {geometry.Size} does not.",
                nameof(geometry)
            );
        }
        Geometry = geometry;
    }

    /// <summary>The size and the spacing.</summary>
    public Geometry Geometry { get; }

    /// <summary>The number of samples along each axis.</summary>
    public ImageSize Size => Geometry.Size;

    /// <summary>The distance between samples.</summary>
    public Spacing Spacing => Geometry.Spacing;

    /// <inheritdoc cref="ImageSize.Width"/>
    public int Width => Size.Width;

    /// <inheritdoc cref="ImageSize.Height"/>
    public int Height => Size.Height;

    /// <inheritdoc cref="ImageSize.Depth"/>
    public int Depth => Size.Depth;

    /// <summary>The type of the samples.</summary>
    public abstract SampleType SampleType { get; }

    /// <summary>Makes an image of zeros.</summary>
    public static Image Create(SampleType type, Geometry geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        return type switch
        {
            SampleType.UInt8 => new Image<byte>(geometry),
            SampleType.UInt16 => new Image<ushort>(geometry),
            SampleType.Int16 => new Image<short>(geometry),
            SampleType.Float32 => new Image<float>(geometry),
            _ => throw new ArgumentOutOfRangeException(nameof(type)),
        };
    }

    /// <summary>The memory of one row, in this machine's byte order.</summary>
    internal abstract Span<byte> RowBytes(int y, int z = 0);

    /// <summary>Whether all the samples have the same bytes.</summary>
    internal bool IsConstant()
    {
        var first = RowBytes(0);
        int sample = SampleType.Bytes();
        return first[sample..].SequenceEqual(first[..^sample])
            && EveryRow((y, z) => RowBytes(y, z).SequenceEqual(RowBytes(0)));
    }

    /// <summary>Whether another image has the same size, type and bytes.</summary>
    internal bool HasSamplesOf(Image other) =>
        other.Size == Size
        && other.SampleType == SampleType
        && EveryRow((y, z) => RowBytes(y, z).SequenceEqual(other.RowBytes(y, z)));

    private bool EveryRow(Func<int, int, bool> holds) =>
        Enumerable.Range(0, Height * Depth).All(row => holds(row % Height, row / Height));

    /// <summary>One slice of a volume as a 2D image that shares its memory.</summary>
    public abstract Image Slice(int z);

    /// <summary>The same samples, not copied, under another geometry of as many samples.</summary>
    public abstract Image WithGeometry(Geometry geometry);

    /// <summary>Calls a generic function with this image as the <see cref="Image{T}"/> that it is.</summary>
    public abstract TResult Apply<TResult>(IImageFunction<TResult> function);

    /// <inheritdoc cref="Uninitialized{T}"/>
    internal static Image Uninitialized(SampleType type, Geometry geometry) =>
        type switch
        {
            SampleType.UInt8 => Uninitialized<byte>(geometry),
            SampleType.UInt16 => Uninitialized<ushort>(geometry),
            SampleType.Int16 => Uninitialized<short>(geometry),
            _ => Uninitialized<float>(geometry),
        };

    /// <summary>An image whose samples are not cleared, for code that sets them all.</summary>
    internal static Image<T> Uninitialized<T>(Geometry geometry)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        new(LargeMemory.Uninitialized<T>(checked((int)geometry.Size.Count)), geometry);
}

/// <summary>A function of an image of any sample type: what a generic lambda would be.</summary>
/// <typeparam name="TResult">What it returns.</typeparam>
public interface IImageFunction<out TResult>
{
    /// <summary>Computes the result.</summary>
    TResult Invoke<T>(Image<T> image)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>;
}
