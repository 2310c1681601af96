using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>What all formats do with palettes and alpha.</summary>
internal static class Colors
{
    public const string AlphaNote =
        "A channel was dropped, because the file marks it as transparency (alpha). Transparent pixels keep their stored values.";

    public const string CmykNote =
        "The channels are cyan, magenta, yellow and black; they were not converted to red, green and blue.";

    /// <summary>
    /// One channel of an 8-bit picture from a palette if all its pixels are gray, and else the picture.
    /// </summary>
    public static MultichannelImage GrayIfPossible(MultichannelImage image) =>
        image.Channels is [Image<byte> red, Image<byte> green, Image<byte> blue]
        && red.Samples.SequenceEqual(green.Samples)
        && red.Samples.SequenceEqual(blue.Samples)
            ? new(red)
            : image;
}
