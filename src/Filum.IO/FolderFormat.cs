using Filum.Imaging;
using Filum.IO.Writing;

namespace Filum.IO;

/// <summary>
/// A format in which one image is a whole folder, read and written in slabs. Its folders count as images wherever Filum
/// takes a path, and never as folders of slices or of inputs.
/// </summary>
internal abstract class FolderFormat(string name, params string[] extensions) : StoredFormat(name, extensions)
{
    /// <summary>Whether a folder, which exists, is an image in this format.</summary>
    public abstract bool RecognizesFolder(string folder);

    /// <summary>Starts to write an image into an empty folder.</summary>
    public abstract ILayerSink Begin(string folder, ImageLayout layout, WriteOptions options, Execution execution);

    /// <summary>About the memory that writing an image takes.</summary>
    public abstract long WritingBytes(ImageLayout layout, WriteOptions options);

    internal override bool Recognizes(ReadOnlySpan<byte> start) => false;
}
