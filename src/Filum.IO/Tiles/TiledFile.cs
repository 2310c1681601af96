using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Tiles;

/// <summary>
/// A file that is read box by box. Where its format cannot give a box alone, each band of layers is copied into scratch
/// storage when it is first needed.
/// </summary>
internal sealed class TiledFile : IDisposable
{
    private readonly SlabReader reader;
    private readonly BrickedImage? spool;
    private readonly bool[] isSpooled = [];
    private readonly Lock gate = new();

    /// <param name="reader">The file, which is now this one's to dispose of.</param>
    /// <param name="scratchFolder">Where the copy lies, if one is needed.</param>
    public TiledFile(SlabReader reader, string scratchFolder)
    {
        this.reader = reader;
        var layout = reader.Layout;
        var channels = Enumerable.Range(0, layout.Channels);
        if (reader.Stored is { BoxBytes: { } bytes } stored)
        {
            Image = new(layout, [.. channels.Select(channel => new Direct(reader, stored, channel))]);
            ReadingBytes = bytes;
            return;
        }

        spool = new(layout, scratchFolder);
        isSpooled = new bool[ParallelLoop.Blocks(layout.Layers, spool.Band)];
        Image = spool.Image.Map(channel => new Spooled(this, channel));
        ReadingBytes = reader.ScratchBytes + BrickedImage.WritingBytes(layout);
    }

    public LargeImage Image { get; }

    /// <summary>About the memory that reading takes besides the boxes.</summary>
    public long ReadingBytes { get; }

    /// <inheritdoc cref="SlabReader.Files"/>
    public IReadOnlyList<string> Files => reader.Files;

    /// <summary>
    /// The notes of the file. A stream is first read to its end, where its checksum lies and more data may follow.
    /// </summary>
    public IReadOnlyList<string> Conclude(Execution execution)
    {
        if (spool is not null)
            Require(Box.All(Image.Size), execution);
        return reader.Notes;
    }

    public void Dispose()
    {
        reader.Dispose();
        spool?.Dispose();
    }

    private void Require(Box box, Execution execution)
    {
        var (start, end) = Image.Size.IsVolume ? (box.Front, box.Back) : (box.Top, box.Bottom);
        int side = spool!.Band;
        int last = (end - 1) / side;

        // Going back in a stream would decode it from its start again.
        int first = reader.Stored is { IsStream: true } ? 0 : start / side;
        for (int band = first; band <= last; band++)
        {
            if (Volatile.Read(ref isSpooled[band]))
                continue;
            lock (gate)
            {
                if (isSpooled[band])
                    continue;
                var layers = reader.Read(band * side, Math.Min(side, Image.Layout.Layers - (band * side)));
                spool.WriteBand(band, layers.Channels, execution);
                Volatile.Write(ref isSpooled[band], true);
            }
        }
    }

    private sealed class Direct(SlabReader reader, StoredImage stored, int channel)
        : ImageSource(reader.Layout.Geometry, reader.Layout.SampleType)
    {
        public override void Read(Box box, Image target, Execution execution) => FileErrors.Reading(reader.Path, () =>
            {
                var builder = new ImageBuilder(stored.File, [target], stored.Type, stored.Scaling);
                stored.FillBox(builder, box, channel, execution with { Progress = null });
                return target;
            });

        public override bool IsBlank(Box box) => FileErrors.Reading(reader.Path, () => stored.IsBlank(box, channel));
    }

    private sealed class Spooled(TiledFile file, ImageSource bricks) : ImageSource(bricks.Geometry, bricks.SampleType)
    {
        public override void Read(Box box, Image target, Execution execution)
        {
            file.Require(box, execution);
            bricks.Read(box, target, execution);
        }

        public override bool IsBlank(Box box)
        {
            box = box.Within(Size);
            if (!box.IsEmpty)
                file.Require(box, new() { MaxThreads = 1 });
            return bricks.IsBlank(box);
        }
    }
}
