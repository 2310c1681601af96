using System.Text;
using System.Text.RegularExpressions;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.MetaImage;

/// <summary>ITK's MetaImage, with its header attached or detached.</summary>
internal sealed partial class MetaImageFormat() : TextHeaderFormat("MetaImage", ".mha", ".mhd")
{
    internal override IEnumerable<string> Caveats(ImageLayout layout) =>
        Grids.UnitCaveats(this, layout.Geometry.Spacing, MetaSpace.InKnownUnit(layout.Geometry).Spacing);

    /// <summary>The format has no signature, but it starts with a field, and soon has one of its own.</summary>
    internal override bool Recognizes(ReadOnlySpan<byte> start) => Opening().IsMatch(Encoding.UTF8.GetString(start));

    public override StoredImage Open(InputFile file)
    {
        var header = new MetaHeader(file);
        var fields = header.Fields;
        var type = header.Type();
        var array = new StoredArray(
            file,
            [
                Channels(file, header, type),
                .. header.Sizes.Select((size, axis) => new Axis(axis == 3 ? AxisRole.Frame : AxisRole.Space, size)),
            ],
            type
        );
        bool isText = header.Flag("BinaryData") == false;
        bool isCompressed = header.Flag("CompressedData") == true;
        long skip = fields.Integer("HeaderSize", isText ? 0 : Payload.AtEnd) ?? 0;
        long packed = isCompressed && header.Files.Count == 1 ? fields.Integer("CompressedDataSize", 0) ?? 0 : 0;
        if ((skip > 0 && skip < header.DataOffset) || (skip == Payload.AtEnd && isCompressed && packed == 0))
            throw fields.Invalid("HeaderSize");
        if (
            fields.Numbers("ElementToIntensityFunctionSlope", 1) is [not 1]
            || fields.Numbers("ElementToIntensityFunctionOffset", 1) is [not 0]
        )
        {
            file.Note(
                "The file's ElementToIntensityFunction was not applied, as it is not by ITK: the values are the stored ones."
            );
        }
        var order = isText && !isCompressed ? ByteOrder.Native : new(header.Flag("BinaryDataByteOrderMSB") ?? false);
        return array.Open(MetaSpace.Read(file, header, array.Size), order, header.Files, OpenPayload);

        // HeaderSize counts from the start of the data file, and before any decompression.
        Payload OpenPayload(InputFile data, long length)
        {
            long offset = Math.Max(
                header.DataOffset,
                skip == Payload.AtEnd ? data.Length - (isCompressed ? packed : length) : skip
            );
            if (!isCompressed)
                return isText ? new TextPayload(data, offset, type, length) : new RawPayload(data, offset, 0, length);
            data.Require(offset, packed);
            return new CompressedPayload(
                data,
                offset,
                Decompressor.IsGzip(data, offset) ? Codec.Gzip : Codec.Zlib,
                0,
                length
            );
        }
    }

    protected override string DataFileOf(string path) => Path.ChangeExtension(path, ".raw");

    protected override byte[] HeaderOf(ImageLayout image, string? dataFile)
    {
        var geometry = MetaSpace.InKnownUnit(image.Geometry);
        int count = Grids.IsFlat(geometry) ? 2 : 3;
        int channels = image.Channels;
        string?[] lines =
        [
            "ObjectType = Image",
            $"NDims = {count}",
            channels is 3 or 4
                ? $"Comment = {(image.IsColor ? MetaHeader.ColorComment : MetaHeader.PlainComment)}"
                : null,
            "BinaryData = True",
            $"BinaryDataByteOrderMSB = {!BitConverter.IsLittleEndian}",
            "CompressedData = False",
            .. MetaSpace.Lines(geometry, count),
            $"DimSize = {string.Join(' ', new[] { image.Size.Width, image.Size.Height, image.Size.Depth }.Take(count))}",
            channels > 1 ? $"ElementNumberOfChannels = {channels}" : null,
            $"ElementType = MET_{image.SampleType switch { SampleType.UInt8 => "UCHAR", SampleType.UInt16 => "USHORT", SampleType.Int16 => "SHORT", _ => "FLOAT" }}",
            $"ElementDataFile = {(dataFile is null ? "LOCAL" : DataFiles.Reference(dataFile))}",
        ];
        return Encoding.UTF8.GetBytes(string.Join('\n', lines.OfType<string>()) + '\n');
    }

    private static Axis Channels(InputFile file, MetaHeader header, StoredType type)
    {
        long count = header.Fields.Integer("ElementNumberOfChannels", 1) ?? 1;
        bool looksLikeColor = header.IsColor is null && type.Exact == SampleType.UInt8;
        if (looksLikeColor && count is 3 or 4)
        {
            file.Note(
                count == 3
                    ? "The three 8-bit channels were taken for red, green and blue."
                    : "The file does not say whether the last of its four channels is alpha. It was kept."
            );
        }
        return new(count == 3 && (header.IsColor ?? looksLikeColor) ? AxisRole.Color : AxisRole.Channel, count);
    }

    [GeneratedRegex(
        @"\A\uFEFF?\s*(?:(?:\w+[ \t]*=|#|//)[^\n\0]*\n\s*)*?(?:ObjectType|NDims|DimSize|ElementType|ElementSpacing)[ \t]*="
    )]
    private static partial Regex Opening();
}
