using Filum.IO.Writing;

namespace Filum.IO.Scans;

/// <summary>
/// A format of a text header and raw, interleaved samples: in one file under its first extension, and in two under its
/// second.
/// </summary>
internal abstract class TextHeaderFormat(string name, string attached, string detached)
    : SlabFormat(name, attached, detached)
{
    public override bool HoldsSpacing => true;

    public override bool HoldsPlacement => true;

    internal override IReadOnlyList<string> FilesFor(string path) =>
        path.EndsWith(Extensions[1], StringComparison.OrdinalIgnoreCase) ? [path, DataFileOf(path)] : [path];

    public override OutputPlan Plan(string path, ImageLayout layout) =>
        FilesFor(path) is [_, var data]
            ? new(data, []) { Header = (path, HeaderOf(layout, data)) }
            : new(path, HeaderOf(layout, null));

    protected abstract string DataFileOf(string path);

    /// <summary>The header, for samples that follow it or for a data file.</summary>
    protected abstract byte[] HeaderOf(ImageLayout image, string? dataFile);
}
