using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The settings that ScanImage writes as MATLAB assignments: in the description up to version 5, and since then in the
/// Software tag. Its pages run over channels, then repeats of a slice, then slices, then volumes.
/// </summary>
internal sealed class ScanImage
{
    private readonly Dictionary<string, string> settings = [];

    private ScanImage(string text)
    {
        var values = new KeyValues(text);
        foreach (string key in values.Keys)
        {
            foreach (string prefix in (string[])["state.", "SI.", "scanimage.SI.", "scanimage.SI4.", "scanimage.SI5."])
            {
                if (key.StartsWith(prefix, StringComparison.Ordinal))
                    settings[key[prefix.Length..]] = values[key]!;
            }
        }
    }

    private int Channels =>
        Count("acq.numberOfChannelsSave") ?? Math.Max(1, Numbers("hChannels.channelSave", "channelsSave").Length);

    private int Slices =>
        IsOff("hStackManager.enable")
            ? 1
            : Count("hStackManager.actualNumSlices", "hStackManager.numSlices", "stackNumSlices", "acq.numberOfZSlices")
                ?? 1;

    /// <summary>Whether the focus moves on with each scan, and the volume is what repeats.</summary>
    private bool IsFast =>
        IsOn("hFastZ.enable") || IsOn("fastZEnable") || Setting("hStackManager.stackMode") == "'fast'";

    /// <summary>The scans that are saved of a slice before the focus moves on; null if they never end.</summary>
    private int? Repeats =>
        Count("hStackManager.framesPerSlice", "acqNumFrames", "acq.numberOfFrames") is not int scans ? null
        : IsOn("acq.averaging") && Setting("acq.numAvgFramesSave") is null ? 1
        : Math.Max(1, scans / (Count("hScan2D.logAverageFactor", "acqNumAveragedFrames", "acq.numAvgFramesSave") ?? 1));

    public static TiffStack? Read(InputFile file, string description, List<TiffDirectory> directories)
    {
        var header = new ScanImage($"{description}\n{directories[0].Text(TiffTag.Software)}");
        bool isKnown = header.Setting("acq.numberOfChannelsSave", "hChannels.channelSave", "channelsSave") is not null;
        return isKnown ? header.Stack(file, TiffStack.FullSizePages(file, directories)) : null;
    }

    private TiffStack Stack(InputFile file, List<TiffDirectory> pages)
    {
        int channels = Math.Min(Channels, pages.Count);
        int scans = pages.Count / channels;
        int repeats =
            Slices == 1
                ? scans
                : Math.Min(
                    scans,
                    IsFast && Setting("hStackManager.stackMode") is null ? 1 : Repeats ?? (IsFast ? 1 : scans)
                );
        int depth = Math.Min(Slices, scans / repeats);

        // While the focus flies back, scans go on and are saved.
        int used = depth * repeats;
        long perVolume = Slices > 1 && IsFast ? Math.Max(used, FastVolume(used)) : used;
        int volumes = (int)((scans - used) / perVolume) + 1;
        long spare = pages.Count - ((long)volumes * used * channels);
        if (depth < Slices)
            file.Note($"ScanImage was set to take {Slices} slices, but the file has {depth} whole ones.");
        if (spare > 0)
        {
            file.Note(
                $"Of its {pages.Count} pages, {spare} were taken while the focus flew back or make no whole frame, and were left out."
            );
        }
        if (IsOn("hRoiManager.mroiEnable"))
        {
            file.Note(
                "ScanImage scanned several regions, which lie below one another in each page. Cut them apart before measuring."
            );
        }

        var (volume, repeat) = Math.DivRem(file.ChooseFrame(volumes * repeats), repeats);
        return new(depth, channels, (z, channel) =>
            new(pages[(int)((((volume * perVolume) + (z * repeats) + repeat) * channels) + channel)])
        )
        {
            Scale = Scale(file, pages[0], depth),
            HasDisplayTable = true,
        };
    }

    private long FastVolume(int used) =>
        Count("hStackManager.numFramesPerVolumeWithFlyback", "hFastZ.numFramesPerVolume")
        ?? (long)used
            + (
                IsOn("hFastZ.discardFlybackFrames") || IsOn("fastZDiscardFlybackFrames")
                    ? Count("hFastZ.numDiscardFlybackFrames", "fastZNumDiscardFrames") ?? 0
                    : 0
            );

    private StatedScale Scale(InputFile file, TiffDirectory page, int depth)
    {
        double? step = Numbers(
                "hStackManager.actualStackZStepSize",
                "hStackManager.stackZStepSize",
                "stackZStepSize",
                "acq.zStepSize"
            )
            .Cast<double?>()
            .FirstOrDefault();
        double[] heights = [.. Numbers("hStackManager.zs").Distinct()];
        if (depth > 1 && heights.Length == Slices)
        {
            step = Units.OfFloat((float)((heights[^1] - heights[0]) / (heights.Length - 1)));
            if (heights.Index().Any(slice => Math.Abs(((slice.Item - heights[0]) / step.Value) - slice.Index) > 0.1))
                file.Note("Its slices are not evenly spaced. The mean distance was taken.");
        }
        var z = depth > 1 ? StatedScale.Distance(step, "um") : null;

        // The corners of the field, from the top left and clockwise.
        return
            Numbers("hRoiManager.imagingFovUm") is [var x0, var y0, var x1, var y1, var x2, var y2, _, _]
            && !IsOn("hRoiManager.mroiEnable")
            ? new(Side(x1 - x0, y1 - y0, page.Size.Width), Side(x2 - x1, y2 - y1, page.Size.Height), z)
            : new(null, null, z);

        static (double, string?)? Side(double x, double y, long pixels) =>
            StatedScale.Distance(Units.OfFloat((float)(double.Hypot(x, y) / pixels)), "um");
    }

    /// <summary>The first of some settings that is there. Each version has its own names.</summary>
    private string? Setting(params string[] names) =>
        names.Select(settings.GetValueOrDefault).FirstOrDefault(value => value is not (null or "[]"));

    private double[] Numbers(params string[] names) =>
        [
            .. (Setting(names) ?? "")
                .Split(['[', ']', '{', '}', ';', ',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(KeyValues.Parse)
                .OfType<double>(),
        ];

    private int? Count(params string[] names) =>
        Numbers(names) is [>= 1 and var count] ? int.CreateSaturating(count) : null;

    private bool IsOn(string name) => Setting(name) is "true" or "1";

    private bool IsOff(string name) => Setting(name) is "false" or "0";
}
