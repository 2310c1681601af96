using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// The bytes of an array: in the header's own file, or in equal parts in files that are opened one at a time.
/// </summary>
internal sealed class SampleSource : IDisposable
{
    private const long Spent = long.MaxValue;

    private readonly InputFile file;
    private readonly DataFiles names;
    private readonly long partLength;
    private readonly Func<InputFile, long, Payload> open;
    private InputFile? other;
    private Payload? payload;
    private int part = -1;

    /// <summary>
    /// Where the last read ended in a payload that cannot go back. It is spent once it has finished or failed.
    /// </summary>
    private long reached;

    /// <summary>Checks that every file is there and long enough.</summary>
    /// <param name="file">The file that the caller named.</param>
    /// <param name="names">The files of the parts.</param>
    /// <param name="length">The number of bytes in all.</param>
    /// <param name="open">Finds so many bytes in a file.</param>
    public SampleSource(InputFile file, DataFiles names, long length, Func<InputFile, long, Payload> open)
    {
        this.file = file;
        this.names = names;
        this.open = open;
        partLength = length / names.Count;
        try
        {
            for (int index = 0; index < names.Count; index++)
                MoveTo(index);
            IsRandom = names.Count == 1 && payload!.IsRandom;
            if (names.Count > 1)
                Dispose();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Whether threads may read at once. If not, going back costs decoding a file from its start.</summary>
    public bool IsRandom { get; }

    public bool IsOneFile => names.Count == 1;

    public void Read(long position, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            var (index, within) = Math.DivRem(position, partLength);
            if (index != part)
            {
                Finish();
                MoveTo((int)index);
            }
            else if (within < reached)
            {
                MoveTo(part);
            }

            int count = (int)Math.Min(target.Length, partLength - within);
            try
            {
                Reach(Spent);
                payload!.Read(within, target[..count]);
                Reach(within + count);
            }
            catch (Exception exception) when (IsOfOtherFile(exception))
            {
                throw Named(exception);
            }

            position += count;
            target = target[count..];
        }
    }

    /// <inheritdoc cref="Payload.Finish"/>
    public void Finish()
    {
        if (payload is null || reached == Spent)
            return;
        try
        {
            Reach(Spent);
            payload.Finish();
        }
        catch (Exception exception) when (IsOfOtherFile(exception))
        {
            throw Named(exception);
        }
    }

    public void Dispose()
    {
        payload?.Dispose();
        other?.Dispose();
        payload = null;
        other = null;
        part = -1;
    }

    private void MoveTo(int index)
    {
        Dispose();
        file.Execution.CancellationToken.ThrowIfCancellationRequested();
        part = index;
        reached = Spent;
        try
        {
            other = names.Name(index) is { } name ? file.OpenBeside(name) : null;
            payload = open(other ?? file, partLength);
            reached = 0;
        }
        catch (Exception exception) when (IsOfOtherFile(exception))
        {
            throw Named(exception);
        }
    }

    private void Reach(long position)
    {
        if (!payload!.IsRandom)
            reached = position;
    }

    private bool IsOfOtherFile(Exception exception) =>
        part >= 0 && names.Name(part) is not null && FileErrors.IsFailure(exception);

    private InvalidDataException Named(Exception exception) =>
        InputFile.InOtherFile("data file", names.Name(part)!, exception);
}
