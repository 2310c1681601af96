namespace Filum.Imaging;

/// <summary>
/// Some whole rows of some slices of an image. Its ends are the first row and the first slice that are outside.
/// </summary>
internal readonly record struct Window(int Top, int Bottom, int Front, int Back)
{
    public int Rows => Bottom - Top;

    public int Slices => Back - Front;

    public static Window All(ImageSize size) => new(0, size.Height, 0, size.Depth);

    /// <summary>Some slices of a volume, or some rows of a 2D image.</summary>
    public static Window OfLayers(ImageSize size, int start, int end) =>
        size.IsVolume ? new(0, size.Height, start, end) : new(start, end, 0, 1);

    /// <summary>
    /// The same with a margin, within an image, and starting at a row that is a multiple of a period.
    /// </summary>
    public Window Grown(double rows, double slices, int period, ImageSize size) =>
        new(
            (int)Math.Max(0, Top - rows) / period * period,
            (int)Math.Min(size.Height, Bottom + rows),
            (int)Math.Max(0, Front - slices),
            (int)Math.Min(size.Depth, Back + slices)
        );

    /// <summary>
    /// Where its samples lie in an image of a larger window: in one run if it has all the rows or one slice, and else
    /// in one for each slice.
    /// </summary>
    public IEnumerable<Range> RunsIn(Window outer, int width)
    {
        int perRun = Rows == outer.Rows ? Slices : 1;
        for (int z = Front; z < Back; z += perRun)
        {
            int start = (((z - outer.Front) * outer.Rows) + Top - outer.Top) * width;
            yield return start..(start + (perRun * Rows * width));
        }
    }
}
