namespace Filum.IO.Reading;

/// <summary>
/// Settles which of a file's images the caller asks for: the series, then the level, then the frame. A reader skips
/// those that its format lacks, but for the frame.
/// </summary>
internal sealed class ImageChoices(string path, ReadOptions options, Action<string> note)
{
    private bool hasSeries;
    private bool hasLevels;

    /// <summary>The count that <see cref="Frame"/> was given.</summary>
    public int Frames { get; private set; } = 1;

    /// <summary>The series to read. Where none is chosen, that is the first, with a note.</summary>
    public int Series(int count)
    {
        if (options.Series is null && count > 1)
        {
            note(
                $"It holds {count} separate images, and only the first was read. --series chooses one, from 0 to {count - 1}."
            );
        }
        hasSeries = true;
        return Within(options.Series, count, "series", "series", ImageFileProblem.NeedsSeries);
    }

    /// <summary>The series to read, where there is no default.</summary>
    /// <param name="count">How many can be chosen.</param>
    /// <param name="listing">What they are, in whole sentences.</param>
    public int SeriesAmong(int count, string listing)
    {
        hasSeries = true;
        return options.Series switch
        {
            null => throw new ImageFileException(path, listing, ImageFileProblem.NeedsSeries),
            int series when series < 0 || series >= count => throw new ImageFileException(
                path,
                $"There is no series {series}. {listing}",
                ImageFileProblem.NeedsSeries
            ),
            int series => series,
        };
    }

    /// <summary>The level to read, of the number that a pyramid has.</summary>
    public int Level(int count)
    {
        hasLevels = true;
        return Within(options.Level, count, "level", "levels", ImageFileProblem.NeedsLevel);
    }

    /// <summary>The frame to read, of the number that the file has. Every reader calls this.</summary>
    /// <param name="frames">That number.</param>
    /// <param name="limit">Why there are no more, where the file has frames that are not read.</param>
    public int Frame(int frames, string? limit = null)
    {
        if (!hasSeries)
            Series(1);
        if (!hasLevels)
        {
            Within(
                options.Level,
                1,
                "level",
                "levels",
                ImageFileProblem.NeedsLevel,
                "only an OME-Zarr's pyramid is read"
            );
        }
        Frames = frames;
        if (options.Frame is null && frames > 1)
        {
            throw new ImageFileException(
                path,
                $"This is a time series of {frames} frames. Choose a frame from 0 to {frames - 1}.",
                ImageFileProblem.NeedsFrame
            )
            {
                Available = frames,
            };
        }
        return Within(options.Frame, frames, "frame", "frames", ImageFileProblem.NeedsFrame, limit);
    }

    private int Within(int? chosen, int count, string one, string many, ImageFileProblem problem, string? limit = null)
    {
        int index = chosen ?? 0;
        if (index >= 0 && index < count)
            return index;
        limit ??= count == 1 ? $"the file has only {one} 0" : $"the file has {many} 0 to {count - 1}";
        throw new ImageFileException(path, $"There is no {one} {index}: {limit}.", problem) { Available = count };
    }
}
