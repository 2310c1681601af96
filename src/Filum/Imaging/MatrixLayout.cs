namespace Filum.Imaging;

/// <summary>The order in which channels hold the entries of a symmetric matrix.</summary>
public enum EntryOrder
{
    /// <summary>
    /// xx, xy, xz, yy, yz, zz: the upper triangle by rows, as in NRRD, ITK and FSL. Of a 2×2 matrix, xx, xy, yy.
    /// </summary>
    Upper,

    /// <summary>
    /// xx, xy, yy, xz, yz, zz: the lower triangle by rows, as in NIfTI's symmetric-matrix intent and DIPY.
    /// </summary>
    Lower,

    /// <summary>xx, yy, zz, xy, xz, yz: the diagonal first, as in MRtrix. Of a 2×2 matrix, xx, yy, xy.</summary>
    Diagonal,

    /// <summary>Every entry, by rows.</summary>
    Full,
}

/// <summary>How an image's channels make a matrix at each pixel.</summary>
/// <param name="Dimension">2 for 2×2 matrices, or 3.</param>
/// <param name="Order">The order of the entries.</param>
/// <param name="HasMask">
/// Whether a first channel, of 0.5 or more, says where there is a matrix, as in NRRD's masked kinds.
/// </param>
public sealed record MatrixLayout(int Dimension, EntryOrder Order, bool HasMask = false)
{
    /// <summary>The row and column of each channel after the mask.</summary>
    public IReadOnlyList<(int Row, int Column)> Entries
    {
        get
        {
            var all =
                from row in Enumerable.Range(0, Dimension)
                from column in Enumerable.Range(0, Dimension)
                select (Row: row, Column: column);
            var upper = all.Where(entry => entry.Row <= entry.Column);
            return
            [
                .. Order switch
                {
                    EntryOrder.Upper => upper,
                    EntryOrder.Lower => upper.OrderBy(entry => entry.Column),
                    EntryOrder.Diagonal => upper.OrderBy(entry => entry.Row != entry.Column),
                    _ => all,
                },
            ];
        }
    }

    /// <summary>The number of channels.</summary>
    public int ChannelCount => Entries.Count + (HasMask ? 1 : 0);

    /// <summary>
    /// The layout of so many channels in an order, or null if they make no matrix. Four or nine are whole matrices, and
    /// seven have a mask.
    /// </summary>
    public static MatrixLayout? For(int channels, EntryOrder order) =>
        channels switch
        {
            4 or 9 => new(channels == 4 ? 2 : 3, EntryOrder.Full),
            3 or 6 or 7 when order != EntryOrder.Full => new(channels == 3 ? 2 : 3, order, HasMask: channels == 7),
            _ => null,
        };

    /// <summary>The channels' names, such as <c>xx, xy, yy</c>.</summary>
    public override string ToString() =>
        (HasMask ? "mask, " : "")
        + string.Join(", ", Entries.Select(entry => $"{"xyz"[entry.Row]}{"xyz"[entry.Column]}"));
}
