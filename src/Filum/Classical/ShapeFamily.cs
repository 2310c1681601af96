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

    /// <summary>The operators of one size. Only a disk's or a parabola's can be a fraction.</summary>
    public Morphology At(double size) => Shape switch
    {
        Shape.Parabola => Morphology.Parabolic(size),
        Shape.Lines => Morphology.Lines(Whole(size), Directions),
        _ => Morphology.Flat(Element(size)),
    };

    /// <summary>The flat element of one size. A parabola has none, and nor have lines.</summary>
    public StructuringElement Element(double size) => Shape switch
    {
        Shape.Disk => StructuringElement.Disk(size),
        Shape.Square => StructuringElement.Square(Whole(size)),
        Shape.Diamond => StructuringElement.Diamond(Whole(size)),
        Shape.Hexagon => StructuringElement.Hexagon(Whole(size)),
        _ => throw new InvalidOperationException($"{Shape} is not one flat element."),
    };

    /// <summary>The alternating sequential filter: an opening and a closing of each size from 1 to <paramref name="size"/> in turn.</summary>
    public Image Alternate(Image image, int size, FirstFilter first = FirstFilter.Close, Execution execution = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        if (first == FirstFilter.Mean)
            return ImageArithmetic.Mean(Alternate(image, size, FirstFilter.Open, execution.Step(0, 2)), Alternate(image, size, FirstFilter.Close, execution.Step(1, 2)));
        for (int n = Math.Min(size, 1); n <= size; n++)
            image = AlternateOnce(image, n, first, execution.Step(Math.Max(n - 1, 0), Math.Max(size, 1)));
        return image;
    }

    /// <summary>
    /// The granulometry from size 1 to <paramref name="size"/>. Digital disks are not open by one another, so the opening
    /// that counts at r is the greatest of those of the sizes from r to <paramref name="size"/>.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="size">The largest size.</param>
    /// <param name="dark">Whether to measure dark structures, by closings.</param>
    /// <param name="residue">Receives, from the largest size down, each size and what it removes that the one before did not.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public Granulometry Granulometry(Image image, int size, bool dark = false, Action<int, Image>? residue = null, Execution execution = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        image.ThrowIfNotFinite();
        double ground = dark ? image.Range().Max : image.Range().Min;
        double[] volumes = new double[size + 1L];
        Image? larger = null;
        for (int n = size; n >= 0; n--)
        {
            var part = execution.Step(size - n, size + 1L);
            var filtered = n == 0 ? image : dark ? At(n).Close(image, part) : At(n).Open(image, part);
            if (larger is not null && n > 0)
                ImageArithmetic.Bound(filtered, larger, atLeast: !dark, execution);
            if (larger is not null)
                residue?.Invoke(n + 1, dark ? ImageArithmetic.Excess(larger, filtered, execution) : ImageArithmetic.Excess(filtered, larger, execution));
            (volumes[n], larger) = (Measurement.Granulometry.VolumeOf(filtered, ground), filtered);
        }

        execution.Report(1);
        return new(volumes[0], [.. Enumerable.Range(1, size)], volumes[1..]);
    }

    /// <summary>One size of an alternating filter.</summary>
    internal Image AlternateOnce(Image image, int size, FirstFilter first, Execution execution)
    {
        var operators = At(size);
        return first == FirstFilter.Open
            ? operators.Close(operators.Open(image, execution.Step(0, 2)), execution.Step(1, 2))
            : operators.Open(operators.Close(image, execution.Step(0, 2)), execution.Step(1, 2));
    }

    private int Whole(double size) =>
        double.IsInteger(size) ? int.CreateSaturating(size) : throw new ArgumentOutOfRangeException(nameof(size), size, $"The radius of {Shape} must be a whole number.");
}
