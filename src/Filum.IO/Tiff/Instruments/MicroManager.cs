using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>The JSON that Micro-Manager and Pycro-Manager put on each page. The pages may come in any order.</summary>
internal static class MicroManager
{
    public static TiffStack? Read(InputFile file, List<TiffDirectory> directories)
    {
        var first = TagsOf(directories[0]);
        if (!first.Exists)
            return null;
        var parts = file.FollowsReferences ? NdTiffFiles.PartsOf(file.FullPath) : [];
        var index = parts.Count > 0 ? NdTiffFiles.ReadIndex(file) : [];
        var pages = parts
            .DefaultIfEmpty(file.Name)
            .SelectMany(name => name == file.Name ? directories : PagesOf(file, name));
        var stack = LabeledPage.Stack(
            file,
            pages.Select(page =>
                Label(page, index.GetValueOrDefault((page.File.Name, page.Integer(TiffTag.StripOffsets, 0))))
            )
        );

        // A size of 0 means none, and the resolution tags then say 1 um.
        var size = first["PixelSizeUm"].Or(first["PixelSize_um"]);
        var description = new KeyValues(directories[0].Text(TiffTag.Description));
        return stack with
        {
            Scale = new(
                StatedScale.Distance(StatedScale.Number(file, "the size of a pixel", size.ToString()), "um"),
                null,
                stack.Scale.Z ?? StatedScale.Distance(StatedScale.Number(file, "spacing", description["spacing"]), "um")
            )
            {
                IgnoresTags = size.Exists || Resolution.IsOneMicrometer(directories[0]),
            },
        };
    }

    private static Json TagsOf(TiffDirectory page) =>
        page.Has(TiffTag.MicroManager) ? Json.TryParse(page.Text(TiffTag.MicroManager)) : default;

    private static List<TiffDirectory> PagesOf(InputFile file, string name)
    {
        try
        {
            return TiffDirectory.ReadAll(file.OpenPart(name));
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("part", name, exception);
        }
    }

    /// <summary>NDTiff names its axes, and leaves the older indices at 0.</summary>
    private static LabeledPage Label(TiffDirectory page, Json indexed)
    {
        page.File.Execution.CancellationToken.ThrowIfCancellationRequested();
        var tags = TagsOf(page);
        var axes = indexed.Or(tags["Axes"]);
        var height = tags["ZPosition_um_Intended"].Or(tags["ZPositionUm"]).Number;
        if (!axes.Exists)
        {
            return new(
                page,
                $"{tags["PositionIndex"]}",
                $"{tags["ChannelIndex"]}",
                tags["SliceIndex"].Or(tags["Slice"]).Number ?? 0,
                tags["FrameIndex"].Or(tags["Frame"]).Number ?? 0,
                height
            );
        }
        var others = axes
            .Members.Where(axis => axis.Name is not ("channel" or "z" or "time"))
            .Select(axis => $"{axis.Name}={axis.Value}");
        return new(
            page,
            string.Join(',', others.Order(StringComparer.Ordinal)),
            $"{axes["channel"].Or(tags["Channel"])}",
            axes["z"].Number ?? 0,
            axes["time"].Number ?? 0,
            height
        );
    }
}
