using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Filum.Imaging;

/// <summary>
/// One channel of a 2D or 3D image. Samples lie in z, y, x order with x fastest and no padding; y points down.
/// No operator changes its input.
/// </summary>
/// <typeparam name="T">
/// <see cref="byte"/>, <see cref="ushort"/>, <see cref="short"/> or <see cref="float"/>.
/// </typeparam>
public sealed class Image<T> : Image
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    /// <summary>Makes an image of zeros, measured in pixels.</summary>
    public Image(int width, int height, int depth = 1)
        : this(new Geometry(new ImageSize(width, height, depth))) { }

    /// <summary>Makes an image of zeros.</summary>
    public Image(Geometry geometry)
        : base(geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        SampleType = SampleTypes.Of<T>();
        Memory = LargeMemory.Cleared<T>((int)Size.Count);
    }

    /// <summary>Wraps the caller's memory without a copy, measured in pixels.</summary>
    public Image(Memory<T> samples, int width, int height, int depth = 1)
        : this(samples, new Geometry(new ImageSize(width, height, depth))) { }

    /// <summary>Wraps the caller's memory without a copy.</summary>
    public Image(Memory<T> samples, Geometry geometry)
        : base(geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        if (samples.Length != Size.Count)
        {
            throw new ArgumentException(
                $"A {Size} image has {Size.Count} samples, not {samples.Length}.",
                nameof(samples)
            );
        }
        SampleType = SampleTypes.Of<T>();
        Memory = samples;
    }

    /// <inheritdoc/>
    public override SampleType SampleType { get; }

    /// <summary>The memory that holds the samples.</summary>
    public Memory<T> Memory { get; }

    /// <summary>All the samples.</summary>
    public Span<T> Samples
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get => Memory.Span;
    }

    /// <summary>The sample at a position.</summary>
    public ref T this[int x, int y, int z = 0] => ref Row(y, z)[x];

    /// <summary>The samples of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<T> Row(int y, int z = 0)
    {
        var size = Size;
        if (!size.Contains(0, y, z))
            ThrowOutside(y, z);
        return Memory.Span.Slice(((z * size.Height) + y) * size.Width, size.Width);
    }

    /// <inheritdoc/>
    public override Image<T> Slice(int z)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(z);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(z, Depth);
        var geometry = new Geometry(new ImageSize(Width, Height), Spacing)
        {
            Placement = Geometry.Placement?.Moved(0, 0, z * Spacing.Z),
        };
        return new(Memory.Slice(z * Width * Height, Width * Height), geometry);
    }

    /// <summary>A copy with memory of its own.</summary>
    public Image<T> Clone()
    {
        var copy = Uninitialized<T>(Geometry);
        Memory.CopyTo(copy.Memory);
        return copy;
    }

    /// <inheritdoc/>
    internal override Span<byte> RowBytes(int y, int z = 0) => MemoryMarshal.AsBytes(Row(y, z));

    /// <inheritdoc/>
    public override Image<T> WithGeometry(Geometry geometry)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        return new(Memory, geometry);
    }

    /// <inheritdoc/>
    public override TResult Apply<TResult>(IImageFunction<TResult> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return function.Invoke(this);
    }

    /// <summary>The message would give <see cref="Row"/> a frame that takes longer to clear than the rest of it.</summary>
    private void ThrowOutside(int y, int z) =>
        throw new ArgumentOutOfRangeException(nameof(y), $"Row {y} of slice {z} is outside the {Size} image.");
}
