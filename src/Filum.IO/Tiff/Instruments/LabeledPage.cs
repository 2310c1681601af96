using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>A page that states its own place. Pages that state the same one are frames.</summary>
/// <param name="Page">The page.</param>
/// <param name="Series">Names its image, such as a position of the stage.</param>
/// <param name="Channel">Names its channel.</param>
/// <param name="Slice">Orders the slices.</param>
/// <param name="Time">Orders the frames.</param>
/// <param name="Height">Where the focus was, in micrometers.</param>
internal sealed record LabeledPage(
    TiffDirectory Page,
    string Series,
    string Channel,
    double Slice,
    double Time,
    double? Height
)
{
    /// <summary>How far a step of the focus may be from their mean, as a share of that.</summary>
    private const double StepTolerance = 0.1;

    /// <summary>The stack of the series and the frame that the caller chose. Its scale has only z.</summary>
    public static TiffStack Stack(InputFile file, IEnumerable<LabeledPage> all)
    {
        var series = all.GroupBy(page => page.Series).ToList();
        var pages = series[file.Choices.Series(series.Count)].ToList();
        string[] channels = [.. pages.Select(page => page.Channel).Distinct().OrderBy(KeyValues.Parse)];
        var frames = pages
            .GroupBy(page => (page.Time, page.Slice, page.Channel))
            .SelectMany(same => same.Index())
            .GroupBy(page => (page.Item.Time, page.Index), page => page.Item)
            .OrderBy(frame => frame.Key)
            .Select(frame => WholeSlices(frame, channels))
            .ToList();
        int depth = frames.Max(frame => frame.Length);
        if (depth == 0)
        {
            throw new InvalidDataException(
                "None of its slices has all its channels. Save each channel to a file of its own."
            );
        }
        frames.RemoveAll(frame => frame.Length < depth);
        long spare = pages.Count - ((long)frames.Count * depth * channels.Length);
        if (spare > 0)
            file.Note($"Of its {pages.Count} pages, {spare} make no whole slice or frame, and were left out.");

        var slices = frames[file.ChooseFrame(frames.Count)];
        if (slices.Any(slice => slice.Any(page => page.Page.Size != pages[0].Page.Size)))
            throw new InvalidDataException("Its pages are of unequal size. Save each size to a file of its own.");
        return new(depth, channels.Length, (z, channel) => new(slices[z][channel].Page))
        {
            Scale = new(
                null,
                null,
                StatedScale.Distance(StepOf(file, [.. slices.Select(slice => slice[0].Height)]), "um")
            ),
            HasDisplayTable = true,
        };
    }

    private static LabeledPage[][] WholeSlices(IEnumerable<LabeledPage> frame, string[] channels) =>
        [
            .. frame
                .GroupBy(page => page.Slice)
                .Where(slice => slice.Count() == channels.Length)
                .OrderBy(slice => slice.Key)
                .Select(slice => channels.Join(slice, name => name, page => page.Channel, (_, page) => page).ToArray()),
        ];

    private static double? StepOf(InputFile file, double?[] stated)
    {
        double[] heights = [.. stated.OfType<double>()];
        if (heights.Length < Math.Max(2, stated.Length))
            return null;
        double mean = (heights[^1] - heights[0]) / (heights.Length - 1);
        double[] steps = [.. heights.Skip(1).Zip(heights, (next, last) => next - last)];
        if (steps.Any(step => Math.Abs(step - mean) > StepTolerance * Math.Abs(mean)))
        {
            file.Note(
                FormattableString.Invariant(
                    $"Its slices are not evenly spaced: the focus moved by {steps.Min():G4} to {steps.Max():G4} um. The mean was taken."
                )
            );
        }
        return Units.OfFloat((float)mean);
    }
}
