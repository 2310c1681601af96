using Filum.Imaging;

namespace Filum.Classical;

/// <summary>
/// A dilation, an erosion, an opening and a closing, and every operator that is built from those four. Flat ones keep
/// the image's type, and whatever can leave it gives floats. NaN is refused, and so are infinities wherever there is
/// arithmetic.
/// </summary>
/// <example><code>Image vessels = Morphology.Flat(StructuringElement.Disk(5)).BlackHat(green);</code></example>
public abstract class Morphology
{
    private protected Morphology() { }

    /// <summary>
    /// Whether there is a dilation and an erosion. Lines have only the opening and the closing, and what is built from
    /// those.
    /// </summary>
    public virtual bool HasDilation => true;

    /// <summary>
    /// Whether the element has its origin. Without it, δ and ε are infinite at some pixels of the border.
    /// </summary>
    private protected virtual bool HoldsOrigin => true;

    /// <summary>By a flat element.</summary>
    public static Morphology Flat(StructuringElement element)
    {
        ArgumentNullException.ThrowIfNull(element);
        return new FlatOperators(element);
    }

    /// <summary>
    /// By the untruncated paraboloid −|h|²/2n, in gray levels, with h in pixels along x and round in physical space.
    /// </summary>
    /// <param name="radius">n, the radius of its curvature at the top; at 0 the operators change nothing.</param>
    public static Morphology Parabolic(double radius) => new ParabolicOperators(radius);

    /// <summary>
    /// By any structuring function b: δ(f)(p) = max f(p − h) + b(h), and ε(f)(p) = min f(p + h) − b(h).
    /// </summary>
    /// <param name="heights">b, with −∞ where it is not defined.</param>
    /// <param name="origin">The sample that is h = 0; by default the middle.</param>
    public static Morphology NonFlat(Image<float> heights, GridStep? origin = null)
    {
        ArgumentNullException.ThrowIfNull(heights);
        return new NonFlatOperators(heights, origin);
    }

    /// <summary>
    /// The greatest of the openings, or the least of the closings, by digital segments of 2r + 1 samples.
    /// </summary>
    /// <param name="radius">r.</param>
    /// <param name="directions">
    /// In 2D, this many evenly spaced angles from 0. In 3D, the shortest directions of the grid, in whole sets of one
    /// length: 3, 9, 13, 25, 37, 49 and so on, whichever is the first to reach this number.
    /// </param>
    public static Morphology Lines(int radius, int directions = 12) => new LineOperators(radius, directions);

    /// <summary>δ.</summary>
    /// <exception cref="NotSupportedException">See <see cref="HasDilation"/>.</exception>
    public Image Dilate(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(BasicOperator.Dilate, image, execution);
    }

    /// <summary>ε.</summary>
    /// <inheritdoc cref="Dilate"/>
    public Image Erode(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(BasicOperator.Erode, image, execution);
    }

    /// <summary>γ: removes small bright details.</summary>
    public Image Open(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(BasicOperator.Open, image, execution);
    }

    /// <summary>φ: fills small dark details.</summary>
    public Image Close(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(BasicOperator.Close, image, execution);
    }

    /// <summary>f − γf: the small bright details. Unsigned flat results keep their type.</summary>
    public Image TopHat(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return ImageArithmetic.Excess(Finite(image), Open(image, execution), execution);
    }

    /// <summary>φf − f: the small dark details, as bright ones. Unsigned flat results keep their type.</summary>
    public Image BlackHat(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return ImageArithmetic.Excess(Close(Finite(image), execution), image, execution);
    }

    /// <summary>δf − εf. Unsigned flat results keep their type.</summary>
    public Image Gradient(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var (dilated, eroded) = Bounds(image, execution);
        return ImageArithmetic.Excess(dilated, eroded, execution);
    }

    /// <summary>δf + εf − 2f (van Vliet, Young and Beckers, 1989).</summary>
    public Image<float> Laplacian(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Laplacian(image, Bounds(image, execution), execution);
    }

    /// <summary>f less its Laplacian, which steepens edges.</summary>
    public Image<float> Enhance(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var (dilated, eroded) = Bounds(image, execution);
        return ImageArithmetic.Sum(execution, (-1, dilated), (-1, eroded), (3, image));
    }

    /// <summary>
    /// The morphological center: the median of f, γφγf and φγφf. It removes small details of both signs alike.
    /// </summary>
    public Image Center(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var (opened, closed) = Apply(BasicOperator.Open, BasicOperator.Close, image, execution.Step(0, 3));
        return ImageArithmetic.Median(
            image,
            Open(Close(opened, execution.Step(2, 6)), execution.Step(3, 6)),
            Close(Open(closed, execution.Step(4, 6)), execution.Step(5, 6)),
            execution
        );
    }

    /// <summary>
    /// The toggle mapping: the nearer of δf and εf, and f on a tie. It sharpens edges without overshoot.
    /// </summary>
    public Image Toggle(Image image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        var (dilated, eroded) = Bounds(image, execution);
        return ImageArithmetic.Nearer(image, dilated, eroded, Rounding(image), execution);
    }

    /// <summary>The zero crossings of the Laplacian that lie within the gradient thresholded by hysteresis.</summary>
    /// <param name="image">The image.</param>
    /// <param name="low">
    /// The gradient that an edge must keep; by default two thirds of <paramref name="high"/>, or else Otsu's threshold
    /// of the gradient.
    /// </param>
    /// <param name="high">
    /// The gradient that it must reach somewhere; by default 1.5 times <paramref name="low"/>, or the greatest gradient
    /// if that is less.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public EdgeMap Edges(Image image, double? low = null, double? high = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (
            !(
                low is null or (>= 0 and < double.PositiveInfinity)
                && high is null or (>= 0 and < double.PositiveInfinity)
            )
            || low > high
        )
        {
            throw new ArgumentOutOfRangeException(nameof(low), "The thresholds must be finite, with 0 ≤ low ≤ high.");
        }
        var bounds = Bounds(image, execution.Part(0, 0.7));
        return EdgeDetection.Find(
            Laplacian(image, bounds, execution),
            ImageArithmetic.Sum(execution, (1, bounds.Dilated), (-1, bounds.Eroded)),
            low,
            high,
            Rounding(image),
            execution.Part(0.7, 1)
        );
    }

    internal abstract Image Apply(BasicOperator which, Image image, Execution execution);

    /// <summary>Two operators of one image, which may share some of their work.</summary>
    internal virtual (Image First, Image Second) Apply(
        BasicOperator first,
        BasicOperator second,
        Image image,
        Execution execution
    ) => (Apply(first, image, execution.Step(0, 2)), Apply(second, image, execution.Step(1, 2)));

    private protected static Image Finite(Image image)
    {
        image.ThrowIfNotFinite();
        return image;
    }

    /// <summary>
    /// How far apart rounding can put two values that are equal in exact arithmetic. Toggles and edges jump at such
    /// ties.
    /// </summary>
    private double Rounding(Image image) =>
        this is FlatOperators ? 0
        : image.Range() is var range ? 5e-7 * Math.Max(Math.Abs(range.Min), Math.Abs(range.Max))
        : 0;

    private static Image<float> Laplacian(Image image, (Image Dilated, Image Eroded) bounds, Execution execution) =>
        ImageArithmetic.Sum(execution, (1, bounds.Dilated), (1, bounds.Eroded), (-2, image));

    private (Image Dilated, Image Eroded) Bounds(Image image, Execution execution) =>
        HoldsOrigin
            ? Apply(BasicOperator.Dilate, BasicOperator.Erode, Finite(image), execution)
            : throw new NotSupportedException(
                "This operator compares the dilation and the erosion, which needs an element that holds its origin."
            );
}
