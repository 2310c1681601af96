using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>See <see cref="Morphology.Flat"/>.</summary>
internal sealed class FlatOperators(StructuringElement element) : Morphology
{
    private protected override bool HoldsOrigin => element.HoldsOrigin;

    internal override Image Apply(BasicOperator which, Image image, Execution execution) =>
        image.Apply(new Application(which, element, execution));

    private sealed class Application(BasicOperator which, StructuringElement element, Execution execution)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> => FlatMorphology.Apply(which, image, element, execution);
    }
}

/// <summary>The operators of a structuring function, on floats.</summary>
internal abstract unsafe class FloatOperators : Morphology
{
    internal override Image Apply(BasicOperator which, Image image, Execution execution)
    {
        var floats = Finite(image).AsFloat();
        if (which is BasicOperator.Dilate or BasicOperator.Erode)
            return Step(floats, which == BasicOperator.Dilate, execution);
        var filtered = Step(
            Step(floats, which == BasicOperator.Close, execution.Step(0, 2)),
            which == BasicOperator.Open,
            execution.Step(1, 2)
        );
        ImageArithmetic.Bound(filtered, floats, atLeast: which == BasicOperator.Close, execution);
        return filtered;
    }

    protected abstract IVectorKernel<float> Kernel(
        float* source,
        float* target,
        Geometry geometry,
        bool dilate,
        Execution execution
    );

    private Image<float> Step(Image<float> image, bool dilate, Execution execution)
    {
        var result = Image.Uninitialized<float>(image.Geometry);
        fixed (
            float* source = image.Samples,
                target = result.Samples
        )
        {
            Simd.Run(execution, Kernel(source, target, image.Geometry, dilate, execution));
        }
        return result;
    }
}

/// <summary>See <see cref="Morphology.Parabolic"/>.</summary>
internal sealed unsafe class ParabolicOperators(double radius) : FloatOperators
{
    private readonly double radius =
        radius >= 0 && double.IsFinite(radius)
            ? Math.Clamp(radius, 1e-100, 1e100)
            : throw new ArgumentOutOfRangeException(
                nameof(radius),
                radius,
                "A parabola's radius must be finite, and cannot be negative."
            );

    protected override IVectorKernel<float> Kernel(
        float* source,
        float* target,
        Geometry geometry,
        bool dilate,
        Execution execution
    ) => new ParabolaFilter(source, target, geometry, radius, dilate, execution);
}

/// <summary>See <see cref="Morphology.NonFlat"/>.</summary>
internal sealed unsafe class NonFlatOperators : FloatOperators
{
    private readonly (GridStep Offset, float Height)[] terms;

    public NonFlatOperators(Image<float> heights, GridStep? origin)
    {
        var offsetOf = StructuringElement.OffsetsWithin(heights.Size, origin);
        terms =
        [
            .. heights
                .Samples.ToArray()
                .Select((height, i) => (offsetOf(i), height))
                .Where(term => !float.IsNegativeInfinity(term.height)),
        ];
        if (terms.Length == 0 || !terms.All(term => float.IsFinite(term.Height)))
            throw new ArgumentException("The heights must be finite or −∞, and at least one finite.", nameof(heights));
    }

    private protected override bool HoldsOrigin => terms.Any(term => term.Offset == default);

    protected override IVectorKernel<float> Kernel(
        float* source,
        float* target,
        Geometry geometry,
        bool dilate,
        Execution execution
    ) =>
        dilate
            ? new StructuringFunction<Maximum>(
                source,
                target,
                geometry.Size,
                [.. terms.Select(term => (-term.Offset, term.Height))],
                execution
            )
            : new StructuringFunction<Minimum>(
                source,
                target,
                geometry.Size,
                [.. terms.Select(term => (term.Offset, -term.Height))],
                execution
            );
}
