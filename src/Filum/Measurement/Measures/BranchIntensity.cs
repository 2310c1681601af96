using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>The values of an image along the centerline of a branch.</summary>
/// <param name="Mean">Their mean over its length.</param>
/// <param name="Min">The least.</param>
/// <param name="Max">The greatest.</param>
public readonly record struct BranchIntensity(double Mean, double Min, double Max)
{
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
        return Of(network, ImageSource.Of(image), default);
    }

    /// <summary>The same for an image that may be larger than memory.</summary>
    internal static IReadOnlyList<BranchIntensity> Of(Network network, ImageSource image, Execution execution)
    {
        var geometry = image.Geometry with { Spacing = network.Geometry.Spacing };
        bool isPlaced = network.Source is not null && network.Geometry.Size == image.Size;
        return IntensitySampling.Of(
            isPlaced ? network : Regridding.Onto(network, geometry, isCalibrated: false),
            image,
            execution
        );
    }
}
