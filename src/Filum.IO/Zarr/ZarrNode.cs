using System.Text;
using Filum.IO.Reading;

namespace Filum.IO.Zarr;

/// <summary>A group or an array of Zarr 2 or 3, which is a folder.</summary>
/// <param name="Folder">Its full name.</param>
/// <param name="Attributes">Its attributes.</param>
/// <param name="Array">The description of an array; it does not exist for a group.</param>
internal sealed record ZarrNode(string Folder, Json Attributes, Json Array)
{
    public const string Version3 = "zarr.json";
    public const string Version2Array = ".zarray";
    public const string Version2Group = ".zgroup";
    public const string Version2Attributes = ".zattrs";

    private const int MostMetadataBytes = 64 << 20;

    /// <summary>OME's attributes, which version 0.5 keeps under a key of their own.</summary>
    public Json Ome => Attributes["ome"].Or(Attributes);

    public static bool IsAt(string folder) =>
        System.Array.Exists([Version3, Version2Group, Version2Array, Version2Attributes], name =>
            File.Exists(Path.Join(folder, name))
        );

    public static ZarrNode At(string folder)
    {
        var own = Metadata(folder, Version3);
        return own.Exists
            ? new(folder, own["attributes"], own["node_type"].Text == "array" ? own : default)
            : new(folder, Metadata(folder, Version2Attributes), Metadata(folder, Version2Array));
    }

    /// <summary>Opens a file of a store; null if it is not there.</summary>
    public static InputFile? Open(string path)
    {
        var info = new FileInfo(path);
        if (!info.Exists)
        {
            // Without the right to look into a folder, its files seem not to be there either.
            try
            {
                File.GetAttributes(path);
            }
            catch (IOException exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
            {
                return null;
            }
            throw new InvalidDataException("It is no ordinary file.");
        }

        // A pipe has no length either, and opening one would wait for ever.
        return info.Length > 0 ? new(path, new(), default) : throw InputFile.Truncated("it is empty");
    }

    /// <summary>The node at a path that the attributes name, which must lie within this one.</summary>
    public ZarrNode Child(string? path)
    {
        if (
            path is null
            || path.Length > 1024
            || path.Split('/', '\\').Contains("..")
            || path.Any(letter => letter == ':' || char.IsControl(letter))
        )
        {
            throw InputFile.Damaged("its attributes name no path within it");
        }
        string folder = Path.Join(Folder, path);
        return IsAt(folder)
            ? At(folder)
            : throw InputFile.InOtherFile("part", Scans.HeaderText.Quote(path), new FileNotFoundException());
    }

    private static Json Metadata(string folder, string name)
    {
        try
        {
            using var file = Open(Path.Join(folder, name));
            if (file is null)
                return default;
            return
                file.Length <= MostMetadataBytes
                && Json.TryParse(Encoding.UTF8.GetString(file.Read(0, file.Length))) is { Exists: true } json
                ? json
                : throw InputFile.Damaged("it is no valid JSON");
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("file", name, exception);
        }
    }
}
