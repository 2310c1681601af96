using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The four operators of a flat <see cref="StructuringElement"/>, exact and in the image's own type. What lies outside
/// the image takes no part. A square takes about the same time at any size, a disk or a hexagon time in proportion to
/// its radius, and a ball to the radius squared. A shape that covers the image from every sample takes a square's time.
/// <see cref="Morphology"/> builds further operators on these.
/// </summary>
public static class FlatMorphology
{
    /// <summary>The maximum of f(p − h) over the element.</summary>
    public static Image<T> Dilate<T>(Image<T> image, StructuringElement element, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Apply(BasicOperator.Dilate, image, element, execution);
    }

    /// <summary>The minimum of f(p + h) over the element.</summary>
    public static Image<T> Erode<T>(Image<T> image, StructuringElement element, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Apply(BasicOperator.Erode, image, element, execution);
    }

    /// <summary>The dilation of the erosion: removes the bright details in which the element does not fit.</summary>
    public static Image<T> Open<T>(Image<T> image, StructuringElement element, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Apply(BasicOperator.Open, image, element, execution);
    }

    /// <summary>
    /// The erosion of the dilation: fills the dark details in which the mirrored element does not fit.
    /// </summary>
    public static Image<T> Close<T>(Image<T> image, StructuringElement element, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Apply(BasicOperator.Close, image, element, execution);
    }

    /// <inheritdoc cref="Dilate{T}"/>
    public static Image Dilate(Image image, StructuringElement element, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Morphology.Flat(element).Dilate(image, execution);
    }

    /// <inheritdoc cref="Erode{T}"/>
    public static Image Erode(Image image, StructuringElement element, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Morphology.Flat(element).Erode(image, execution);
    }

    /// <inheritdoc cref="Open{T}"/>
    public static Image Open(Image image, StructuringElement element, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Morphology.Flat(element).Open(image, execution);
    }

    /// <inheritdoc cref="Close{T}"/>
    public static Image Close(Image image, StructuringElement element, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(element);
        return Morphology.Flat(element).Close(image, execution);
    }

    internal static Image<T> Apply<T>(
        BasicOperator which,
        Image<T> image,
        StructuringElement element,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        image.ThrowIfNaN();
        var result = Image.Uninitialized<T>(image.Geometry);
        if (which is BasicOperator.Dilate or BasicOperator.Erode)
        {
            Filter<T>(image.Samples, result.Samples, image.Geometry, element, which == BasicOperator.Dilate, execution);
            return result;
        }

        using var between = new AlignedBuffer<T>(image.Size.Count, clear: false);
        Filter(
            image.Samples,
            between.Span(0, result.Samples.Length),
            image.Geometry,
            element,
            which == BasicOperator.Close,
            execution.Step(0, 2)
        );
        Filter(
            between.Span(0, result.Samples.Length),
            result.Samples,
            image.Geometry,
            element,
            which == BasicOperator.Open,
            execution.Step(1, 2)
        );
        return result;
    }

    /// <summary>The dilation of levels by a square or a cube.</summary>
    internal static LevelImage<T> DilateByBox<T>(LevelImage<T> levels, int radius, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var result = new LevelImage<T>(LargeMemory.Uninitialized<T>(levels.Memory.Length), levels.Size);
        Filter<T, Maximum>(
            levels.Samples,
            result.Samples,
            new(levels.Size),
            StructuringElement.Square(radius),
            dilate: true,
            execution with
            {
                Progress = null,
            }
        );
        return result;
    }

    /// <summary>A dilation or an erosion between two runs of memory that do not overlap.</summary>
    internal static void Filter<T>(
        ReadOnlySpan<T> source,
        Span<T> target,
        Geometry geometry,
        StructuringElement element,
        bool dilate,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (dilate)
            Filter<T, Maximum>(source, target, geometry, element, dilate, execution);
        else
            Filter<T, Minimum>(source, target, geometry, element, dilate, execution);
    }

    private static unsafe void Filter<T, TExtremum>(
        ReadOnlySpan<T> source,
        Span<T> target,
        Geometry geometry,
        StructuringElement element,
        bool dilate,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
        where TExtremum : struct, IExtremum
    {
        fixed (
            T* from = source[..(int)geometry.Size.Count],
                to = target[..(int)geometry.Size.Count]
        )
        {
            var size = geometry.Size;
            if (element.SquareRadiusIn(geometry) is { } radius && radius > (size.IsVolume ? 1 : 3))
            {
                Simd.Run<T>(execution, new BoxFilter<T, TExtremum>(from, to, size, radius, execution));
                return;
            }

            var plans = element.PlansFor(geometry, dilate);
            if (plans is [var plan] && WideFilter<T, TExtremum>.Suits(plan, size))
                Simd.Run<T>(execution, new WideFilter<T, TExtremum>(from, to, size, plan, execution));
            else
                Simd.Run<T>(execution, new FlatFilter<T, TExtremum>(from, to, size, plans, execution));
        }
    }
}

/// <summary>The four operators that every <see cref="Morphology"/> supplies.</summary>
internal enum BasicOperator
{
    Dilate,
    Erode,
    Open,
    Close,
}
