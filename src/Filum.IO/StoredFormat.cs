using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO;

/// <summary>A format that is read in slabs. A whole image is the case of one slab.</summary>
internal abstract class StoredFormat(string name, params string[] extensions) : ImageFormat(name, extensions)
{
    public override bool HoldsVolumes => true;

    /// <summary>Reads and checks all of a file but its samples.</summary>
    public abstract StoredImage Open(InputFile file);

    internal sealed override MultichannelImage Read(InputFile file)
    {
        using var image = Open(file);
        return image.Read();
    }
}
