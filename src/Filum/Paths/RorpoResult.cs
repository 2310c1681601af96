using Filum.Imaging;

namespace Filum.Paths;

/// <summary>The response of <see cref="Rorpo"/>, and the direction of the structure at each pixel.</summary>
public sealed record RorpoResult
{
    internal RorpoResult(Image response, MultichannelImage directions)
    {
        Response = response;
        Directions = directions;
    }

    /// <summary>What <see cref="Rorpo.Response"/> gives.</summary>
    public Image Response { get; }

    /// <summary>
    /// The float x, y and, in a volume, z of a unit vector along the image's axes (y points down), in physical space.
    /// Its first part that is not 0 is positive. All are 0 where the response is.
    /// </summary>
    public MultichannelImage Directions { get; }

    /// <summary>
    /// The directions of a 2D image in degrees in [0, 180), counter-clockwise from +x as displayed; 0 where there is
    /// none.
    /// </summary>
    /// <exception cref="InvalidOperationException">The image is a volume.</exception>
    public Image<float> Orientation()
    {
        if (Directions.Channels is not [Image<float> xs, Image<float> ys])
            throw new InvalidOperationException("One angle cannot give a direction in a volume.");
        var angles = Image.Uninitialized<float>(Directions.Geometry);
        Span<float> x = xs.Samples;
        Span<float> y = ys.Samples;
        Span<float> degrees = angles.Samples;
        for (int i = 0; i < degrees.Length; i++)
            degrees[i] = y[i] == 0 ? 0 : (float)(180 * (1 + double.Atan2Pi(-y[i], x[i])) % 180) % 180;
        return angles;
    }
}
