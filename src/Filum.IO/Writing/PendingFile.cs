namespace Filum.IO.Writing;

/// <summary>
/// One file or folder of an <see cref="OutputSet"/>, which has a temporary name until it is published.
/// </summary>
internal sealed class PendingFile
{
    private string temporary;
    private string? older;
    private bool isFolder;

    /// <summary>For a folder that was adopted: what makes it ready.</summary>
    private Action? finish;

    /// <summary>The temporary file lies in <paramref name="folder"/>, or else beside its target.</summary>
    public PendingFile(string name, string? folder)
    {
        Name = name;
        Target = Path.TrimEndingDirectorySeparator(Path.GetFullPath(name));
        temporary = Path.Join(folder ?? Path.GetDirectoryName(Target), $".filum-{Guid.NewGuid():N}.tmp");
    }

    public string Name { get; }

    public string Target { get; }

    public FileStream Create(long leastLength)
    {
        if (Path.GetDirectoryName(Target) is "/dev" or "/dev/fd")
        {
            throw new InvalidDataException(
                "This is a device, and an output is renamed into place. Name an ordinary file."
            );
        }

        // Reserved space fills faster. But ext4 then no longer sends the data to the disk before a rename replaces an
        // older file.
        return Reserve(File.Exists(Target) ? 0 : leastLength);
    }

    /// <summary>Makes the output a folder, and gives its temporary name.</summary>
    public string CreateFolder()
    {
        if (!Directory.Exists(Path.GetDirectoryName(temporary)))
            throw new DirectoryNotFoundException();
        isFolder = true;
        return Directory.CreateDirectory(temporary).FullName;
    }

    /// <summary>Makes the output a folder that is there already, and that is not deleted unless it is published.</summary>
    public void Adopt(string folder, Action beforePublishing)
    {
        temporary = folder;
        isFolder = true;
        finish = beforePublishing;
    }

    /// <summary>A second temporary file, which is deleted when it is closed.</summary>
    public FileStream CreateSpill() =>
        new(
            temporary + ".spill",
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.None,
            1 << 16,
            FileOptions.DeleteOnClose
        );

    public void Publish(bool keepOlder)
    {
        finish?.Invoke();
        if (isFolder)
            PublishFolder();
        else if (keepOlder && File.Exists(Target))
            File.Replace(temporary, Target, older = temporary + ".old");
        else
            File.Move(temporary, Target, overwrite: true);
    }

    public void TakeBack()
    {
        // Forgotten first, so that an older file which cannot be moved back is not deleted either.
        string? kept = older;
        older = null;
        FileErrors.Ignoring(() =>
        {
            if (isFolder || kept is null)
                Delete(Target);
            if (isFolder && kept is not null)
                Directory.Move(kept, Target);
            else if (kept is not null)
                File.Move(kept, Target, overwrite: true);
        });
    }

    public void CleanUp()
    {
        if (finish is null)
            FileErrors.Ignoring(() => Delete(temporary));
        if (older is not null && Path.Exists(Target))
            FileErrors.Ignoring(() => Delete(older));
    }

    private void Delete(string path)
    {
        if (isFolder && Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else
            File.Delete(path);
    }

    /// <summary>No rename replaces a folder, so an older one steps aside first.</summary>
    private void PublishFolder()
    {
        if (Directory.Exists(Target))
            Directory.Move(Target, older = $"{temporary}.{Guid.NewGuid():N}.old");
        try
        {
            Directory.Move(temporary, Target);
        }
        catch when (older is not null)
        {
            Directory.Move(older, Target);
            older = null;
            throw;
        }
    }

    private FileStream Reserve(long bytes)
    {
        try
        {
            return new(
                temporary,
                new FileStreamOptions
                {
                    Mode = FileMode.CreateNew,
                    Access = FileAccess.Write,
                    Share = FileShare.None,
                    BufferSize = 1 << 16,
                    PreallocationSize = bytes,
                }
            );
        }
        catch (IOException) when (bytes > 0)
        {
            // If the space is really lacking, writing fails too, with an error that tells why.
            return Reserve(0);
        }
    }
}
