using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>The size and the samples of a frame. All the frames of an image agree in it.</summary>
/// <param name="Width">The columns.</param>
/// <param name="Height">The rows.</param>
/// <param name="Samples">Those of a pixel: 1 or 3.</param>
/// <param name="Bits">The bits that each takes in the file.</param>
/// <param name="Kind">The kind of number.</param>
/// <param name="Photometric">What they mean.</param>
internal sealed record PixelLayout(int Width, int Height, int Samples, int Bits, NumberKind Kind, string Photometric)
{
    /// <summary>The type that samples are decoded to.</summary>
    public StoredType Type => new(Kind, Math.Max(1, Bits / 8));

    public long Count => (long)Width * Height * Samples;

    /// <summary>Those of a decoded frame.</summary>
    public long Bytes => Count * Type.Bytes;

    public static PixelLayout Of(DicomDataset attributes, DicomTag pixels) =>
        new(
            attributes.Unsigned(DicomTag.Columns) ?? 0,
            attributes.Unsigned(DicomTag.Rows) ?? 0,
            attributes.Unsigned(DicomTag.SamplesPerPixel) ?? 1,
            attributes.Unsigned(DicomTag.BitsAllocated) ?? 0,
            pixels != DicomTag.Pixels ? NumberKind.Float
                : attributes.Unsigned(DicomTag.PixelRepresentation) == 1 ? NumberKind.Signed
                : NumberKind.Unsigned,
            attributes.Text(DicomTag.Photometric)
        );

    public static InvalidDataException Unsupported(string variant) =>
        new($"Filum does not read DICOM with {variant}. Convert it, for example with dcm2niix.");

    /// <summary>Refuses what is not read.</summary>
    public void Check()
    {
        if (Kind == NumberKind.Float ? Bits is not (32 or 64) : Bits is not (1 or 8 or 16 or 32))
            throw Unsupported($"samples of {Bits} bits");
        bool isKnown = (Photometric, Samples) switch
        {
            ("MONOCHROME1" or "MONOCHROME2" or "", 1) => true,
            ("PALETTE COLOR", 1) => Kind == NumberKind.Unsigned && Bits is 8 or 16,
            ("RGB" or "YBR_ICT" or "YBR_RCT", 3) => Bits > 1,
            ("YBR_FULL" or "YBR_FULL_422", 3) => Bits == 8,
            _ => false,
        };
        if (!isKnown)
            throw Unsupported($"the colors {Scans.HeaderText.Quote(Photometric)} in {Samples} samples of {Bits} bits");
        if (Bytes > Array.MaxLength)
            throw Unsupported("frames of more than 2 GiB");
    }
}
