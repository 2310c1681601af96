using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Classical;

/// <summary>The named shapes of <see cref="ShapeFamily"/>.</summary>
public enum Shape
{
    /// <summary><see cref="StructuringElement.Disk"/>.</summary>
    Disk,

    /// <summary><see cref="StructuringElement.Square"/>.</summary>
    Square,

    /// <summary><see cref="StructuringElement.Diamond"/>.</summary>
    Diamond,

    /// <summary><see cref="StructuringElement.Hexagon"/>.</summary>
    Hexagon,

    /// <summary><see cref="Morphology.Parabolic"/>.</summary>
    Parabola,

    /// <summary><see cref="Morphology.Lines"/>.</summary>
    Lines,
}

/// <summary>What an alternating filter applies first at each size.</summary>
public enum FirstFilter
{
    /// <summary>The opening.</summary>
    Open,

    /// <summary>The closing.</summary>
    Close,

    /// <summary>The mean of the two filters, as floats. It treats bright and dark alike.</summary>
    Mean,
}

/// <summary>One shape at every size, and the operators that go through the sizes.</summary>
/// <param name="Shape">The shape.</param>
/// <param name="Directions">For lines, how many.</param>
public sealed record ShapeFamily(Shape Shape = Shape.Disk, int Directions = 12)
{
    /// <summary>The most directions that lines can have.</summary>
    internal const int MaxDirections = LineOperators.MaxDirections;

    /// <summary>The operators of one radius. Only a disk's or a parabola's can be a fraction.</summary>
    public Morphology At(double radius) =>
        Shape switch
        {
            Shape.Parabola => Morphology.Parabolic(radius),
            Shape.Lines => Morphology.Lines(Whole(radius), Directions),
            _ => Morphology.Flat(Element(radius)),
        };

    /// <summary>The flat element of one radius. A parabola has none, and nor have lines.</summary>
    public StructuringElement Element(double radius) =>
        Shape switch
        {
            Shape.Disk => StructuringElement.Disk(radius),
            Shape.Square => StructuringElement.Square(Whole(radius)),
            Shape.Diamond => StructuringElement.Diamond(Whole(radius)),
            Shape.Hexagon => StructuringElement.Hexagon(Whole(radius)),
            _ => throw new InvalidOperationException($"{Shape} is not one flat element."),
        };

    /// <summary>
    /// The alternating sequential filter: an opening and a closing of each size from 1 to <paramref name="radius"/> in
    /// turn. It stops once the image is constant.
    /// </summary>
    public Image Alternate(
        Image image,
        int radius,
        FirstFilter first = FirstFilter.Close,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        if (first == FirstFilter.Mean)
        {
            return ImageArithmetic.Mean(
                Alternate(image, radius, FirstFilter.Open, execution.Step(0, 2)),
                Alternate(image, radius, FirstFilter.Close, execution.Step(1, 2))
            );
        }
        int last = Effective(radius, image.Size);
        for (int n = Math.Min(last, 1); ; n++)
        {
            image = AlternateOnce(image, n, first, execution.Step(Math.Max(n - 1, 0), Math.Max(last, 1)));
            if (n == last || image.IsConstant())
                break;
        }

        execution.Report(1);
        return image;
    }

    /// <summary>
    /// The granulometry from size 1 to <paramref name="radius"/>. Digital disks are not open by one another, so the
    /// opening that counts at r is the greatest of those of the sizes from r to <paramref name="radius"/>.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="radius">The largest radius.</param>
    /// <param name="dark">Whether to measure dark structures, by closings.</param>
    /// <param name="residue">
    /// Receives, from the largest size down, each size and what it removes that the one before did not.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public Granulometry Granulometry(
        Image image,
        int radius,
        bool dark = false,
        Action<int, Image>? residue = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(radius);
        image.ThrowIfNotFinite();
        double ground = dark ? image.Range().Max : image.Range().Min;
        double[] volumes = new double[radius + 1L];
        var quiet = execution with { Progress = null };

        // All the sizes from the last on give the same.
        int last = Effective(radius, image.Size);
        var larger = Filter(last, quiet);
        if (Shape != Shape.Parabola && larger.IsConstant())
            last = FirstWhere(n => Filter(n, quiet).IsConstant(), last);
        volumes.AsSpan(last).Fill(Measurement.Granulometry.VolumeOf(larger, ground));
        for (int n = radius; n > last; n--)
            residue?.Invoke(n, Removed(larger, larger));

        for (int n = last - 1; n >= 0; n--)
        {
            var filtered = n == 0 ? image : Filter(n, execution.Step(last - n, last + 1L));
            if (n > 0)
                ImageArithmetic.Bound(filtered, larger, atLeast: !dark, execution);
            residue?.Invoke(n + 1, Removed(filtered, larger));
            volumes[n] = Measurement.Granulometry.VolumeOf(filtered, ground);
            larger = filtered;
        }

        execution.Report(1);
        return new(volumes[0], [.. Enumerable.Range(1, radius)], volumes[1..]);

        Image Filter(int n, Execution part) => dark ? At(n).Close(image, part) : At(n).Open(image, part);

        Image Removed(Image before, Image after) =>
            dark ? ImageArithmetic.Excess(after, before, execution) : ImageArithmetic.Excess(before, after, execution);
    }

    /// <summary>One size of an alternating filter.</summary>
    internal Image AlternateOnce(Image image, int radius, FirstFilter first, Execution execution)
    {
        var operators = At(radius);
        return first == FirstFilter.Open
            ? operators.Close(operators.Open(image, execution.Step(0, 2)), execution.Step(1, 2))
            : operators.Open(operators.Close(image, execution.Step(0, 2)), execution.Step(1, 2));
    }

    /// <summary>The least size of which something holds, given that it holds of the last and of any after it.</summary>
    private static int FirstWhere(Func<int, bool> holds, int last)
    {
        for (int first = 1; first < last; )
        {
            int middle = first + ((last - first) / 2);
            if (holds(middle))
                last = middle;
            else
                first = middle + 1;
        }

        return last;
    }

    /// <summary>Lines grow no more once they span the image.</summary>
    private int Effective(int radius, ImageSize size) =>
        Shape == Shape.Lines ? Math.Min(radius, size.LongestSide) : radius;

    private int Whole(double radius) =>
        double.IsInteger(radius)
            ? int.CreateSaturating(radius)
            : throw new ArgumentOutOfRangeException(
                nameof(radius),
                radius,
                $"The radius of {Shape} must be a whole number."
            );
}
