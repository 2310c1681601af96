using System.Buffers;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Filum.IO;
using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>
/// What was done with one input. It holds no time and no machine's name, so the same work gives the same bytes.
/// </summary>
/// <param name="Input">Its name, as it was given.</param>
/// <param name="Fingerprint">The <see cref="Study.Fingerprint"/> that it was made with.</param>
/// <param name="Error">Why it failed, or null.</param>
/// <param name="Read">Every file that was read.</param>
/// <param name="Written">Every file that was written, named from the study's folder.</param>
/// <param name="Steps">What each step chose and found.</param>
/// <param name="Notes">What the user should be told.</param>
/// <param name="Image">The input's size, and figures of the last image that was made.</param>
/// <param name="Preview">Its row of the contact sheet.</param>
/// <param name="Part">The frame and the channel that it is of, where one of them was chosen.</param>
internal sealed record Entry(
    string Input,
    string Fingerprint,
    string? Error,
    FileStamp[] Read,
    FileStamp[] Written,
    StepRecord[] Steps,
    string[] Notes,
    JsonElement? Image = null,
    Preview? Preview = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] PartLabel? Part = null
)
{
    /// <summary>Its input, with its part, as messages name it.</summary>
    public string Title() =>
        Part is null
            ? Input
            : $"{Input}, frame {Part.Frame}{(Part.Channel is "" or "0" ? "" : $", channel {Part.Channel}")}";
}

/// <summary>What one step did with one input.</summary>
/// <param name="Chosen">The values of the options that were automatic.</param>
/// <param name="Facts">What it reported.</param>
internal sealed record StepRecord(JsonElement Chosen, JsonElement Facts);

/// <summary>Small pictures side by side in one file.</summary>
internal sealed record Preview(FileStamp File, PreviewCell[] Cells);

/// <summary>One of them, with the output that it shows if there is one.</summary>
internal sealed record PreviewCell(string Label, string? Output, int Left, int Width, int Height);

/// <summary>
/// A file's name and checksum. That of a folder of slices, whose files have stamps of their own, is the checksum of
/// their names; that of an OME-Zarr or of DICOM also covers their content.
/// </summary>
internal sealed record FileStamp(string Path, long Bytes, string Sha256)
{
    /// <summary>Stamps the file at a path, under a name. Null if it cannot be read.</summary>
    public static FileStamp? Of(string name, string path, CancellationToken cancellation)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 20);
        try
        {
            if (Location.Of(path) is { IsDirectory: true } folder)
            {
                if (FileSets.UnlistedFilesOf(folder) is { } files)
                    return OfAll(name, path, files, cancellation);
                var names = folder.Files().Select(file => System.IO.Path.GetRelativePath(path, file));
                return new(name, 0, Study.Hash(string.Join('\n', names)));
            }

            // A pipe or a device has no length, and opening one could wait for ever.
            var info = new FileInfo(path);
            if (
                (info.LinkTarget is null ? info : info.ResolveLinkTarget(returnFinalTarget: true))
                is not FileInfo { Length: > 0 }
            )
            {
                return new(name, 0, Study.Hash(""));
            }
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.Read | FileShare.Delete,
                bufferSize: 0
            );
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            for (int count; (count = stream.Read(buffer)) > 0; cancellation.ThrowIfCancellationRequested())
                hash.AppendData(buffer, 0, count);
            return new(name, stream.Position, Convert.ToHexStringLower(hash.GetHashAndReset()));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private static FileStamp? OfAll(
        string name,
        string folder,
        IEnumerable<string> files,
        CancellationToken cancellation
    )
    {
        FileStamp?[] stamps =
        [
            .. files.Select(file => Of(System.IO.Path.GetRelativePath(folder, file), file, cancellation)),
        ];
        return stamps.Contains(null)
            ? null
            : new(
                name,
                stamps.Sum(stamp => stamp!.Bytes),
                Study.Hash(string.Join('\n', stamps.Select(stamp => $"{stamp!.Sha256} {stamp.Path}")))
            );
    }
}

/// <summary>The JSON of a study's state.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(Entry))]
[JsonSerializable(typeof(ShardPlan))]
internal sealed partial class StudyJson : JsonSerializerContext;
