using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>A DICOM file whose attributes were read. It is not kept open.</summary>
internal sealed class DicomFile
{
    /// <summary>The storage classes of CT, MR and PET images, which always have pixels.</summary>
    private static readonly string[] SliceClasses =
    [
        "1.2.840.10008.5.1.4.1.1.2",
        "1.2.840.10008.5.1.4.1.1.4",
        "1.2.840.10008.5.1.4.1.1.128",
    ];

    public DicomFile(InputFile file)
    {
        Path = file.FullPath;
        (Attributes, Syntax, Pixels) = new DicomParser(file).Parse();
        Layout = PixelLayout.Of(Attributes, Pixels?.Tag ?? DicomTag.Pixels);
        if (Pixels is null)
        {
            bool isSlice = SliceClasses.Contains(Attributes.Text(DicomTag.SopClass));
            if (isSlice || Attributes.Has(DicomTag.BitsAllocated) || Attributes.Has(DicomTag.Photometric))
                throw InputFile.Truncated("it ends before its pixels");
            return;
        }
        file.CheckSize(Layout.Width, Layout.Height, 1, Layout.Samples);
        double frames = Math.Max(1, Attributes.Number(DicomTag.Frames) ?? 1);
        double room = Pixels.IsEncapsulated
            ? Pixels.Pieces.Count - 1
            : 8.0 * Pixels.Pieces[0].Length / Math.Max(8, StoredBits);
        if (frames > room)
        {
            throw InputFile.Truncated(
                $"it states {frames} frames of {Layout.Width}x{Layout.Height}, and holds the pixels of {Math.Max(0, Math.Floor(room))}"
            );
        }
        Frames = int.CreateSaturating(frames);
    }

    public string Path { get; }

    public DicomDataset Attributes { get; }

    public TransferSyntax Syntax { get; }

    /// <summary>Null in a file that is no image, such as a report.</summary>
    public PixelData? Pixels { get; }

    public PixelLayout Layout { get; }

    public int Frames { get; }

    /// <summary>Whether two pixels that are not compressed share their colors.</summary>
    public bool IsSubsampled => Layout.Photometric == "YBR_FULL_422" && Pixels is { IsEncapsulated: false };

    /// <summary>Those of a frame that is not compressed.</summary>
    public double StoredBits => (double)Layout.Count * Layout.Bits * (IsSubsampled ? 2 : 3) / 3;

    /// <summary>Whether its frames are slices, even if it does not say where they lie.</summary>
    public bool HoldsSlices =>
        !Attributes.Has(DicomTag.FrameTime)
        && !Attributes.Has(DicomTag.FrameTimeVector)
        && (
            Attributes.Text(DicomTag.Modality) is "CT" or "MR" or "PT" or "OPT"
            || Array.Exists(
                [
                    DicomTag.SpacingBetweenSlices,
                    DicomTag.SliceVector,
                    DicomTag.SliceLocationVector,
                    DicomTag.GridFrameOffsets,
                ],
                Attributes.Has
            )
        );
}
