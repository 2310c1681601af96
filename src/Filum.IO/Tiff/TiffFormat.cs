using System.Text;
using Filum.IO.Dicom;
using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO.Tiff;

/// <summary>TIFF and BigTIFF, with the descriptions of ImageJ, OME and instruments.</summary>
internal sealed class TiffFormat() : SlabFormat("TIFF", ".tif", ".tiff")
{
    public override bool HoldsSpacing => true;

    public override OutputPlan Plan(string path, ImageLayout layout) => TiffWriter.Plan(path, layout);

    public override StoredImage Open(InputFile file) =>
        TiffReader.Open(
            file,
            TiffDirectory.IsTiff(file.Read(0, 4))
                ? TiffStacks.Find(file)
                : OmeDescription.Read(file, OmeFiles.TextOf(file), null)
        );

    internal override bool HoldsFrames(ImageLayout layout) => true;

    internal override IEnumerable<string> Caveats(string path, ImageLayout layout) =>
        OmeWriter.IsAskedFor(path) ? OmeWriter.Caveats(layout.Geometry.Spacing) : [];

    /// <summary>The preamble of a DICOM file is often a TIFF's header.</summary>
    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        TiffDirectory.IsTiff(start) && !DicomFormat.HasMarker(start);

    /// <summary>A companion: the description of an OME-TIFF, as a file of its own.</summary>
    internal override bool Presumes(InputFile file) =>
        file.Name.EndsWith(".ome", StringComparison.OrdinalIgnoreCase)
        && OmeXml.Matches(Encoding.UTF8.GetString(file.Read(0, Math.Min(file.Length, 4096))));
}
