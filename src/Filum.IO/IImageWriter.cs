using Filum.Imaging;

namespace Filum.IO;

/// <summary>An <see cref="ImageFormat"/> that is written only from a whole image.</summary>
internal interface IImageWriter
{
    /// <summary>Writes an image that the format holds, from the first byte to the last without seeking.</summary>
    void Write(Stream stream, MultichannelImage image, Execution execution);
}
