using Filum.Imaging;

namespace Filum.IO;

/// <summary>An image, and what is known of the file that it came from.</summary>
public sealed record LoadedImage
{
    internal LoadedImage(
        MultichannelImage image,
        ImageFormat format,
        IReadOnlyList<string> notes,
        IReadOnlyList<string> files,
        int frames
    )
    {
        Image = image;
        Format = format;
        Notes = notes;
        Files = files;
        FrameCount = frames;
    }

    /// <summary>The samples and their spacing.</summary>
    public MultichannelImage Image { get; internal init; }

    /// <summary>The format that the file's content showed.</summary>
    public ImageFormat Format { get; internal init; }

    /// <summary>Warnings for the user in whole sentences: what was dropped, rounded or guessed.</summary>
    public IReadOnlyList<string> Notes { get; internal init; }

    /// <summary>Every file that was read.</summary>
    public IReadOnlyList<string> Files { get; internal init; }

    /// <summary>The number of frames in the file, of which the image is one.</summary>
    public int FrameCount { get; internal init; }
}
