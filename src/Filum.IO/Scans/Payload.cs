using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// The decoded bytes of the samples in one file. Making one refuses a file that is too short to hold them, and
/// allocates little.
/// </summary>
internal abstract class Payload : IDisposable
{
    /// <summary>The number of bytes to skip that stands for all but the samples, which end the data.</summary>
    public const long AtEnd = -1;

    /// <summary>Whether threads may read at once and in any order. If not, positions must grow.</summary>
    public virtual bool IsRandom => false;

    /// <summary>Fills a span with whole samples.</summary>
    public abstract void Read(long position, Span<byte> target);

    /// <summary>Checks whatever follows the last read: the rest of the samples, a checksum, or a surplus.</summary>
    public abstract void Finish();

    public virtual void Dispose() { }

    protected static void NoteSurplus(InputFile file) =>
        file.Note("More data follows the samples that the header describes. It was not read.");
}

/// <summary>Samples that lie in a file as they are.</summary>
internal sealed class RawPayload : Payload
{
    private readonly InputFile file;
    private readonly long start;
    private readonly long length;

    public RawPayload(InputFile file, long offset, long skip, long length)
    {
        this.file = file;
        this.length = length;
        start = skip == AtEnd ? Math.Max(offset, file.Length - length) : long.CreateSaturating((Int128)offset + skip);
        file.Require(start, length);
    }

    public override bool IsRandom => true;

    public override void Read(long position, Span<byte> target) => file.Read(start + position, target);

    public override void Finish()
    {
        if (start + length < file.Length)
            NoteSurplus(file);
    }
}

/// <summary>Samples that can only be decoded from first to last.</summary>
internal abstract class SequentialPayload(InputFile file, long length) : Payload
{
    private long reached;

    public override void Read(long position, Span<byte> target)
    {
        SkipTo(position);
        Decode(target);
        reached += target.Length;
    }

    public override void Finish()
    {
        SkipTo(length);
        if (HasSurplus())
            NoteSurplus(file);
    }

    protected abstract void Decode(Span<byte> target);

    protected abstract bool HasSurplus();

    protected void Discard(long count)
    {
        byte[] scrap = new byte[Math.Min(count, 1 << 16)];
        for (; count > 0; count -= scrap.Length)
        {
            file.Execution.CancellationToken.ThrowIfCancellationRequested();
            Decode(scrap.AsSpan(0, (int)Math.Min(count, scrap.Length)));
        }
    }

    private void SkipTo(long position)
    {
        if (position > reached)
            Discard(position - reached);
        reached = position;
    }
}
