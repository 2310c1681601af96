using Filum.IO.Writing;

namespace Filum.IO;

/// <summary>A format whose files are written in slabs as well as read in them.</summary>
internal abstract class SlabFormat(string name, params string[] extensions) : StoredFormat(name, extensions)
{
    /// <summary>What to write for an image that the format holds.</summary>
    public abstract OutputPlan Plan(string path, ImageLayout layout);
}
