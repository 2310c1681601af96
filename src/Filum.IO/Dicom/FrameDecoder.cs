using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using Filum.IO.Reading;
using Filum.IO.Tiff;

namespace Filum.IO.Dicom;

/// <summary>
/// Decodes the frames of a file to pixel after pixel, in this machine's byte order, with colors as red, green and blue.
/// </summary>
internal sealed class FrameDecoder
{
    /// <summary>The count of an RLE frame's segments, and room for the offsets of 15.</summary>
    private const int RleHeaderBytes = 64;

    /// <summary>The tag and the length before each fragment.</summary>
    private const int ItemBytes = 8;

    private readonly DicomFile dicom;
    private readonly PixelData data;
    private readonly PixelLayout layout;

    /// <summary>The piece with which each compressed frame starts, and then the number of pieces.</summary>
    private readonly int[] starts;

    public FrameDecoder(DicomFile dicom, InputFile file)
    {
        this.dicom = dicom;
        data = dicom.Pixels!;
        layout = dicom.Layout;
        if (data.IsEncapsulated == (dicom.Syntax.Codec == PixelCodec.None))
            throw InputFile.Damaged("its pixels are not stored as its transfer syntax says");
        if (data.IsEncapsulated && (layout.Bits == 1 || layout.Kind == NumberKind.Float))
            throw PixelLayout.Unsupported("compressed bits or floats");
        starts = data.IsEncapsulated ? [.. FindStarts(file), data.Pieces.Count] : [];
        if (data.IsEncapsulated && starts.Length <= dicom.Frames)
            throw InputFile.Damaged($"it states {dicom.Frames} frames, and {starts.Length - 1} were found");
    }

    public byte[] Decode(InputFile file, int frame)
    {
        int bits = dicom.Attributes.Unsigned(DicomTag.BitsStored) ?? layout.Bits;
        int shift = 0;
        bool isYbr = layout.Photometric is "YBR_FULL" or "YBR_FULL_422";
        byte[] samples;
        switch (dicom.Syntax.Codec)
        {
            case PixelCodec.Jpeg:
                samples = JpegFrames.Decode(Fragments(file, frame), layout, out bool isRgb);
                isYbr &= !isRgb;
                break;
            case PixelCodec.Jpeg2000:
                samples = Jpeg2000Frames.Decode(Fragments(file, frame), layout, out bits);
                break;
            default:
                samples = data.IsEncapsulated ? DecodeRle(Fragments(file, frame)) : ReadPlain(file, frame);
                shift = (dicom.Attributes.Unsigned(DicomTag.HighBit) ?? 0) + 1 - bits;
                break;
        }
        if (layout.Kind != NumberKind.Float && bits > 0 && bits < layout.Bits)
            KeepStoredBits(samples, bits, Math.Clamp(shift, 0, layout.Bits - bits));
        if (isYbr)
            ToRgb(samples);
        return samples;
    }

    private static void Keep<T>(Span<byte> samples, int above, int unused)
        where T : unmanaged, IBinaryInteger<T>
    {
        foreach (ref var value in MemoryMarshal.Cast<byte, T>(samples))
            value = (value << above) >> unused;
    }

    /// <summary>As in JFIF.</summary>
    private static void ToRgb(byte[] samples)
    {
        for (int at = 0; at < samples.Length; at += 3)
        {
            double luma = samples[at] + 0.5;
            double blue = samples[at + 1] - 128;
            double red = samples[at + 2] - 128;
            samples[at] = byte.CreateSaturating(luma + (1.402 * red));
            samples[at + 1] = byte.CreateSaturating(luma - (0.344136 * blue) - (0.714136 * red));
            samples[at + 2] = byte.CreateSaturating(luma + (1.772 * blue));
        }
    }

    /// <summary>The other bits may hold an overlay, or anything.</summary>
    private void KeepStoredBits(byte[] samples, int bits, int shift)
    {
        Action<Span<byte>, int, int> keep = (layout.Kind == NumberKind.Signed, layout.Bits) switch
        {
            (false, 8) => Keep<byte>,
            (false, 16) => Keep<ushort>,
            (false, _) => Keep<uint>,
            (true, 8) => Keep<sbyte>,
            (true, 16) => Keep<short>,
            (true, _) => Keep<int>,
        };
        keep(samples, layout.Bits - bits - shift, layout.Bits - bits);
    }

    /// <summary>A frame may be split into fragments. Without a table, its first bytes show where it starts.</summary>
    private IEnumerable<int> FindStarts(InputFile file)
    {
        var fragments = Enumerable.Range(1, data.Pieces.Count - 1);
        if (dicom.Frames == 1 || dicom.Frames == data.Pieces.Count - 1)
            return fragments.Take(dicom.Frames);
        var table = file.Read(data.Pieces[0].Offset, data.Pieces[0].Length)
            .Chunk(4)
            .Select(offset => (long)default(ByteOrder).Read(offset))
            .ToHashSet();
        return fragments.Where(piece =>
            table.Count > 0
                ? table.Contains(data.Pieces[piece].Offset - data.Pieces[1].Offset)
                : file.Read(data.Pieces[piece].Offset, Math.Min(ItemBytes, data.Pieces[piece].Length))
                    is [0xFF, 0xD8, 0xFF, ..]
                        or [0xFF, 0x4F, 0xFF, 0x51, ..]
                        or [0, 0, 0, 12, (byte)'j', (byte)'P', ..]
        );
    }

    private byte[] Fragments(InputFile file, int frame)
    {
        var pieces = data.Pieces[starts[frame]..starts[frame + 1]];
        if (pieces.Sum(piece => piece.Length) > Array.MaxLength)
            throw PixelLayout.Unsupported("frames of more than 2 GiB");
        byte[] bytes = new byte[pieces.Sum(piece => piece.Length)];
        int at = 0;
        foreach (var (offset, length) in pieces)
        {
            file.Read(offset, bytes.AsSpan(at, (int)length));
            at += (int)length;
        }
        return bytes;
    }

    private byte[] ReadPlain(InputFile file, int frame)
    {
        long firstBit = frame * (long)dicom.StoredBits;
        var order = dicom.Attributes.Order;
        int size = layout.Type.Bytes;

        // Bytes that are stored as big-endian words are swapped in pairs, so whole words are read.
        int word = size == 1 && data.IsWords && order.IsBigEndian ? 2 : size;
        long start = firstBit / 8 / word * word;
        long end = (firstBit + (long)dicom.StoredBits + (8 * word) - 1) / 8 / word * word;
        byte[] stored = file.Read(data.Pieces[0].Offset + start, end - start);
        order.ToNative(stored, word);
        int lead = (int)(firstBit - (8 * start));
        bool isPlanar = layout.Samples > 1 && dicom.Attributes.Unsigned(DicomTag.PlanarConfiguration) == 1;
        if (layout.Bits > 1 && !dicom.IsSubsampled && !isPlanar && stored.Length == layout.Bytes)
            return stored;

        if (dicom.IsSubsampled && layout.Width % 2 == 1)
            throw InputFile.Damaged("its pixels share their colors in pairs, and its width is odd");
        byte[] samples = new byte[layout.Bytes];
        int area = layout.Width * layout.Height;
        for (int i = 0; i < layout.Count; i++)
        {
            var (pixel, channel) = Math.DivRem(i, layout.Samples);
            int from =
                dicom.IsSubsampled ? (pixel / 2 * 4) + (channel == 0 ? pixel % 2 : channel + 1)
                : isPlanar ? (channel * area) + pixel
                : i;
            if (layout.Bits == 1)
                samples[i] = (byte)((stored[(lead + (long)i) / 8] >> (int)((lead + (long)i) % 8)) & 1);
            else
                stored.AsSpan((lead / 8) + (from * size), size).CopyTo(samples.AsSpan(i * size));
        }
        return samples;
    }

    /// <summary>Each byte of each sample, the highest first, is a segment of its own in PackBits.</summary>
    private byte[] DecodeRle(byte[] encoded)
    {
        int size = layout.Type.Bytes;
        int segments = layout.Samples * size;
        if (encoded.Length < RleHeaderBytes || Field(0) != segments)
            throw InputFile.Damaged($"an RLE frame does not have {segments} segments");
        byte[] samples = new byte[layout.Bytes];
        byte[] plane = new byte[layout.Width * layout.Height];
        for (int segment = 0; segment < segments; segment++)
        {
            long start = Field(segment + 1);
            long end = segment + 1 < segments ? Field(segment + 2) : encoded.Length;
            if (
                start > end
                || end > encoded.Length
                || PackBits.Decode(encoded.AsSpan((int)start..(int)end), plane) < plane.Length
            )
            {
                throw InputFile.Damaged("an RLE segment ends early");
            }
            var (channel, rank) = Math.DivRem(segment, size);
            SampleBytes.Copy(
                plane,
                1,
                samples.AsSpan((channel * size) + (BitConverter.IsLittleEndian ? size - 1 - rank : rank)),
                segments,
                plane.Length,
                1
            );
        }
        return samples;

        long Field(int index) => BinaryPrimitives.ReadUInt32LittleEndian(encoded.AsSpan(4 * index));
    }
}
