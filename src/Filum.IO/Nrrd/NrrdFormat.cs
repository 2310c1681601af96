using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using Filum.IO.Writing;

namespace Filum.IO.Nrrd;

/// <summary>Teem's Nearly Raw Raster Data, with its header attached or detached.</summary>
internal sealed class NrrdFormat() : TextHeaderFormat("NRRD", ".nrrd", ".nhdr")
{
    internal override bool HoldsMatrices(MatrixLayout layout) => true;

    public override OutputPlan Plan(string path, ImageLayout layout) =>
        base.Plan(path, layout) with
        {
            Entries = layout.Matrices is { Order: not EntryOrder.Full } ? EntryOrder.Upper : null,
        };

    internal override IEnumerable<string> Caveats(ImageLayout layout) =>
        NrrdWriter.InViewersUnit(layout.Geometry).Spacing is var written && written != layout.Geometry.Spacing
            ? Grids.UnitCaveats(this, layout.Geometry.Spacing, written)
            : [];

    internal override bool Recognizes(ReadOnlySpan<byte> start) => start.StartsWith("NRRD00"u8);

    public override StoredImage Open(InputFile file)
    {
        var header = new NrrdHeader(file);
        var fields = header.Fields;
        var type = header.Type();
        var space = NrrdSpace.Of(header);
        var axes = NrrdAxes.Of(file, header, space.Directions(header));
        var array = new StoredArray(file, axes, type);
        string encoding = fields.Required("encoding").ToLowerInvariant();
        bool isText = encoding is "ascii" or "text" or "txt";
        var order =
            isText || type.Bytes == 1
                ? ByteOrder.Native
                : new(
                    fields.Required("endian").ToLowerInvariant() switch
                    {
                        "big" => true,
                        "little" => false,
                        _ => throw fields.Invalid("endian"),
                    }
                );
        long lines = fields.Integer("line skip", 0) ?? 0;
        long skip = fields.Integer("byte skip", isText || encoding == "hex" ? 0 : Payload.AtEnd) ?? 0;
        if (!isText && encoding is not ("raw" or "hex" or "gz" or "gzip" or "bz2" or "bzip2"))
        {
            throw new InvalidDataException(
                $"The NRRD encoding {HeaderText.Quote(encoding)} is not supported. Save it as raw or gzip."
            );
        }
        var image = array.Open(space.Read(file, header, axes, array.Size), order, header.Files, OpenPayload);
        image.Matrices = fields
            .Words("kinds", axes.Length)
            ?.Select(NrrdAxes.LayoutOf)
            .FirstOrDefault(layout => layout?.ChannelCount == image.Layout.Channels);
        return image;

        // Lines are skipped in the file, and bytes in what it decompresses to.
        Payload OpenPayload(InputFile data, long length)
        {
            long offset = SkipLines(data, header.DataOffset, lines);
            long textOffset = offset + Math.Min(skip, data.Length);
            return encoding switch
            {
                "raw" => new RawPayload(data, offset, skip, length),
                "gz" or "gzip" => new CompressedPayload(data, offset, Codec.Gzip, skip, length),
                "bz2" or "bzip2" => new CompressedPayload(data, offset, Codec.Bzip2, skip, length),
                "hex" => new HexPayload(data, textOffset, length),
                _ => new TextPayload(data, textOffset, type, length),
            };
        }
    }

    /// <summary>Not plain <c>.raw</c>, which a MetaImage header of the same name would own too.</summary>
    protected override string DataFileOf(string path) => path + ".raw";

    protected override byte[] HeaderOf(ImageLayout image, string? dataFile) => NrrdWriter.HeaderOf(image, dataFile);

    private static long SkipLines(InputFile data, long offset, long lines)
    {
        using var cursor = new FileCursor(data, offset);
        for (long line = 0; line < lines; line++)
        {
            if (!cursor.SkipLine())
                throw InputFile.Truncated($"it ends within the {lines} lines that are to be skipped");
        }

        return cursor.Position;
    }
}
