namespace Filum.Measurement;

/// <summary>
/// The pieces of background that a mask encloses: holes in 2D, and cavities in 3D. They connect by their faces.
/// </summary>
internal sealed class Holes
{
    private readonly MaskRun[] gaps;
    private readonly int[] pieceOf;

    /// <summary>The samples of each piece of the gaps, or 0 if it is open to the outside.</summary>
    private readonly long[] sizes;

    /// <param name="mask">The mask.</param>
    /// <param name="bySlice">Whether each slice of a volume is taken as a 2D image.</param>
    public Holes(RunMask mask, bool bySlice = false)
    {
        var found = new RowGaps(mask);
        gaps = found.Mask.Runs;
        (pieceOf, int count) = found.Mask.Pieces(byCorners: false, bySlice);
        sizes = new long[count];
        bool[] isOpen = new bool[count];
        bool isVolume = mask.Geometry.Size.IsVolume && !bySlice;
        for (int i = 0; i < gaps.Length; i++)
        {
            var gap = gaps[i];
            if (isOpen[pieceOf[i]])
                continue;
            bool leaks = found.Leaks(gap, acrossSlices: isVolume);
            isOpen[pieceOf[i]] = leaks;
            sizes[pieceOf[i]] = leaks ? 0 : sizes[pieceOf[i]] + gap.Length;
        }
    }

    /// <summary>The number of samples in each hole.</summary>
    public IEnumerable<long> Sizes => sizes.Where(size => size > 0);

    /// <summary>The samples of the holes of up to some size.</summary>
    public MaskRun[] UpTo(long size) => [.. gaps.Where((_, i) => sizes[pieceOf[i]] > 0 && sizes[pieceOf[i]] <= size)];
}
