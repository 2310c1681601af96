using System.Globalization;
using Filum.Imaging;
using Microsoft.Win32.SafeHandles;

namespace Filum.IO.Reading;

/// <summary>
/// A file or a folder that is being read: its bytes, the caller's choices and limits, and the notes for the user. Any
/// thread may read bytes.
/// </summary>
internal sealed class InputFile : IDisposable
{
    /// <summary>The most channels that an image may have.</summary>
    public const int MaxChannels = 4096;

    private const long SmallScratchBytes = 16 << 20;

    /// <summary>Keeps the bytes of all channels within a long.</summary>
    private const long MaxCountInSlabs = 1L << 45;

    private readonly string path;
    private readonly ReadOptions options;
    private readonly SafeFileHandle? handle;
    private readonly Dictionary<string, InputFile> parts = [];
    private readonly List<string> notes = [];
    private readonly List<string> files = [];
    private readonly HashSet<string> opened = [];

    public InputFile(string path, ReadOptions options, Execution execution)
        : this(options, execution, path)
    {
        FileErrors.CheckName(path);
        handle = File.OpenHandle(path, share: FileShare.Read | FileShare.Delete);
        try
        {
            Length = RandomAccess.GetLength(handle);
        }
        catch (NotSupportedException)
        {
            handle.Dispose();
            throw new InvalidDataException("This is a pipe or a device. Save the image to a file first.");
        }
    }

    private InputFile(ReadOptions options, Execution execution, string path)
    {
        this.path = path;
        this.options = options;
        Execution = execution;
        Choices = new(path, options, Note);
        files.Add(path);
    }

    /// <summary>The path as the caller named it.</summary>
    public string GivenPath => path;

    public bool IsFolder => handle is null;

    /// <summary>Which series, level and frame to read.</summary>
    public ImageChoices Choices { get; }

    /// <summary>The name without its folder.</summary>
    public string Name => Path.GetFileName(path);

    public string FullPath => Path.GetFullPath(path);

    public bool FollowsReferences => options.FollowsReferences;

    public bool HoldsMatrices => options.HoldsMatrices;

    /// <summary>Whether the image is read in slabs, so that it need not fit in memory.</summary>
    public bool InSlabs { get; init; }

    /// <summary>This file, and those that were opened beside it.</summary>
    public IReadOnlyList<string> Files => files;

    public long Length { get; }

    public Execution Execution { get; }

    public IReadOnlyList<string> Notes => notes;

    /// <summary>The count that <see cref="ChooseFrame"/> was given.</summary>
    public int Frames => Choices.Frames;

    private InputFile? Owner { get; init; }

    /// <summary>A folder that is one image. It has no bytes of its own.</summary>
    public static InputFile OfFolder(string path, ReadOptions options, Execution execution, bool inSlabs) =>
        new(options, execution, path) { InSlabs = inSlabs };

    /// <summary>The error for a file that ends too early.</summary>
    public static InvalidDataException Truncated(string detail) =>
        new($"The file is truncated: {detail}. Copy or export it again.");

    /// <summary>The error for a file that breaks its format's rules.</summary>
    public static InvalidDataException Damaged(string detail) =>
        new($"The file is damaged: {detail}. Copy or export it again.");

    /// <summary>The error for a failure in a file that belongs to the one that the caller named.</summary>
    public static InvalidDataException InOtherFile(string role, string name, Exception exception) =>
        new(
            exception is FileNotFoundException or DirectoryNotFoundException
                ? $"Its {role} {name} is missing. Keep the files of an image together."
                : $"Its {role} {name} cannot be used. {FileErrors.OfReading(name, exception).Cause}"
        );

    /// <summary>Throws if this file may not lead to others.</summary>
    public void CheckFollowsReferences()
    {
        if (!FollowsReferences)
        {
            throw new ImageFileException(
                path,
                "Its samples are in another file, which may not be opened here. Use a single file, such as .nii, .nrrd or .mha."
            );
        }
    }

    /// <summary>Opens a file that this one names, from this one's folder. Its notes become this one's.</summary>
    public InputFile OpenBeside(string name)
    {
        CheckFollowsReferences();
        if (name.Length is 0 or > 4096 || name.Any(char.IsControl))
            throw Damaged("it is no file name");
        string other = Path.Combine(
            Path.GetDirectoryName(path) ?? "",
            name.StartsWith("./", StringComparison.Ordinal) ? name[2..].TrimStart('/') : name
        );
        if (Location.Of(other).IsDirectory)
            throw new InvalidDataException("It is a folder.");

        // A pipe or a device has no length, and opening one could wait for ever.
        var info = new FileInfo(other);
        if ((info.LinkTarget is null ? info : (FileInfo)info.ResolveLinkTarget(returnFinalTarget: true)!).Length == 0)
            throw new InvalidDataException("It is empty, or no ordinary file.");
        if (info.FullName == FullPath)
            throw new InvalidDataException("It is the header itself.");
        var file = new InputFile(other, options, Execution) { Owner = this, InSlabs = InSlabs };
        if (opened.Add(other))
            files.Add(other);
        return file;
    }

    /// <summary>The same for a file that holds some of the samples. It stays open as long as this one.</summary>
    public InputFile OpenPart(string name) =>
        parts.TryGetValue(name, out var part) ? part : parts[name] = OpenBeside(name);

    /// <summary>Tells the user something, once.</summary>
    public void Note(string sentence)
    {
        if (Owner is not null)
            Owner.Note(sentence);
        else if (!notes.Contains(sentence))
            notes.Add(sentence);
    }

    /// <summary>Throws unless the file holds a range of bytes.</summary>
    public void Require(long offset, long count)
    {
        if (offset < 0 || count < 0)
            throw Damaged("it states an impossible offset or length");
        if (count > Length - offset)
            throw Truncated($"its header promises {(Int128)offset + count} bytes, and it has {Length}");
    }

    /// <summary>Fills a span from an offset.</summary>
    public void Read(long offset, Span<byte> target)
    {
        Require(offset, target.Length);
        while (!target.IsEmpty)
        {
            int count = RandomAccess.Read(handle!, target, offset);
            if (count == 0)
                throw Truncated("it shrank while it was read");
            offset += count;
            target = target[count..];
        }
    }

    /// <summary>A range of bytes, allocated only if the file holds it.</summary>
    public byte[] Read(long offset, long count)
    {
        Require(offset, count);
        if (count > Array.MaxLength)
        {
            throw new InvalidDataException(
                "It holds more than 2 GiB in one piece, which is past Filum's limit. Save it as an uncompressed TIFF."
            );
        }
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)count);
        Read(offset, bytes);
        return bytes;
    }

    /// <inheritdoc cref="ImageChoices.Frame"/>
    public int ChooseFrame(int frames, string? limit = null) => Choices.Frame(frames, limit);

    /// <summary>
    /// The size that a header states, if an image can have it; or <see cref="InSlabs"/>, if each of its layers fits
    /// one.
    /// </summary>
    public ImageSize CheckSize(long width, long height, long depth = 1, long channels = 1) =>
        CheckSize(path, InSlabs, width, height, depth, channels);

    /// <inheritdoc cref="CheckSize(long, long, long, long)"/>
    public static ImageSize CheckSize(string path, bool inSlabs, long width, long height, long depth, long channels)
    {
        string size = depth == 1 ? $"{width}x{height}" : $"{width}x{height}x{depth}";
        if (width < 1 || height < 1 || depth < 1 || channels < 1)
        {
            throw new InvalidDataException(
                $"The image has no samples: its size is {size}{(channels < 1 ? ", with no channel" : "")}."
            );
        }
        double count = (double)width * height * depth;
        double layers = depth == 1 ? height : depth;
        if (
            inSlabs
                ? count > MaxCountInSlabs || Math.Max(layers, count / layers) > ImageSize.MaxCount
                : count > ImageSize.MaxCount
        )
        {
            throw new ImageFileException(
                path,
                $"Its size of {size} is past the limit of {ImageSize.MaxCount} samples to a channel. Crop or split it.",
                ImageFileProblem.OverMemoryLimit
            );
        }
        if (channels > MaxChannels)
            throw new InvalidDataException($"Its {channels} channels are past the limit of {MaxChannels}.");
        return new((int)width, (int)height, (int)depth);
    }

    /// <summary>Throws unless so many bytes may be allocated.</summary>
    public void CheckMemory(long bytes)
    {
        long machine = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        string? limit =
            bytes > options.MaxBytes ? $"the limit of {Amount(options.MaxBytes.Value)}"
            : bytes > machine ? $"the {Amount(machine)} that is available"
            : null;
        if (limit is not null)
        {
            throw new ImageFileException(
                path,
                $"Its samples need {Amount(bytes)} of memory, more than {limit}.",
                ImageFileProblem.OverMemoryLimit
            );
        }
    }

    /// <summary>The same for a decoder's buffer, of which a small one is always allowed.</summary>
    public void CheckScratch(long bytes)
    {
        if (bytes > SmallScratchBytes)
            CheckMemory(bytes);
    }

    public void Dispose()
    {
        handle?.Dispose();
        foreach (var part in parts.Values)
            part.Dispose();
    }

    private static string Amount(long bytes) =>
        bytes switch
        {
            >= 1 << 30 => string.Create(CultureInfo.InvariantCulture, $"{bytes / (double)(1 << 30):0.##} GiB"),
            >= 1 << 20 => string.Create(CultureInfo.InvariantCulture, $"{bytes / (double)(1 << 20):0.##} MiB"),
            _ => $"{bytes} bytes",
        };
}
