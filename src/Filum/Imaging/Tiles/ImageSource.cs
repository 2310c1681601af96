namespace Filum.Imaging;

/// <summary>
/// One channel of an image that is read box by box, and so may be larger than memory: a file, an image in memory, or a
/// result that is made as it is read. Threads may read it together.
/// </summary>
internal abstract class ImageSource(Geometry geometry, SampleType type)
{
    public Geometry Geometry => geometry;

    public ImageSize Size => geometry.Size;

    public SampleType SampleType => type;

    /// <summary>The whole image, if it is in memory. Small boxes of it then cost no more than their size.</summary>
    public virtual Image? Held => null;

    public static ImageSource Of(Image image) => new InMemory(image);

    /// <summary>Sets every sample of a target that has the size of a box within the image, and its type.</summary>
    public abstract void Read(Box box, Image target, Execution execution);

    /// <summary>A new image of a box, measured in pixels.</summary>
    public Image Read(Box box, Execution execution)
    {
        var target = Image.Uninitialized(type, new(box.Size));
        Read(box, target, execution);
        return target;
    }

    /// <summary>The whole image, with its geometry. It must not be changed.</summary>
    public Image ReadAll(Execution execution) => Held ?? Read(Box.All(Size), execution).WithGeometry(geometry);

    /// <summary>Whether a box is known to be all 0 without reading it.</summary>
    public virtual bool IsBlank(Box box) => false;

    private sealed class InMemory(Image image) : ImageSource(image.Geometry, image.SampleType)
    {
        public override Image Held => image;

        public override void Read(Box box, Image target, Execution execution) =>
            image.CopyTo(Box.All(Size), target, box);
    }
}
