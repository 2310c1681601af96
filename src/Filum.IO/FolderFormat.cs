using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO;

/// <summary>
/// A format in which one image is a whole folder. Listed in <see cref="ImageFormat.All"/>, its folders count as images
/// wherever Filum takes a path, and no longer as folders of slices or of inputs.
/// </summary>
internal abstract class FolderFormat(string name, params string[] extensions) : ImageFormat(name, extensions)
{
    /// <summary>Whether a folder, which exists, is an image in this format.</summary>
    internal abstract bool RecognizesFolder(string folder);

    /// <summary>Reads a folder that <see cref="RecognizesFolder"/> accepted.</summary>
    internal abstract LoadedImage ReadFolder(string folder, ReadOptions options, Execution execution);

    /// <summary>Opens such a folder to be read in slabs; null where the format is only read whole.</summary>
    internal virtual SlabReader? OpenFolder(string folder, ReadOptions options, Execution execution) => null;

    internal override bool Recognizes(ReadOnlySpan<byte> start) => false;

    internal override MultichannelImage Read(InputFile file) =>
        throw new InvalidDataException($"An image in {Name} is a folder. Name that folder.");
}
