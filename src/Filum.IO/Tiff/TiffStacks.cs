using Filum.IO.Reading;
using Filum.IO.Tiff.Instruments;

namespace Filum.IO.Tiff;

/// <summary>Finds which of the programs and instruments wrote a TIFF, and so what its pages are.</summary>
internal static class TiffStacks
{
    public static TiffStack Find(InputFile file)
    {
        var directories = TiffDirectory.ReadAll(file);
        var first = directories[0];

        // Read as plain pages, these would lose planes or mix time with depth.
        if (first.Has(TiffTag.LsmInfo))
            throw TiffPage.Unsupported("Zeiss LSM axes");
        if (first.Integer(TiffTag.ImageDepth, 1) > 1)
            throw TiffPage.Unsupported("a volume within one page");

        string text = first.Text(TiffTag.Description);
        return (OmeXml.Matches(text) ? OmeDescription.Read(file, text, directories) : null)
            ?? MicroManager.Read(file, directories)
            ?? ImageJDescription.Read(file, text, directories)
            ?? ShapeDescription.Read(file, text, directories)
            ?? ScanImage.Read(file, text, directories)
            ?? MetaMorph.Read(file, text, directories)
            ?? Olympus.Read(file, directories)
            ?? FluoView.Read(file, directories)
            ?? ElectronMicroscopes.Read(file, text, directories)
            ?? SlideScanners.Read(file, text, directories)
            ?? OtherInstruments.Read(file, text, directories)
            ?? TiffStack.OfPages(file, directories);
    }
}
