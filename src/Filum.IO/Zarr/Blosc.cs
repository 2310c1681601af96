using System.Buffers;
using System.Buffers.Binary;
using Filum.Imaging;

namespace Filum.IO.Zarr;

/// <summary>
/// The container of Blosc 1: blocks that are shuffled, so that like bytes or bits lie together, and then compressed,
/// perhaps in one stream for each byte of a sample.
/// </summary>
internal static class Blosc
{
    private const int HeaderBytes = 16;
    private const byte Version = 2;

    private const byte ShufflesBytes = 0x01;
    private const byte IsCopy = 0x02;
    private const byte ShufflesBits = 0x04;
    private const byte NeverSplits = 0x10;

    /// <summary>The compression is in the highest three bits of the flags.</summary>
    private const int CodecShift = 5;
    private const int BloscLzCode = 0;
    private const int Lz4Code = 1;
    private const int ZlibCode = 3;
    private const int ZstdCode = 4;

    /// <summary>A block is split only if its samples are this short, and this many.</summary>
    private const int MostStreams = 16;
    private const int LeastSplitSamples = 128;

    /// <summary>Gives the bytes written, or -1 if the data is of another size.</summary>
    public static int Decode(ArraySegment<byte> data, Span<byte> target)
    {
        if (data.Count < HeaderBytes || Word(data, 4) != target.Length || Word(data, 12) > data.Count)
            return -1;
        if (data[0] > Version)
            throw ZarrArray.Unsupported("Blosc 2");
        byte flags = data[2];
        if ((flags & IsCopy) != 0)
            return data.AsSpan(HeaderBytes).TryCopyTo(target) ? data.Count - HeaderBytes : -1;
        int size = data[3];
        int blockBytes = Word(data, 8);
        if (size == 0 || blockBytes <= 0 || blockBytes > target.Length)
            throw Compressions.Corrupt();

        using var room = MemoryPool<byte>.Shared.Rent(blockBytes);
        for (int block = 0; block < ParallelLoop.Blocks(target.Length, blockBytes); block++)
        {
            var part = target.Slice(block * blockBytes, Math.Min(blockBytes, target.Length - (block * blockBytes)));
            var shuffled = room.Memory.Span[..part.Length];
            bool isSplit =
                (flags & NeverSplits) == 0
                && size <= MostStreams
                && part.Length == blockBytes
                && blockBytes / size >= LeastSplitSamples;
            ReadStreams(data, Word(data, HeaderBytes + (4L * block)), isSplit ? size : 1, shuffled);
            Unshuffle(shuffled, part, size, flags);
        }
        return target.Length;
    }

    /// <summary>One block in Zstandard, after a shuffle of its bytes.</summary>
    public static byte[] Encode(ReadOnlySpan<byte> samples, int size)
    {
        using var room = MemoryPool<byte>.Shared.Rent(samples.Length);
        var shuffled = room.Memory.Span[..samples.Length];
        int count = samples.Length / size;
        for (int rank = 0; rank < size; rank++)
            SampleBytes.Copy(samples[rank..], size, shuffled[(rank * count)..], 1, count, 1);
        byte[] packed = Compressions.ToZstd(shuffled);
        bool isCopy = packed.Length + 8 >= samples.Length;
        byte flags = (byte)((ZstdCode << CodecShift) | NeverSplits | ShufflesBytes | (isCopy ? IsCopy : 0));
        byte[] body = isCopy ? samples.ToArray() : [.. Bytes(HeaderBytes + 4), .. Bytes(packed.Length), .. packed];
        return
        [
            Version,
            1,
            flags,
            (byte)size,
            .. Bytes(samples.Length),
            .. Bytes(samples.Length),
            .. Bytes(HeaderBytes + body.Length),
            .. body,
        ];

        static byte[] Bytes(int value) => [(byte)value, (byte)(value >> 8), (byte)(value >> 16), (byte)(value >> 24)];
    }

    private static int Word(ArraySegment<byte> data, long at) =>
        at >= 0 && at <= data.Count - 4
            ? BinaryPrimitives.ReadInt32LittleEndian(data.AsSpan((int)at))
            : throw Compressions.Corrupt();

    private static void ReadStreams(ArraySegment<byte> data, int at, int streams, Span<byte> block)
    {
        var (streamBytes, rest) = Math.DivRem(block.Length, streams);
        for (int stream = 0; stream < streams; stream++)
        {
            int length = Word(data, at);
            if (rest > 0 || length <= 0 || length > data.Count - at - 4)
                throw Compressions.Corrupt();
            var source = data.Slice(at + 4, length);
            var target = block.Slice(stream * streamBytes, streamBytes);
            at += 4 + length;
            if (length == streamBytes)
            {
                source.AsSpan().CopyTo(target);
                continue;
            }
            int count = (data[2] >> CodecShift) switch
            {
                BloscLzCode => BloscLz.Decode(source, target),
                Lz4Code => Compressions.Lz4(source, target),
                ZlibCode => Compressions.Inflate(source, target, isGzip: false),
                ZstdCode => Compressions.Zstd(source, target),
                _ => throw ZarrArray.Unsupported("Snappy within Blosc"),
            };
            if (count != streamBytes)
                throw Compressions.Corrupt();
        }
    }

    /// <summary>
    /// What fills no sample is not shuffled, nor are the bits of a block whose samples fill no byte of them.
    /// </summary>
    private static void Unshuffle(Span<byte> shuffled, Span<byte> block, int size, byte flags)
    {
        int count = block.Length / size;
        bool byBits = (flags & ShufflesBits) != 0 && count % 8 == 0;
        int plain = byBits || ((flags & ShufflesBytes) != 0 && size > 1) ? count * size : 0;
        shuffled[plain..].CopyTo(block[plain..]);
        for (int rank = 0; plain > 0 && rank < size; rank++)
        {
            if (byBits)
                UnshuffleBits(shuffled.Slice(rank * count, count), block[rank..], size);
            else
                SampleBytes.Copy(shuffled[(rank * count)..], 1, block[rank..], size, count, 1);
        }
    }

    /// <summary>From eight planes of bits to bytes, by transposing squares of 8x8 bits.</summary>
    private static void UnshuffleBits(ReadOnlySpan<byte> planes, Span<byte> target, int stride)
    {
        int length = planes.Length / 8;
        for (int group = 0; group < length; group++)
        {
            ulong square = 0;
            for (int bit = 0; bit < 8; bit++)
                square |= (ulong)planes[(bit * length) + group] << (8 * bit);
            square = Swap(Swap(Swap(square, 0x00AA00AA00AA00AA, 7), 0x0000CCCC0000CCCC, 14), 0x00000000F0F0F0F0, 28);
            for (int sample = 0; sample < 8; sample++)
                target[((8 * group) + sample) * stride] = (byte)(square >> (8 * sample));
        }

        static ulong Swap(ulong bits, ulong mask, int distance)
        {
            ulong differing = (bits ^ (bits >> distance)) & mask;
            return bits ^ differing ^ (differing << distance);
        }
    }
}
