using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>Which pages make the image, and what a description says of them.</summary>
/// <param name="Depth">The number of slices.</param>
/// <param name="PagesPerSlice">The pages of each slice, which are its channels.</param>
/// <param name="Page">The page of a slice and a channel.</param>
internal sealed record TiffStack(int Depth, int PagesPerSlice, Func<int, int, TiffPage> Page)
{
    /// <summary>The distances that a description states.</summary>
    public StatedScale Scale { get; init; }

    /// <summary>Whether three pages to a slice are red, green and blue.</summary>
    public bool IsColor { get; init; }

    /// <summary>Whether a palette or min-is-white only says how to show the values, which are measurements.</summary>
    public bool HasDisplayTable { get; init; }

    /// <summary>Whether unsigned 16-bit samples stand for 32768 less.</summary>
    public bool HasSignedOffset { get; init; }

    /// <summary>
    /// Whether the samples of a pixel are all data, and neither colors nor alpha, whatever their tags say.
    /// </summary>
    public bool HasPlainSamples { get; init; }

    /// <summary>The axes that the pages hold, where they are not the slices that they are read as.</summary>
    public StoredAxes? Axes { get; init; }

    /// <summary>The stack of a file without a description: every page is a slice.</summary>
    public static TiffStack OfPages(InputFile file, List<TiffDirectory> directories)
    {
        var pages = FullSizePages(file, directories);
        file.ChooseFrame(1);
        return new(pages.Count, 1, (z, _) => new(pages[z]));
    }

    /// <summary>
    /// The planes that some pages hold. Where so many are stated, they may all follow the only directory, as in
    /// ImageJ's large stacks.
    /// </summary>
    public static (long Count, Func<long, TiffPage> Page) PlanesOf(List<TiffDirectory> pages, double stated)
    {
        var first = pages[0];
        if (pages.Count > 1 || stated <= 1 || new TiffPage(first).Run() is not var (start, end))
            return (pages.Count, plane => new(pages[(int)plane]));
        bool endsAtDirectory = first.Position >= end;
        long room = ((endsAtDirectory ? first.Position : first.File.Length) - start) / (end - start);
        if (room < stated && (room == 1 || endsAtDirectory))
            return (1, _ => new(first));

        // A file that ends among the planes was cut short, which the last one tells.
        long count = long.CreateSaturating(stated);
        _ = new TiffPage(first, planesAfter: count - 1);
        return (count, plane => new(first, planesAfter: plane));
    }

    /// <summary>
    /// The directories that are not thumbnails, pyramid levels or transparency masks. They have one size.
    /// </summary>
    public static List<TiffDirectory> FullSizePages(InputFile file, List<TiffDirectory> directories)
    {
        var pages = directories.FindAll(IsUnmarked);
        if (pages.Count == 0)
            pages = directories;
        var size = pages[0].Size;
        return pages.TrueForAll(page => page.Size == size) ? pages : WithoutUnmarkedCopies(file, pages);
    }

    /// <summary>Whether no tag calls a directory a reduced copy or a transparency mask.</summary>
    public static bool IsUnmarked(TiffDirectory page)
    {
        const int Reduced = 1;
        const int TransparencyMask = 4;
        return (page.Integer(TiffTag.NewSubfileType, 0) & (Reduced | TransparencyMask)) == 0
            && page.Integer(TiffTag.SubfileType, 1) != 2;
    }

    /// <summary>
    /// A smaller page is a reduced copy if it has the shape of the largest at half its size or less, and either every
    /// large page has one or it stands alone, before or after them.
    /// </summary>
    private static List<TiffDirectory> WithoutUnmarkedCopies(InputFile file, List<TiffDirectory> pages)
    {
        var groups = Enumerable
            .Range(0, pages.Count)
            .GroupBy(index => pages[index].Size)
            .OrderByDescending(group => (double)group.Key.Width * group.Key.Height)
            .ToList();
        var full = groups[0].ToList();
        var (width, height) = groups[0].Key;
        foreach (var group in groups.Skip(1))
        {
            var (w, h) = group.Key;
            bool isReduced =
                w - 1 <= width / 2
                && h - 1 <= height / 2
                && Math.Abs(((double)w * height) - ((double)h * width)) <= Math.Max(width, height);
            bool isApart =
                group.Count() == full.Count
                || (group.Count() == 1 && (group.First() < full[0] || group.First() > full[^1]));
            if (!isReduced || !isApart)
            {
                throw new InvalidDataException(
                    $"Its slices are of unequal size: page {full[0]} is {width}x{height}, and page {group.First()} is {w}x{h}. Save each size to a file of its own."
                );
            }
        }

        file.Note(
            $"Pages smaller than {width}x{height} were taken for thumbnails or pyramid levels, and left out: {pages.Count - full.Count} of {pages.Count}."
        );
        return full.ConvertAll(index => pages[index]);
    }
}
