using System.Buffers.Binary;
using Filum.IO.Reading;
using Filum.IO.Vips;

namespace Filum.IO.Dicom;

/// <summary>
/// Lossless JPEG with Huffman codes, process 14 of ITU-T T.81. It is decoded here because the libraries that offer it
/// each get some of its seven predictors wrong.
/// </summary>
internal sealed class LosslessJpeg
{
    public const byte Process = 0xC3;

    private const byte HuffmanTables = 0xC4;
    private const byte RestartInterval = 0xDD;
    private const byte OneByOne = 0x11;
    private const int TableCount = 4;
    private const int LastPredictor = 7;

    private readonly PixelLayout layout;
    private readonly ushort[] samples;
    private readonly HuffmanDifferences?[] tables = new HuffmanDifferences?[TableCount];
    private readonly List<byte> components = [];
    private readonly HashSet<int> decoded = [];
    private int precision;
    private int pixelsPerInterval;

    private LosslessJpeg(PixelLayout layout)
    {
        this.layout = layout;
        samples = new ushort[layout.Count];
    }

    /// <summary>The interleaved samples of a frame whose header has been checked against its layout.</summary>
    public static ushort[] Decode(byte[] jpeg, PixelLayout layout)
    {
        var frame = new LosslessJpeg(layout);
        foreach (var (marker, start, length) in JpegSegments.Of(jpeg))
        {
            var body = jpeg.AsSpan(start, length);
            if (marker == Process)
                frame.ReadHeader(body);
            else if (marker == HuffmanTables)
                frame.ReadTables(body);
            else if (marker == RestartInterval && length == sizeof(ushort))
                frame.pixelsPerInterval = BinaryPrimitives.ReadUInt16BigEndian(body);
            else if (marker == JpegSegments.StartOfScan)
                frame.ReadScan(body, new(jpeg.AsSpan(start + length)));
        }
        return frame.decoded.Count == layout.Samples ? frame.samples : throw JpegBits.CutShort();
    }

    private static InvalidDataException Damaged(string part) =>
        InputFile.Damaged($"its lossless JPEG data has a wrong {part}");

    private static int Predict(int predictor, int left, int above, int diagonal) =>
        predictor switch
        {
            1 => left,
            2 => above,
            3 => diagonal,
            4 => left + above - diagonal,
            5 => left + ((above - diagonal) >> 1),
            6 => above + ((left - diagonal) >> 1),
            _ => (left + above) >> 1,
        };

    /// <summary>
    /// After the precision and the size, each component has its name, its sampling and an unused byte.
    /// </summary>
    private void ReadHeader(ReadOnlySpan<byte> body)
    {
        const int Lead = 6;
        if (components.Count > 0 || body.Length != Lead + (3 * layout.Samples))
            throw Damaged("header");
        precision = body[0];
        for (int at = Lead; at < body.Length; at += 3)
        {
            components.Add(body[at]);
            if (layout.Samples > 1 && body[at + 1] != OneByOne)
                throw PixelLayout.Unsupported("lossless JPEG with subsampled colors");
        }
    }

    private void ReadTables(ReadOnlySpan<byte> body)
    {
        while (body is [var name, .. var rest])
        {
            tables[name % TableCount] = HuffmanDifferences.Read(ref rest) ?? throw Damaged("Huffman table");
            body = rest;
        }
    }

    private void ReadScan(ReadOnlySpan<byte> body, JpegBits bits)
    {
        if (
            body is not [> 0 and var count, .. var members, var predictor, _, var transform]
            || members.Length != 2 * count
        )
        {
            throw Damaged("scan");
        }
        int shift = transform & 0xF;
        if (predictor is 0 or > LastPredictor || shift >= precision || pixelsPerInterval % layout.Width != 0)
            throw Damaged("scan");
        var scanned = new (int Index, HuffmanDifferences Table)[count];
        for (int member = 0; member < count; member++)
        {
            int index = components.IndexOf(members[2 * member]);
            var table = tables[(members[(2 * member) + 1] >> 4) % TableCount];
            scanned[member] =
                index >= 0 && decoded.Add(index) && table is not null ? (index, table) : throw Damaged("scan");
        }

        int rowsPerInterval = pixelsPerInterval == 0 ? layout.Height : pixelsPerInterval / layout.Width;
        int across = layout.Samples;
        int down = layout.Width * across;
        for (int y = 0; y < layout.Height; y++)
        {
            bool isFirstRow = y % rowsPerInterval == 0;
            if (isFirstRow && y > 0)
                bits.Restart();
            for (int x = 0; x < layout.Width; x++)
            {
                foreach (var (index, table) in scanned)
                {
                    int at = (y * down) + (x * across) + index;
                    int prediction = (isFirstRow, x) switch
                    {
                        (true, 0) => 1 << (precision - shift - 1),
                        (true, _) => Unshifted(at - across),
                        (false, 0) => Unshifted(at - down),
                        _ => Predict(
                            predictor,
                            Unshifted(at - across),
                            Unshifted(at - down),
                            Unshifted(at - down - across)
                        ),
                    };
                    samples[at] = (ushort)((prediction + table.Next(ref bits)) << shift);
                }
            }
        }

        int Unshifted(int at) => samples[at] >> shift;
    }
}
