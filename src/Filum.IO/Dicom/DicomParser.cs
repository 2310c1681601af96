using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>Where the pixels of a file lie.</summary>
/// <param name="Tag">Tells integers from floats.</param>
/// <param name="Pieces">All of them; or, where they are compressed, the table of frames and then each fragment.</param>
/// <param name="IsEncapsulated">Which of the two.</param>
/// <param name="IsWords">Whether they are stored as words of 16 bits, whatever their own size.</param>
internal sealed record PixelData(
    DicomTag Tag,
    List<(long Offset, long Length)> Pieces,
    bool IsEncapsulated,
    bool IsWords
);

/// <summary>Reads the attributes of a file up to its pixels, as part 5 of the standard encodes them.</summary>
internal sealed class DicomParser(InputFile file)
{
    /// <summary>The preamble and the marker.</summary>
    public const int LeadBytes = 132;

    private const uint UndefinedLength = uint.MaxValue;
    private const int MetaGroup = 2;
    private const int DelimiterGroup = 0xFFFE;
    private const int MaxNesting = 32;
    private const int BlockBytes = 1 << 14;

    private byte[] block = [];
    private long blockStart;
    private long position;

    public (DicomDataset Attributes, TransferSyntax Syntax, PixelData? Pixels) Parse()
    {
        position = DicomFormat.HasMarker(file.Read(0, Math.Min(file.Length, LeadBytes))) ? LeadBytes : 0;
        var meta = new DicomDataset(default);
        while (position < file.Length && Peek(2) is [MetaGroup, 0])
            ReadValue(meta, Next(Sniff(default)), depth: 0);
        var syntax = new TransferSyntax(
            meta.Text(DicomTag.TransferSyntax) is { Length: > 0 } uid ? uid : TransferSyntax.Implicit
        );
        if (syntax.IsDeflated)
            throw syntax.Unsupported();

        var encoding = Sniff(new(syntax.Uid == TransferSyntax.BigEndian));
        var attributes = new DicomDataset(encoding.Order);
        while (position < file.Length)
        {
            var element = Next(encoding);
            if (element.Tag is DicomTag.Pixels or DicomTag.FloatPixels or DicomTag.DoublePixels)
                return (attributes, syntax, ReadPixels(element));
            ReadValue(attributes, element, depth: 0);
        }
        return (attributes, syntax, null);
    }

    private static bool IsSequence(DicomTag tag) =>
        tag
            is DicomTag.SharedGroups
                or DicomTag.FrameGroups
                or DicomTag.PixelMeasures
                or DicomTag.PlanePosition
                or DicomTag.PlaneOrientation
                or DicomTag.ValueTransformation
                or DicomTag.FrameContent
                or DicomTag.PixelProperties
                or DicomTag.UltrasoundRegions
                or DicomTag.Detectors
                or DicomTag.ModalityLut;

    /// <summary>
    /// The first element shows whether types are stated. Some files contradict their transfer syntax.
    /// </summary>
    private Encoding Sniff(ByteOrder order) =>
        new(
            order,
            IsExplicit: Peek(8) is [_, _, _, _, >= (byte)'A' and <= (byte)'Z', >= (byte)'A' and <= (byte)'Z', ..]
        );

    private Element Next(Encoding encoding)
    {
        var order = encoding.Order;
        uint group = (uint)order.Read(Take(2));
        var tag = (DicomTag)((group << 16) | (uint)order.Read(Take(2)));
        if (!encoding.IsExplicit || group == DelimiterGroup)
            return new(tag, (uint)order.Read(Take(4)), "", encoding);
        string type = System.Text.Encoding.Latin1.GetString(Take(2));
        bool isLong = type is ['O', _] or "SQ" or "SV" or "UC" or "UN" or "UR" or "UT" or "UV";
        uint length = (uint)order.Read(isLong ? Take(6)[2..] : Take(2));

        // What is of an unknown type is encoded as in the default transfer syntax.
        return new(tag, length, type, type == "UN" ? default : encoding);
    }

    private void ReadValue(DicomDataset? into, Element element, int depth)
    {
        bool isWanted = into is not null && Enum.IsDefined(element.Tag);
        if (element.Length == UndefinedLength || (isWanted && IsSequence(element.Tag)))
        {
            var items = ReadItems(element, isWanted, depth + 1);
            if (isWanted)
                into!.Set(element.Tag, items);
        }
        else if (isWanted)
        {
            into!.Set(element.Tag, Take(element.Length).ToArray());
        }
        else
        {
            Skip(element.Length);
        }
    }

    private List<DicomDataset> ReadItems(Element sequence, bool isWanted, int depth)
    {
        if (depth > MaxNesting)
            throw InputFile.Damaged($"its sequences are nested more than {MaxNesting} deep");
        List<DicomDataset> items = [];
        for (long end = EndOf(sequence); position < end; )
        {
            var item = Next(sequence.Within);
            if (item.Tag == DicomTag.SequenceEnd)
                break;
            if (item.Tag != DicomTag.Item)
                throw InputFile.Damaged("a sequence holds something that is no item");
            var dataset = isWanted ? new DicomDataset(sequence.Within.Order) : null;
            if (dataset is not null)
                items.Add(dataset);
            if (dataset is null && item.Length != UndefinedLength)
                Skip(item.Length);
            else
                ReadItem(dataset, item, depth);
        }
        return items;
    }

    private void ReadItem(DicomDataset? into, Element item, int depth)
    {
        long end = EndOf(item);
        while (position < end && Next(item.Within) is { Tag: not DicomTag.ItemEnd } element)
            ReadValue(into, element, depth);
    }

    private PixelData ReadPixels(Element pixels)
    {
        List<(long, long)> pieces = [];
        bool isEncapsulated = pixels.Length == UndefinedLength;
        if (!isEncapsulated)
            pieces.Add((Skip(pixels.Length), pixels.Length));
        while (isEncapsulated && Next(pixels.Within) is { Tag: not DicomTag.SequenceEnd } item)
        {
            pieces.Add(
                item.Tag == DicomTag.Item
                    ? (Skip(item.Length), item.Length)
                    : throw InputFile.Damaged("its compressed pixels are not in fragments")
            );
        }
        return new(pixels.Tag, pieces, isEncapsulated, pixels.Type == "OW");
    }

    private long EndOf(Element element) =>
        element.Length == UndefinedLength ? long.MaxValue : position + element.Length;

    /// <summary>Moves on, and gives the position from which it did.</summary>
    private long Skip(long count)
    {
        file.Require(position, count);
        position += count;
        return position - count;
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        var bytes = Peek(count);
        position += count;
        return bytes;
    }

    private ReadOnlySpan<byte> Peek(long count)
    {
        if (position + count > blockStart + block.Length)
        {
            file.Execution.CancellationToken.ThrowIfCancellationRequested();
            block = file.Read(position, Math.Max(count, Math.Min(BlockBytes, file.Length - position)));
            blockStart = position;
        }
        return block.AsSpan((int)(position - blockStart), (int)count);
    }

    private readonly record struct Encoding(ByteOrder Order, bool IsExplicit);

    /// <param name="Tag">Its tag.</param>
    /// <param name="Length">That of its value.</param>
    /// <param name="Type">Its value representation, where that is stated.</param>
    /// <param name="Within">How the elements within it are encoded.</param>
    private readonly record struct Element(DicomTag Tag, uint Length, string Type, Encoding Within);
}
