using Filum.Imaging;
using Filum.IO.Bitmaps;
using Filum.IO.Dicom;
using Filum.IO.MetaImage;
using Filum.IO.Mrc;
using Filum.IO.Nifti;
using Filum.IO.Npy;
using Filum.IO.Nrrd;
using Filum.IO.Reading;
using Filum.IO.Tiff;
using Filum.IO.Vips;
using Filum.IO.Zarr;

namespace Filum.IO;

/// <summary>A file format, and what a file that Filum writes in it can hold.</summary>
public abstract class ImageFormat
{
    private protected ImageFormat(string name, params string[] extensions)
    {
        Name = name;
        Extensions = extensions.AsReadOnly();
    }

    /// <summary>Every format that is read.</summary>
    public static IReadOnlyList<ImageFormat> All { get; } =
    [
        new PngFormat(),
        new JpegFormat(),
        new TiffFormat(),
        new NiftiFormat(),
        new NrrdFormat(),
        new MetaImageFormat(),
        new NpyFormat(),
        new PnmFormat(),
        new GifFormat(),
        new BmpFormat(),
        new WebpFormat(),
        DicomFormat.Instance,
        new MrcFormat(),
        new ZarrFormat(),
    ];

    /// <summary>The usual name, such as <c>TIFF</c>.</summary>
    public string Name { get; }

    /// <summary>The extensions, in lower case and with their dot; the usual one first.</summary>
    public IReadOnlyList<string> Extensions { get; }

    /// <summary>Whether the format is written as well as read.</summary>
    public bool CanWrite => this is IImageWriter || WritesSlabs;

    /// <summary>Whether writing changes values.</summary>
    public virtual bool IsLossy => false;

    /// <summary>Whether a file holds more than one slice.</summary>
    public virtual bool HoldsVolumes => false;

    /// <summary>Whether a file keeps the spacing and its unit.</summary>
    public virtual bool HoldsSpacing => false;

    /// <summary>Whether a file keeps the <see cref="Geometry.Placement"/>.</summary>
    public virtual bool HoldsPlacement => false;

    /// <summary>Whether <see cref="OutputSet.Begin"/> writes the format.</summary>
    internal bool WritesSlabs => this is SlabFormat or FolderFormat;

    /// <summary>The format that an output's extension, in any letter case, asks for.</summary>
    /// <exception cref="ImageFileException">No format that is written has that extension.</exception>
    public static ImageFormat ForOutput(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var format = Named(path);
        if (format is { CanWrite: true })
            return format;
        string cause = format is null
            ? "The extension names no format that Filum writes."
            : $"Filum reads {format.Name} but does not write it.";
        throw new ImageFileException(
            path,
            $"{cause} Use one of {string.Join(", ", All.Where(other => other.CanWrite).SelectMany(other => other.Extensions))}."
        );
    }

    /// <summary>Whether samples of a type are written without conversion.</summary>
    public virtual bool Holds(SampleType type) => CanWrite;

    /// <summary>Whether so many channels are written, and read back as what they were.</summary>
    public virtual bool HoldsChannels(int count, bool isColor) =>
        CanWrite && count is >= 1 and <= InputFile.MaxChannels;

    /// <summary>The format that has a name's extension, or null. That of a folder may be followed by a slash.</summary>
    internal static ImageFormat? Named(string path) =>
        All.FirstOrDefault(format =>
            format.Extensions.Any(extension =>
                (format is FolderFormat ? Path.TrimEndingDirectorySeparator(path) : path).EndsWith(
                    extension,
                    StringComparison.OrdinalIgnoreCase
                )
            )
        );

    /// <summary>
    /// Whether a file says that its channels are such matrices. It may keep their entries in an order of its own.
    /// </summary>
    internal virtual bool HoldsMatrices(MatrixLayout layout) => false;

    /// <summary>Whether a file that is written holds several such images, as a time series.</summary>
    internal virtual bool HoldsFrames(ImageLayout layout) => false;

    /// <summary>Every file that writing to a path creates: that path, then the other file of a pair.</summary>
    internal virtual IReadOnlyList<string> FilesFor(string path) => [path];

    /// <summary>
    /// What a file would change or lose of an image's geometry, in whole sentences, beyond what
    /// <see cref="HoldsSpacing"/> and <see cref="HoldsPlacement"/> say.
    /// </summary>
    internal IEnumerable<string> Caveats(MultichannelImage image) => Caveats(ImageLayout.Of(image));

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Gets ready to write, while the work goes on.</summary>
    internal virtual void PrepareToWrite() { }

    /// <summary>Whether a file that starts with these bytes is in this format.</summary>
    internal abstract bool Recognizes(ReadOnlySpan<byte> start);

    /// <summary>
    /// Whether a file holds the bare samples of a header beside it, so that its own bytes say nothing.
    /// </summary>
    internal virtual bool Claims(InputFile file) => false;

    /// <summary>Whether a file that no format recognizes is in this one, by its name.</summary>
    internal virtual bool Presumes(InputFile file) => false;

    /// <summary>Reads a file that was recognized, claimed or presumed to be in this format.</summary>
    internal abstract MultichannelImage Read(InputFile file);

    /// <inheritdoc cref="Caveats(MultichannelImage)"/>
    internal virtual IEnumerable<string> Caveats(ImageLayout layout) => [];

    /// <summary>The same for a file of some name.</summary>
    internal virtual IEnumerable<string> Caveats(string path, ImageLayout layout) => Caveats(layout);

    /// <summary>Why an image cannot be written to a path as it is, or null if it can.</summary>
    internal string? Refusal(string path, MultichannelImage image) => Refusal(path, ImageLayout.Of(image));

    /// <inheritdoc cref="Refusal(string, MultichannelImage)"/>
    internal virtual string? Refusal(string path, ImageLayout layout) =>
        layout.Size.IsVolume && !HoldsVolumes
            ? $"{Name} cannot hold a volume of {layout.Size.Depth} slices. Write a .tif or .npy file."
        : !Holds(layout.SampleType)
            ? $"{Name} cannot hold {layout.SampleType.Name()} samples. Convert them, or write a .tif or .npy file."
        : !HoldsChannels(layout.Channels, layout.IsColor)
            ? $"{Name} cannot hold these {layout.Channels} channels. Write one channel to a file, or choose another format."
        : null;
}
