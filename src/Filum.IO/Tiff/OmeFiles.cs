using System.Text;
using System.Xml.Linq;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Tiff;

/// <summary>
/// The files of an OME-TIFF: the one that the caller named, the one that holds the description, and those that hold
/// planes.
/// </summary>
internal sealed class OmeFiles
{
    private readonly InputFile file;
    private readonly List<TiffDirectory>? own;
    private readonly string? ownId;
    private readonly Dictionary<string, List<TiffDirectory>?> others = [];
    private readonly bool namesOneFile;

    /// <param name="file">The file that the caller named.</param>
    /// <param name="text">Its description.</param>
    /// <param name="directories">Its directories; null for a companion, which is only a description.</param>
    public OmeFiles(InputFile file, string text, List<TiffDirectory>? directories)
    {
        this.file = file;
        own = directories;
        var root = OmeXml.Parse(text);
        ownId = root.Text("UUID");
        string? master = root.Children("BinaryOnly").FirstOrDefault()?.Text("MetadataFile");
        List<XElement> images =
        [
            .. (master is null ? root : ReadMaster(master))
                .Children("Image")
                .SelectMany(image => image.Children("Pixels")),
        ];
        namesOneFile =
            images
                .SelectMany(image => image.Children("TiffData"))
                .SelectMany(data => data.Children("UUID"))
                .DistinctBy(id => (id.Value, id.Text("FileName")))
                .Count() == 1;

        // Each position of an acquisition may be a file of its own, which describes them all.
        Images = own is null ? images : images.FindAll(image => PlacesOf(image).Any(data => NameOf(data) is null));
        if (Images.Count == 0)
        {
            throw InputFile.Damaged(
                images.Count == 0 ? "its OME description has no image" : "its OME description places no plane in it"
            );
        }
    }

    /// <summary>The Pixels elements of the images that this file is a part of.</summary>
    public List<XElement> Images { get; }

    /// <summary>The files that were asked for and are not there.</summary>
    public IEnumerable<string> Missing => others.Where(other => other.Value is null).Select(other => other.Key);

    /// <summary>The TiffData elements of an image. One that has none has the default.</summary>
    public static IEnumerable<XElement> PlacesOf(XElement pixels) =>
        pixels.Children("TiffData").DefaultIfEmpty(new XElement("TiffData"));

    /// <summary>The text of a file that is only a description.</summary>
    public static string TextOf(InputFile companion) => Encoding.UTF8.GetString(companion.Read(0, companion.Length));

    /// <summary>
    /// The file that holds some planes; null for this one. It may have been renamed, so its name is the last resort.
    /// </summary>
    public string? NameOf(XElement data)
    {
        if (data.Children("UUID").FirstOrDefault() is not { } id)
            return null;
        string? name = id.Text("FileName");
        bool isOwn =
            own is not null && (id.Value.Trim() == ownId || name == file.Name || (ownId is null && namesOneFile));
        return isOwn
            ? null
            : name ?? throw InputFile.Damaged("its OME description places planes in a file that it does not name");
    }

    /// <summary>The directories of the file that holds some planes; none if it is missing.</summary>
    public List<TiffDirectory> DirectoriesOf(XElement data)
    {
        if (NameOf(data) is not { } name)
            return own ?? [];
        if (!others.TryGetValue(name, out var directories))
            others[name] = directories = Open(name);
        return directories ?? [];
    }

    private List<TiffDirectory>? Open(string name)
    {
        try
        {
            return TiffDirectory.ReadAll(file.OpenPart(name));
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("part", HeaderText.Quote(name), exception);
        }
    }

    private XElement ReadMaster(string name)
    {
        try
        {
            var master = file.OpenPart(name);
            return OmeXml.Parse(
                TiffDirectory.IsTiff(master.Read(0, Math.Min(4, master.Length)))
                    ? TiffDirectory.ReadAll(master)[0].Text(TiffTag.Description)
                    : TextOf(master)
            );
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("description", HeaderText.Quote(name), exception);
        }
    }
}
