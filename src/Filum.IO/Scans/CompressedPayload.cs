using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// Compressed samples. They are decompressed to their end whichever frame is wanted, because the checksum is there.
/// </summary>
internal sealed class CompressedPayload : SequentialPayload
{
    /// <summary>The most that is decompressed beyond what the header states, in search of the end.</summary>
    private const int MaxSurplus = 1 << 20;

    private readonly Decompressor decompressor;

    /// <summary>How many bytes precede samples that end the data: it takes a pass of its own.</summary>
    private readonly Func<long> measureLead;
    private long skip;

    /// <summary>The samples follow <paramref name="skip"/> decompressed bytes.</summary>
    public CompressedPayload(InputFile file, long offset, Codec codec, long skip, long length)
        : base(file, length)
    {
        // Deflate spends at least 2 bits on 258 bytes, and bzip2 about 20 bytes on a block of 46 MB.
        double ratio = codec == Codec.Bzip2 ? 2.5e6 : 1032;
        file.Require(offset, 1);
        if ((double)skip + length > ratio * (file.Length - offset))
        {
            throw InputFile.Truncated(
                $"its header promises {(Int128)Math.Max(skip, 0) + length} bytes, which {file.Length - offset} compressed bytes cannot hold"
            );
        }
        decompressor = new(file, offset, codec);
        this.skip = skip;
        measureLead = () =>
        {
            using var trial = new CompressedPayload(file, offset, codec, 0, length);
            trial.Discard(length);
            return trial.decompressor.CountRest(MaxSurplus);
        };
    }

    public override void Dispose()
    {
        decompressor.Dispose();
        base.Dispose();
    }

    protected override void Decode(Span<byte> target)
    {
        if (skip != 0)
        {
            long lead = skip == AtEnd ? measureLead() : skip;
            skip = 0;
            Discard(lead);
        }

        decompressor.ReadExactly(target);
    }

    protected override bool HasSurplus() => decompressor.CountRest(MaxSurplus) > 0;
}
