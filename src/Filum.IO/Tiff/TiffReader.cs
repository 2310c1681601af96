using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Opens the stack of a TIFF: checks every page, and works out what their samples mean.</summary>
internal static class TiffReader
{
    public static StoredImage Open(InputFile file, TiffStack stack)
    {
        var first = stack.Page(0, 0);
        int[] samples = stack.HasPlainSamples ? [.. Enumerable.Range(0, first.Format.Samples)] : first.DataSamples();
        var size = file.CheckSize(
            first.Size.Width,
            first.Size.Height,
            stack.Depth,
            (long)stack.PagesPerSlice * samples.Length
        );
        var format = first.Format;
        int channels = stack.PagesPerSlice * samples.Length;
        if (!file.InSlabs)
            file.CheckMemory(size.Count * channels * format.Type.Working.Bytes());
        var pages = new TiffPages(file, stack, first);
        file.CheckScratch(pages.DecoderBytes);
        bool isIndexed = format.Photometric == Photometric.Palette && !stack.HasDisplayTable;
        if (isIndexed && channels > 1)
            throw TiffPage.Unsupported("a palette and several channels");
        bool isBoolean = format.Bits == 1 && ShapeDescription.IsWriterOf(first.Directory);
        bool invert =
            format.Photometric == Photometric.MinIsWhite
            && !stack.HasDisplayTable
            && format.Kind != NumberKind.Float
            && !isBoolean;
        if (!isBoolean || format.Photometric != Photometric.MinIsWhite || !first.Directory.Has(TiffTag.Description))
            AddNotes(file, format, samples.Length, isIndexed || invert);

        var spacing = stack.Scale.ToSpacing(file, first.Directory, (stack.Axes?.Size(file) ?? size).IsVolume);
        bool isSigned = stack.HasSignedOffset && format is { Kind: NumberKind.Unsigned, Bits: 16 };
        return new TiffImage(
            file,
            new(size, spacing) { Source = Orientation.Keep(file, first.Directory.Integer(TiffTag.Orientation, 1)) },
            channels,
            isSigned ? StoredType.Of(SampleType.Int16) : format.Type,
            pages,
            () => new(samples, invert, isSigned)
        )
        {
            IsColor =
                channels == 3
                && !stack.HasPlainSamples
                && (stack.IsColor || format.Photometric is Photometric.Rgb or Photometric.YCbCr),
            Axes = stack.Axes,
            HasPlainValues = !invert && !isSigned,
            Tables = isIndexed ? [.. Enumerable.Range(0, stack.Depth).Select(z => pages[z, 0].Palette())] : null,
        };
    }

    private static void AddNotes(InputFile file, PixelFormat format, int dataSamples, bool appliesTable)
    {
        if (dataSamples < format.Samples)
            file.Note(Colors.AlphaNote);
        if (format.Photometric == Photometric.Separated && dataSamples == 4)
            file.Note(Colors.CmykNote);
        if (format.Photometric == Photometric.Palette && !appliesTable)
            file.Note("The file's color table is for display, and was not applied: the values are as stored.");
        if (format.Photometric == Photometric.MinIsWhite)
        {
            file.Note(
                appliesTable
                    ? "The file stores white as its least value, so the values were inverted."
                    : "The file shows its least value as white, but the values are as stored, not inverted."
            );
        }
    }
}
