using System.Buffers.Binary;
using System.IO.Compression;
using Filum.Imaging;

namespace Filum.IO.Writing;

/// <summary>
/// Writes one ordinary gzip member whose blocks are compressed side by side. Each ends on a byte boundary, so they can
/// be joined, and their checksums are combined. The bytes do not depend on the number of threads.
/// </summary>
internal sealed class ParallelGzip : Stream
{
    private const int BlockBytes = 1 << 20;
    private const int HeaderBytes = 10;
    private const int TrailerBytes = 8;

    /// <summary>Level 1 uses fixed codes only, and makes noisy data larger.</summary>
    private static readonly ZLibCompressionOptions Options = new() { CompressionLevel = 2 };

    private readonly Stream target;
    private readonly Execution execution;
    private readonly Block?[] blocks;
    private int current;
    private uint checksum;
    private uint total;

    /// <summary>Starts a member, which <see cref="Finish"/> ends.</summary>
    public ParallelGzip(Stream target, Execution execution)
    {
        this.target = target;
        this.execution = execution with { Progress = null };
        blocks = new Block[Math.Min(2 * execution.Threads, 16)];
        target.Write([0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF]);
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Compresses a whole file.</summary>
    public static void Write(Stream target, Execution execution, ReadOnlySpan<byte> bytes)
    {
        using var gzip = new ParallelGzip(target, execution);
        gzip.Write(bytes);
        gzip.Finish();
    }

    public void Finish()
    {
        Drain();

        // An empty last block, the checksum and the length.
        Span<byte> end = [3, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(end[2..], checksum);
        BinaryPrimitives.WriteUInt32LittleEndian(end[6..], total);
        target.Write(end);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var block = blocks[current] ??= new();
            int count = Math.Min(buffer.Length, BlockBytes - block.Count);
            buffer[..count].CopyTo(block.Plain.AsSpan(block.Count));
            block.Count += count;
            buffer = buffer[count..];
            if (block.Count == BlockBytes && ++current == blocks.Length)
                Drain();
        }
    }

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    /// <summary>The product of two polynomials modulo that of CRC-32, in which the highest bit stands for 1.</summary>
    private static uint Multiply(uint a, uint b)
    {
        uint product = 0;
        for (; a != 0; a <<= 1, b = (b >> 1) ^ ((b & 1) * 0xEDB88320))
            product ^= (a >> 31) * b;
        return product;
    }

    /// <summary>A checksum's share in that of its data followed by so many more bytes.</summary>
    private static uint Shift(uint checksum, int bytes)
    {
        for (uint power = 1u << (31 - 8); bytes > 0; bytes >>= 1, power = Multiply(power, power))
            checksum = (bytes & 1) == 1 ? Multiply(checksum, power) : checksum;
        return checksum;
    }

    private void Drain()
    {
        Block[] full = [.. blocks.OfType<Block>().Where(block => block.Count > 0)];
        ParallelLoop.For(full.Length, execution, index => full[index].Compress());
        foreach (var block in full)
        {
            target.Write(block.Packed.AsSpan(HeaderBytes..block.End));
            (checksum, total) = (Shift(checksum, block.Count) ^ block.Checksum, total + (uint)block.Count);
            block.Count = 0;
        }

        current = 0;
    }

    private sealed class Block
    {
        public byte[] Plain { get; } = GC.AllocateUninitializedArray<byte>(BlockBytes);

        public byte[] Packed { get; } = GC.AllocateUninitializedArray<byte>(BlockBytes + (BlockBytes / 4));

        public int Count { get; set; }

        public int End { get; private set; }

        public uint Checksum { get; private set; }

        /// <summary>Makes a gzip file of the block alone, for its data up to a flush and for its checksum.</summary>
        public void Compress()
        {
            using var packed = new MemoryStream(Packed);
            using (var gzip = new GZipStream(packed, Options, leaveOpen: true))
            {
                gzip.Write(Plain, 0, Count);
                gzip.Flush();
                End = (int)packed.Position;
            }

            Checksum = BinaryPrimitives.ReadUInt32LittleEndian(Packed.AsSpan((int)packed.Position - TrailerBytes));
        }
    }
}
