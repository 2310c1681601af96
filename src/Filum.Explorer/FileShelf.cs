using System.Security.Cryptography;
using Filum.IO;
using Microsoft.AspNetCore.Http;

namespace Filum.Explorer;

/// <summary>A file that the page may use.</summary>
/// <param name="Id">What the page and the jobs call it: random, so that it names nothing on the disk.</param>
/// <param name="Name">What the user calls it. It is never used as a path.</param>
/// <param name="Path">Where it is.</param>
/// <param name="IsGiven">Whether the command line named it. Only then may its header lead to other files.</param>
internal sealed record ShelvedFile(string Id, string Name, string Path, bool IsGiven)
{
    /// <summary>For a sample, the words of the command that makes it.</summary>
    public IReadOnlyList<string>? MadeBy { get; init; }
}

/// <summary>
/// The only files that the server reads: the one that it was started with, and uploads and samples in a private folder.
/// </summary>
internal sealed class FileShelf(long mostBytes) : IDisposable
{
    private const int MostFiles = 256;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("filum-explore-");
    private readonly OrderedDictionary<string, ShelvedFile> files = [];

    public ShelvedFile this[string id]
    {
        get
        {
            lock (files)
            {
                return files.Remove(id, out var file)
                    ? files[id] = file
                    : throw new RefusalException(
                        StatusCodes.Status404NotFound,
                        "That file is no longer held. Open it again."
                    );
            }
        }
    }

    public string NewPath(string extension = "") => Path.Combine(folder.FullName, NewId() + extension);

    public ShelvedFile Given(string path) => Keep(new(NewId(), path, path, IsGiven: true));

    /// <summary>Takes a file at a <see cref="NewPath"/>. Those that were used longest ago make room for it.</summary>
    public ShelvedFile Add(string name, string path, IReadOnlyList<string>? madeBy = null) =>
        Keep(new(NewId(), name, path, IsGiven: false) { MadeBy = madeBy });

    public void Remove(ShelvedFile file)
    {
        lock (files)
            files.Remove(file.Id);
        File.Delete(file.Path);
    }

    /// <summary>A message with the user's names in place of ids and paths.</summary>
    public string Plain(string text)
    {
        lock (files)
        {
            return files.Values.Aggregate(text, (plain, file) =>
                plain
                    .Replace(file.Path, file.Name, StringComparison.Ordinal)
                    .Replace(file.Id, file.Name, StringComparison.Ordinal)
            );
        }
    }

    public void Dispose()
    {
        if (Location.IsFolder(folder.FullName))
            folder.Delete(recursive: true);
    }

    private static string NewId() => RandomNumberGenerator.GetHexString(24, lowercase: true);

    private ShelvedFile Keep(ShelvedFile file)
    {
        lock (files)
        {
            files[file.Id] = file;
            while (
                files.Values.Where(own => !own.IsGiven).ToList() is [var oldest, _, _, ..] held
                && (held.Count > MostFiles || held.Sum(own => new FileInfo(own.Path).Length) > mostBytes)
            )
            {
                Remove(oldest);
            }
            return file;
        }
    }
}
