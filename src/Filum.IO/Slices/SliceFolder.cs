using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Slices;

/// <summary>A folder of numbered 2D images as one volume, which is known once each slice was added.</summary>
internal sealed class SliceFolder
{
    private readonly string folder;
    private readonly List<string> notes = [];
    private readonly List<string> files = [];
    private readonly HashSet<string> noted = [];
    private readonly List<Geometry> geometries = [];
    private SliceFacts? first;
    private SampleType type = SampleType.UInt8;

    public SliceFolder(string folder, ReadOptions options)
    {
        this.folder = folder;
        Options = options;
        Paths = SliceNames.Order(SliceFiles.Find(folder, Note), Note);
    }

    public IReadOnlyList<string> Paths { get; }

    public ReadOptions Options { get; }

    public IReadOnlyList<string> Notes => notes;

    public IReadOnlyList<string> Files => files;

    public ImageFormat Format => first!.Format;

    public int Frames => first!.Frames;

    /// <summary>Copies a slice into a part of a volume, whose type may be wider.</summary>
    public static void Copy(MultichannelImage slice, IEnumerable<Image> targets)
    {
        foreach (var (source, target) in slice.Channels.Zip(targets))
            (source.SampleType == target.SampleType ? source : source.ConvertTo(target.SampleType)).CopyTo(target);
    }

    public LoadedImage Read(Execution execution)
    {
        var quiet = new Execution { CancellationToken = execution.CancellationToken, MaxThreads = 1 };
        var front = ImageFile.Read(Paths[0], Options, quiet);
        var size = SizeOf(front.Image.Size, inSlabs: false);
        using var limits = new InputFile(Paths[0], Options, execution);
        limits.CheckMemory(size.Count * front.Image.Channels.Count * front.Image.SampleType.Bytes());
        var volume = front.Image.Map(channel => Image.Create(channel.SampleType, new Geometry(size)));
        foreach (
            var (z, slice) in InOrder(execution, z => z == 0 ? front : ImageFile.Read(Paths[z], Options, quiet)).Index()
        )
        {
            Add(SliceFacts.Of(slice));
            if (type != volume.SampleType)
            {
                limits.CheckMemory(size.Count * volume.Channels.Count * type.Bytes());
                volume = volume.Map(channel => channel.ConvertTo(type));
            }

            Copy(
                slice.Image,
                volume.Channels.Select(channel => channel.Part(z * size.Width * size.Height, slice.Image.Geometry))
            );
        }

        var geometry = Conclude(size).Geometry;
        return new(volume.Map(channel => channel.WithGeometry(geometry)), Format, notes, files, Frames);
    }

    /// <summary>Something of each slice. A few at a time are made side by side.</summary>
    public IEnumerable<T> InOrder<T>(Execution execution, Func<int, T> make)
    {
        foreach (int[] batch in Enumerable.Range(0, Paths.Count).Chunk(2 * execution.Threads))
        {
            var results = new T[batch.Length];
            ParallelLoop.For(
                batch.Length,
                execution.Part((double)batch[0] / Paths.Count, (batch[^1] + 1.0) / Paths.Count),
                i => results[i] = make(batch[i])
            );
            foreach (var result in results)
                yield return result;
        }
    }

    /// <summary>The size of the volume, if it may have it.</summary>
    public ImageSize SizeOf(ImageSize slice, bool inSlabs) =>
        InputFile.CheckSize(folder, inSlabs, slice.Width, slice.Height, Paths.Count, 1);

    /// <summary>Checks the next slice.</summary>
    public void Add(SliceFacts slice)
    {
        first ??= slice;
        Check(Paths[geometries.Count], slice.Layout, Path.GetFileName(Paths[0]), first.Layout, Note);
        type = CommonType(type, slice.Layout.SampleType);
        foreach (string note in slice.Notes)
            Note(note);
        files.AddRange(slice.Files);
        geometries.Add(slice.Layout.Geometry);
    }

    /// <summary>The volume of all the slices.</summary>
    public ImageLayout Conclude(ImageSize size)
    {
        using var file = new InputFile(Paths[0], Options, default);
        var geometry = SliceGeometry.Of(file, size, geometries) with { Source = geometries[0].Source };
        foreach (string note in file.Notes)
            Note(note);
        return first!.Layout with { Geometry = geometry, SampleType = type };
    }

    /// <summary>Tells the user something, once.</summary>
    public void Note(string sentence)
    {
        if (noted.Add(sentence))
            notes.Add(sentence);
    }

    private static void Check(string path, ImageLayout slice, string firstName, ImageLayout first, Action<string> note)
    {
        if (slice.Size.IsVolume)
        {
            throw new ImageFileException(
                path,
                $"This is a volume of {slice.Size}, but a folder's files must be 2D slices. Name one file."
            );
        }
        if (slice.Size != first.Size)
        {
            throw new ImageFileException(
                path,
                $"This slice is {slice.Size}, but {firstName} is {first.Size}. The slices of a volume must have one size."
            );
        }
        if ((slice.Channels, slice.IsColor) != (first.Channels, first.IsColor))
        {
            throw new ImageFileException(
                path,
                $"This slice has {Channels(slice)}, but {firstName} has {Channels(first)}. The slices of a volume must have the same channels."
            );
        }
        if (slice.SampleType != first.SampleType)
        {
            note(
                $"The slices are of different types ({first.SampleType.Name()} and {slice.SampleType.Name()}). Their values were kept, and not brought to one scale."
            );
        }
        if (!SliceGeometry.HaveOneSpacing(slice.Geometry, first.Geometry))
            note($"The slices state different spacings. That of {firstName} was taken.");

        static string Channels(ImageLayout image) =>
            image.IsColor ? "colors"
            : image.Channels == 1 ? "one channel"
            : $"{image.Channels} channels";
    }

    /// <summary>The narrowest type that holds every value of two.</summary>
    private static SampleType CommonType(SampleType a, SampleType b) =>
        a == b || b == SampleType.UInt8 ? a
        : a == SampleType.UInt8 ? b
        : SampleType.Float32;
}
