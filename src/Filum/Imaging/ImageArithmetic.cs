using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Imaging;

/// <summary>
/// Sample-by-sample arithmetic on images of one size. It is done in doubles, and a result that can leave the inputs'
/// type is of floats.
/// </summary>
public static class ImageArithmetic
{
    private const int Block = 1024;

    private delegate void Formula(Span<double> result, Span<double> second, Span<double> third);

    /// <summary>The mean of two finite images.</summary>
    internal static Image<float> Mean(Image first, Image second, Execution execution = default)
    {
        first.ThrowIfNotFinite();
        second.ThrowIfNotFinite();
        return Sum(execution, (0.5, first), (0.5, second));
    }

    /// <summary>
    /// Combines two finite images. The least, the greatest and the masked keep a type that both have; all else is of
    /// floats.
    /// </summary>
    public static Image Combine(Image first, Arithmetic operation, Image second, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        first.ThrowIfNotFinite();
        second.ThrowIfNotFinite();
        bool keepsType =
            operation == Arithmetic.Mask
            || (operation is Arithmetic.Min or Arithmetic.Max && first.SampleType == second.SampleType);
        return Compute(keepsType ? first.SampleType : SampleType.Float32, [first, second], execution, (x, y, _) =>
            Combine(x, operation, y)
        );
    }

    /// <summary>
    /// Combines a finite image with a number. The least, the greatest and the masked keep a type that holds the number;
    /// all else is of floats.
    /// </summary>
    public static Image Combine(Image image, Arithmetic operation, double number, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        image.ThrowIfNotFinite();
        if (!double.IsFinite(number))
            throw new ArgumentOutOfRangeException(nameof(number), number, "The number must be finite.");
        bool keepsType =
            operation == Arithmetic.Mask
            || (operation is Arithmetic.Min or Arithmetic.Max && Holds(image.SampleType, number));
        return Compute(keepsType ? image.SampleType : SampleType.Float32, [image], execution, (x, y, _) =>
        {
            y.Fill(number);
            Combine(x, operation, y);
        });
    }

    /// <summary>Exchanges dark and bright: each value v becomes <paramref name="top"/> − v.</summary>
    /// <param name="image">The image.</param>
    /// <param name="top">
    /// By default 255 or 65535 for unsigned samples, −1 for signed ones and 0 for floats, which keeps the type. Any
    /// other gives floats.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image Invert(Image image, double? top = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        double natural = image.SampleType.Limits().Min + image.SampleType.Limits().Max;
        double from = top ?? natural;
        if (!double.IsFinite(from))
            throw new ArgumentOutOfRangeException(nameof(top), top, "The number must be finite.");
        return Compute(
            from == natural ? image.SampleType : SampleType.Float32,
            [image],
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (x, _, _) =>
            {
                for (int i = 0; i < Block; i += Vector<double>.Count)
                    (Vector.Create(from) - Vector.Create<double>(x[i..])).CopyTo(x[i..]);
            }
        );
    }

    /// <summary>255 where a sample is from <paramref name="min"/> to <paramref name="max"/>, and 0 elsewhere.</summary>
    internal static Image<byte> Between(Image image, double min, double max, Execution execution) =>
        (Image<byte>)
            Compute(
                SampleType.UInt8,
                [image],
                execution,
                [MethodImpl(MethodImplOptions.AggressiveOptimization)]
                (x, _, _) =>
                {
                    for (int i = 0; i < Block; i += Vector<double>.Count)
                    {
                        var values = Vector.Create<double>(x[i..]);
                        (
                            Vector.GreaterThanOrEqual<double>(values, Vector.Create(min))
                            & Vector.LessThanOrEqual<double>(values, Vector.Create(max))
                            & Vector.Create(255.0)
                        ).CopyTo(x[i..]);
                    }
                }
            );

    /// <summary>The sum of two or three images, each times a factor.</summary>
    internal static Image<float> Sum(Execution execution, params (double Factor, Image Image)[] terms) =>
        (Image<float>)Sum(SampleType.Float32, execution, terms);

    /// <summary>The same, into a type that holds it.</summary>
    internal static Image Sum(SampleType type, Execution execution, params (double Factor, Image Image)[] terms)
    {
        double a = terms[0].Factor;
        double b = terms[1].Factor;
        double c = terms.Length > 2 ? terms[2].Factor : 0;
        return Compute(
            type,
            [.. terms.Select(term => term.Image)],
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (x, y, z) =>
            {
                for (int i = 0; i < Block; i += Vector<double>.Count)
                {
                    (
                        (Vector.Create<double>(x[i..]) * a)
                        + (Vector.Create<double>(y[i..]) * b)
                        + (Vector.Create<double>(z[i..]) * c)
                    ).CopyTo(x[i..]);
                }
            }
        );
    }

    /// <summary>
    /// How far one image lies above another that it is nowhere below. Unsigned images of one type keep it.
    /// </summary>
    internal static Image Excess(Image upper, Image lower, Execution execution) =>
        Sum(
            upper.SampleType == lower.SampleType && upper.SampleType != SampleType.Int16
                ? upper.SampleType
                : SampleType.Float32,
            execution,
            (1, upper),
            (-1, lower)
        );

    /// <summary>The middle value of three, in the type of the last two.</summary>
    internal static Image Median(Image first, Image second, Image third, Execution execution) =>
        Compute(
            third.SampleType,
            [first, second, third],
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            static (x, y, z) =>
            {
                for (int i = 0; i < Block; i += Vector<double>.Count)
                {
                    Vector<double> a = Vector.Create<double>(y[i..]);
                    Vector<double> b = Vector.Create<double>(z[i..]);
                    Vector
                        .ClampNative(Vector.Create<double>(x[i..]), Vector.MinNative(a, b), Vector.MaxNative(a, b))
                        .CopyTo(x[i..]);
                }
            }
        );

    /// <summary>
    /// Whichever of two images is nearer to a third, and that one on a tie to within a slack; in the type of the two.
    /// </summary>
    internal static Image Nearer(Image image, Image one, Image other, double slack, Execution execution) =>
        Compute(
            one.SampleType,
            [image, one, other],
            execution,
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            (x, y, z) =>
            {
                for (int i = 0; i < Block; i += Vector<double>.Count)
                {
                    Vector<double> f = Vector.Create<double>(x[i..]);
                    Vector<double> a = Vector.Create<double>(y[i..]);
                    Vector<double> b = Vector.Create<double>(z[i..]);
                    Vector<double> toA = Vector.Abs(a - f);
                    Vector<double> toB = Vector.Abs(b - f);
                    Vector
                        .ConditionalSelect(
                            Vector.LessThan<double>(toA + Vector.Create(slack), toB),
                            a,
                            Vector.ConditionalSelect(Vector.LessThan<double>(toB + Vector.Create(slack), toA), b, f)
                        )
                        .CopyTo(x[i..]);
                }
            }
        );

    /// <summary>Raises an image in place to another of its type, or lowers it.</summary>
    internal static void Bound(Image image, Image bound, bool atLeast, Execution execution) =>
        image.Apply(new Bounder(bound, atLeast, execution));

    private static bool Holds(SampleType type, double number) =>
        double.IsInteger(number) && number >= type.Limits().Min && number <= type.Limits().Max;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(Span<double> first, Arithmetic operation, Span<double> second)
    {
        for (int i = 0; i < Block; i += Vector<double>.Count)
        {
            Vector<double> a = Vector.Create<double>(first[i..]);
            Vector<double> b = Vector.Create<double>(second[i..]);
            var result = operation switch
            {
                Arithmetic.Add => a + b,
                Arithmetic.Subtract => a - b,
                Arithmetic.Multiply => a * b,
                Arithmetic.Divide => Vector.AndNot(a / b, Vector.IsZero(b)),
                Arithmetic.Difference => Vector.Abs(a - b),
                Arithmetic.Min => Vector.Min(a, b),
                Arithmetic.Max => Vector.Max(a, b),
                Arithmetic.Mask => Vector.AndNot(a, Vector.IsZero(b)),
                _ => throw new ArgumentOutOfRangeException(nameof(operation)),
            };
            result.CopyTo(first[i..]);
        }
    }

    private static Image Compute(SampleType type, Image[] inputs, Execution execution, Formula formula)
    {
        if (inputs.Any(input => input.Size != inputs[0].Size))
        {
            throw new ArgumentException(
                $"The images differ in size: {string.Join(" and ", inputs.Select(input => input.Size))}.",
                nameof(inputs)
            );
        }
        return Image.Uninitialized(type, inputs[0].Geometry).Apply(new Filler(inputs, formula, execution));
    }

    private sealed class Filler(Image[] inputs, Formula formula, Execution execution) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            LevelImage.InBlocks(image.Memory.Length, execution, range =>
            {
                Span<double> values = stackalloc double[3 * Block];
                for (int start = range.Start.Value, count; start < range.End.Value; start += count)
                {
                    count = Math.Min(Block, range.End.Value - start);
                    for (int i = 0; i < inputs.Length; i++)
                        Rows.ToDouble(inputs[i], start, values.Slice(i * Block, count));
                    formula(values[..Block], values.Slice(Block, Block), values[(2 * Block)..]);
                    Rows.FromDouble(values[..count], image.Samples.Slice(start, count), 1, 0);
                }
            });
            return image;
        }
    }

    private sealed class Bounder(Image bound, bool atLeast, Execution execution) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            LevelImage.InBlocks(image.Memory.Length, execution, block =>
            {
                if (atLeast)
                    Pointwise.Max(image.Samples[block], ((Image<T>)bound).Samples[block]);
                else
                    Pointwise.Min(image.Samples[block], ((Image<T>)bound).Samples[block]);
            });
            return image;
        }
    }
}
