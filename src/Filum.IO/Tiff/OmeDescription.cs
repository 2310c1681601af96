using System.Xml.Linq;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Tiff;

/// <summary>
/// An image in the XML in which an OME-TIFF states its axes, its spacing and the directory of each plane.
/// </summary>
internal sealed class OmeDescription
{
    private readonly InputFile file;
    private readonly OmeFiles files;
    private readonly XElement pixels;
    private readonly (long Width, long Height) size;
    private readonly PlaneGrid stated;
    private readonly string order;

    /// <summary>The directories that are there, by their planes' places in the stated grid.</summary>
    private readonly Dictionary<long, TiffDirectory> planes = [];

    private OmeDescription(InputFile file, OmeFiles files)
    {
        this.file = file;
        this.files = files;
        pixels = files.Images[file.Choices.Series(files.Images.Count)];
        size = (Side("SizeX"), Side("SizeY"));
        order = pixels.Text("DimensionOrder") is "XYZCT" or "XYZTC" or "XYCZT" or "XYCTZ" or "XYTZC" or "XYTCZ"
            ? pixels.Text("DimensionOrder")![2..]
            : throw InputFile.Damaged("its OME description has no valid DimensionOrder");

        // The pages know their samples better than the Channel elements, which may be missing.
        var first = OmeFiles
            .PlacesOf(pixels)
            .Select(data => files.DirectoriesOf(data).ElementAtOrDefault(data.Count("IFD") ?? 0))
            .FirstOrDefault(page => page is not null)
            ?? throw NoPage(0, 0);
        int samples = PixelFormat.Of(file, first).Samples;
        stated = new(order, Side("SizeZ"), Math.Max(1, Side("SizeC") / samples), Side("SizeT"));
        if (stated.Count > 1L << 53)
            throw InputFile.Damaged($"its OME description states {stated}");
        foreach (var data in OmeFiles.PlacesOf(pixels))
            Place(data, samples);
    }

    /// <summary>The stack of the image that the caller chose.</summary>
    /// <param name="file">The file that the caller named.</param>
    /// <param name="text">Its description.</param>
    /// <param name="directories">Its directories; null for a companion, which is only a description.</param>
    public static TiffStack Read(InputFile file, string text, List<TiffDirectory>? directories)
    {
        var image = new OmeDescription(file, new(file, text, directories));
        image.NoteFoldedAxes();
        var stack = image.Stack();
        int spare =
            image.files.Images.Count > 1
                ? 0
                : (directories ?? [])
                    .Except(image.planes.Values)
                    .Count(page => TiffStack.IsUnmarked(page) && page.Size == image.size);
        if (spare > 0)
        {
            file.Note(
                $"Pages that the OME description does not account for were left out: {spare} of {directories!.Count}. If files were joined into this one, put them in a folder and name that."
            );
        }
        return stack;
    }

    /// <summary>The names of the files that hold the one image of a TIFF, if those are several.</summary>
    public static string[] PartsOf(InputFile file)
    {
        var directories = TiffDirectory.ReadAll(file);
        string text = directories[0].Text(TiffTag.Description);
        if (!OmeXml.Matches(text) || new OmeFiles(file, text, directories) is not { Images: [var only] } files)
            return [];
        string[] names = [.. OmeFiles.PlacesOf(only).Select(data => files.NameOf(data) ?? file.Name).Distinct()];
        return names.Length > 1 ? names : [];
    }

    /// <summary>OME has five axes, and folds any other, such as an angle or a lifetime, into one of them.</summary>
    private void NoteFoldedAxes()
    {
        var root = pixels.AncestorsAndSelf().Last();
        string?[] own = [.. pixels.Parent!.Children("AnnotationRef").Select(link => link.Text("ID"))];
        var annotations = root.Children("StructuredAnnotations")
            .Elements()
            .Where(annotation => files.Images.Count == 1 || own.Contains(annotation.Text("ID")));
        foreach (var folded in annotations.Descendants())
        {
            string? host = folded.Name.LocalName switch
            {
                "ModuloAlongZ" => "slices",
                "ModuloAlongC" => "channels",
                "ModuloAlongT" => "frames",
                _ => null,
            };
            if (host is not null)
            {
                file.Note(
                    $"Its {host} also run through a further axis, {HeaderText.Quote(folded.Text("Type") ?? "other")}, whose steps alternate among them. They were read as they are stored, so write one step of that axis to a file of its own first."
                );
            }
        }
    }

    private int Side(string name) =>
        pixels.Count(name) is > 0 and int side
            ? side
            : throw InputFile.Damaged($"its OME description has no valid {name}");

    private void Place(XElement data, int samples)
    {
        file.Execution.CancellationToken.ThrowIfCancellationRequested();
        var directories = files.DirectoriesOf(data);
        int? first = data.Count("IFD");
        var (z, channel, frame) = (data.Count("FirstZ") ?? 0, data.Count("FirstC") ?? 0, data.Count("FirstT") ?? 0);
        if (channel >= stated.Channels)
            channel /= samples;
        if (z >= stated.Depth || channel >= stated.Channels || frame >= stated.Frames)
            throw InputFile.Damaged("its OME description places a plane outside the image");
        long start = stated.IndexOf(z, channel, frame);
        int count = data.Count("PlaneCount") ?? data.Count("NumPlanes") ?? (first is null ? directories.Count : 1);
        count = (int)Math.Min(Math.Min(count, directories.Count - (first ?? 0)), stated.Count - start);
        for (int i = 0; i < count; i++)
            planes[start + i] = directories[(first ?? 0) + i];
    }

    private TiffStack Stack()
    {
        var grid = GridOfPlanesThere();
        int frame = file.ChooseFrame(grid.Frames);
        return new(grid.Depth, grid.Channels, (z, channel) => Page(z, channel, frame))
        {
            Scale = new(Distance('X'), Distance('Y'), Distance('Z'))
            {
                IgnoresTags = Resolution.IsOneMicrometer(planes.Values.First()),
            },
            HasDisplayTable = true,
        };

        (double, string?)? Distance(char axis) =>
            StatedScale.Distance(
                StatedScale.Number(file, $"PhysicalSize{axis}", pixels.Text($"PhysicalSize{axis}")),
                pixels.Text($"PhysicalSize{axis}Unit") ?? "um"
            );
    }

    /// <summary>
    /// An acquisition that was stopped lacks its last frames, whatever the order of its axes, or else its last planes.
    /// A gap is left for the frame that has it to refuse.
    /// </summary>
    private PlaneGrid GridOfPlanesThere()
    {
        if (planes.Count == stated.Count)
            return stated;
        if (files.Missing.FirstOrDefault() is { } missing)
            file.Note($"Of its files, {files.Missing.Count()} are missing, such as {HeaderText.Quote(missing)}.");
        int frames = 0;
        while (frames < stated.Frames && IsWhole(frames))
            frames++;
        if (frames > 0 && planes.Count < (frames + 1) * (stated.Count / stated.Frames))
        {
            file.Note(
                $"Its OME description states {stated}, but only the first {frames} of the frames are whole. Those were read."
            );
            return new(order, stated.Depth, stated.Channels, frames);
        }
        bool endsEarly = planes.Count > 0 && planes.Keys.Max() == planes.Count - 1;
        return endsEarly ? stated.FittedTo(file, planes.Count, "OME description")
            : stated.Count / stated.Frames <= planes.Count ? stated
            : throw NoPage(FirstMissing().Z, FirstMissing().Channel);

        bool IsWhole(int frame) => !Lacking(frame).Any();

        (int Z, int Channel) FirstMissing() => Lacking(0).First();
    }

    private IEnumerable<(int Z, int Channel)> Lacking(int frame) =>
        from z in Enumerable.Range(0, stated.Depth)
        from channel in Enumerable.Range(0, stated.Channels)
        where !planes.ContainsKey(stated.IndexOf(z, channel, frame))
        select (z, channel);

    private TiffPage Page(int z, int channel, int frame) =>
        planes.GetValueOrDefault(stated.IndexOf(z, channel, frame)) switch
        {
            null => throw NoPage(z, channel),
            var directory when directory.Size != size => throw InputFile.Damaged(
                "its OME description and its pages state different sizes"
            ),
            var directory => new(directory),
        };

    private InvalidDataException NoPage(int z, int channel) =>
        files.Missing.FirstOrDefault() is { } name
            ? InputFile.InOtherFile("part", HeaderText.Quote(name), new FileNotFoundException())
            : InputFile.Damaged($"it has no page for slice {z} of channel {channel}");
}
