using Filum.Imaging;
using Filum.IO.Slabs;

namespace Filum.IO.Reading;

/// <summary>
/// An image whose header was read and checked, and whose samples can be decoded whole or a few layers at a time.
/// </summary>
internal abstract class StoredImage(
    InputFile file,
    Geometry geometry,
    int channels,
    StoredType type,
    Scaling? scaling = null
) : IDisposable
{
    public InputFile File => file;

    public StoredType Type => type;

    public Scaling? Scaling => scaling;

    public bool IsColor { get; init; }

    /// <summary>Set by the format, where its header says so.</summary>
    public MatrixLayout? Matrices { get; set; }

    /// <summary>The image in the type that holds its values until all of them are known.</summary>
    public ImageLayout Layout =>
        new(geometry, ImageBuilder.Working(type, scaling), channels, IsColor) { Matrices = Matrices };

    /// <summary>A clause for the user, if the image can only be read whole.</summary>
    public virtual string? WhyNotInSlabs => null;

    /// <summary>The number of layers that can only be decoded together.</summary>
    public virtual int Grain => 1;

    /// <summary>About the memory that <see cref="Fill"/> takes.</summary>
    public virtual long ScratchBytes => (long)file.Execution.Threads << 20;

    /// <summary>Whether its layers can only be decoded from the first on.</summary>
    public virtual bool IsStream => false;

    /// <summary>About the memory that <see cref="FillBox"/> takes; null if it cannot give a box alone.</summary>
    public virtual long? BoxBytes => null;

    /// <summary>What that is for <see cref="PlainRows"/>.</summary>
    protected long PlainBytes => (long)file.Execution.Threads * PlainRows.BlockBytes;

    /// <summary>Decodes a box of one channel as the only channel of a builder. Threads may do so together.</summary>
    public virtual void FillBox(ImageBuilder builder, Box box, int channel, Execution execution) =>
        throw new InvalidOperationException("This image is not read in boxes.");

    /// <summary>Whether a box of a channel is known to be all 0 without reading it.</summary>
    public virtual bool IsBlank(Box box, int channel) => false;

    /// <summary>
    /// Decodes whole grains of layers to the start of a builder. With the last layer, whatever follows it is checked.
    /// </summary>
    public abstract void Fill(ImageBuilder builder, int start, int count, Execution execution);

    public virtual MultichannelImage Read()
    {
        var builder = new ImageBuilder(file, geometry, channels, type, scaling);
        Fill(builder, 0, Layout.Layers, file.Execution);
        return Layout.Group(builder.Build(IsColor).Channels);
    }

    /// <summary>
    /// The layers of what <see cref="Read"/> gives. This takes a pass over the samples if their values decide the type.
    /// </summary>
    public virtual ILayerSource InSlabs() =>
        Grain == 1 ? new StoredLayers(this) : new BandedLayers(new StoredLayers(this), Grain);

    public virtual void Dispose() { }
}
