using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO;

/// <summary>A format that is read and written in slabs. A whole image is the case of one slab.</summary>
internal abstract class SlabFormat(string name, params string[] extensions) : ImageFormat(name, extensions)
{
    public override bool HoldsVolumes => true;

    /// <summary>What to write for an image that the format holds.</summary>
    public abstract OutputPlan Plan(string path, ImageLayout layout);

    /// <summary>Reads and checks all of a file but its samples.</summary>
    public abstract StoredImage Open(InputFile file);

    internal sealed override MultichannelImage Read(InputFile file)
    {
        using var image = Open(file);
        return image.Read();
    }
}
