using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>The color tables of images whose samples are indexes.</summary>
internal static class DicomPalette
{
    /// <summary>The table of each frame, as <see cref="Palette"/> takes them.</summary>
    public static List<ushort[]> TablesOf(DicomFrame[] frames)
    {
        var tables = frames.Select(frame => frame.File).Distinct().ToDictionary(file => file, TableOf);
        return [.. frames.Select(frame => tables[frame.File])];
    }

    /// <summary>Indexes before the first that is mapped and after the last take their colors.</summary>
    private static ushort[] TableOf(DicomFile file)
    {
        if (
            file.Attributes.Words(DicomTag.PaletteDescriptor) is not [var stated, var first, _]
            || !file.Attributes.Has(DicomTag.PaletteRed)
        )
        {
            throw PixelLayout.Unsupported("a palette that is segmented or missing");
        }
        int count = stated == 0 ? 1 << 16 : stated;
        return [.. new[] { DicomTag.PaletteRed, DicomTag.PaletteGreen, DicomTag.PaletteBlue }.SelectMany(Color)];

        IEnumerable<ushort> Color(DicomTag tag)
        {
            byte[] bytes = file.Attributes.Bytes(tag);
            ushort[] entries =
                bytes.Length >= 2 * count
                    ? file.Attributes.Words(tag)
                    : Array.ConvertAll(bytes, value => (ushort)value);
            return entries.Length >= count
                ? Enumerable
                    .Range(0, 1 << file.Layout.Bits)
                    .Select(index => entries[Math.Clamp(index - first, 0, count - 1)])
                : throw InputFile.Damaged("its palette is too short");
        }
    }
}
