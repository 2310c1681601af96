using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO.Tiff;

/// <summary>TIFF and BigTIFF, with the descriptions of ImageJ and OME.</summary>
internal sealed class TiffFormat() : SlabFormat("TIFF", ".tif", ".tiff")
{
    public override bool HoldsSpacing => true;

    public override OutputPlan Plan(string path, ImageLayout layout) => TiffWriter.Plan(path, layout);

    internal override bool Recognizes(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..]
        && !ForeignFormats.HasDicomMarker(start);

    public override StoredImage Open(InputFile file) => TiffReader.Open(file);
}
