using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The values of an image along the centerline of a branch.</summary>
/// <param name="Mean">Their mean over its length.</param>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest.</param>
public readonly record struct BranchIntensity(double Mean, double Min, double Max)
{
    /// <summary>In pixels: values are taken so often that none is passed over.</summary>
    private const double Step = 0.5;

    /// <summary>
    /// In pixels from the last center. A line that the image cuts off ends about half of that beyond it.
    /// </summary>
    private const double Margin = 1.5;

    /// <summary>
    /// Interpolates an image linearly along each branch. What lies outside the image takes no part, and a branch that
    /// lies all outside has NaN.
    /// </summary>
    /// <param name="network">Its positions are taken as the image's pixels.</param>
    /// <param name="image">An image of the size of the network's mask, if it had one.</param>
    /// <exception cref="ArgumentException">The image is of another size.</exception>
    public static IReadOnlyList<BranchIntensity> Of(Network network, Image image)
    {
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(image);
        var placed = Regridding.Onto(
            network,
            image.Geometry with
            {
                Spacing = network.Geometry.Spacing,
            },
            isCalibrated: false
        );
        var values = image.AsFloat();
        double step = Step * Painting.FinestSpacing(placed.Geometry);
        return [.. placed.Branches.Select(branch => Along(branch.Line, step, values))];
    }

    /// <summary>The same for an image that may be larger than memory.</summary>
    internal static IReadOnlyList<BranchIntensity> Of(Network network, ImageSource image, Execution execution) =>
        Of(network, image.ReadAll(execution));

    private static BranchIntensity Along(Polyline line, double step, Image<float> image)
    {
        double sum = 0;
        double length = 0;
        double min = double.PositiveInfinity;
        double max = double.NegativeInfinity;
        foreach (var piece in line.Pieces(step).Where(piece => IsInside(piece.Position, image.Size)))
        {
            double value = Interpolate(image, piece.Position);
            sum += value * piece.Length;
            length += piece.Length;
            min = Math.Min(min, value);
            max = Math.Max(max, value);
        }

        return length > 0 ? new(Math.Clamp(sum / length, min, max), min, max) : new(double.NaN, double.NaN, double.NaN);
    }

    private static bool IsInside(Position at, ImageSize size)
    {
        return Fits(at.X, size.Width) && Fits(at.Y, size.Height) && Fits(at.Z, size.Depth);

        static bool Fits(double coordinate, int side) => coordinate >= -Margin && coordinate <= side - 1 + Margin;
    }

    private static double Interpolate(Image<float> image, Position at)
    {
        return Mix(at.Z, image.Depth, z => Mix(at.Y, image.Height, y => Mix(at.X, image.Width, x => image[x, y, z])));

        static double Mix(double coordinate, int side, Func<int, double> valueAt)
        {
            double within = Math.Clamp(coordinate, 0, side - 1);
            int low = (int)within;
            double first = valueAt(low);
            return within == low ? first : first + ((within - low) * (valueAt(low + 1) - first));
        }
    }
}
