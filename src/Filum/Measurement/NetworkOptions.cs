using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>How a mask becomes a <see cref="Network"/>.</summary>
public sealed record NetworkOptions
{
    /// <summary>
    /// Spurs that stand out less than this from the surface of their parent are removed, in pixels along x. So are,
    /// also when it is null, those that stand out less than two pixels, or less than the parent's radius unless they
    /// are slender: the work of rough edges. 0 keeps every spur.
    /// </summary>
    public double? Prune
    {
        get;
        init =>
            field = value is null or >= 0
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Prune), value, "The length of spurs must be 0 or more.");
    }

    /// <summary>
    /// A mask of the same size. Only what lies in it is measured, and densities are per its area or volume. By default
    /// it is the whole image.
    /// </summary>
    public Image? FieldOfView { get; init; }

    /// <summary>Holes, and in a volume cavities, of up to this many samples are filled first.</summary>
    public int FillHoles
    {
        get;
        init =>
            field =
                value >= 0
                    ? value
                    : throw new ArgumentOutOfRangeException(
                        nameof(FillHoles),
                        value,
                        "The size of holes must be 0 or more."
                    );
    }

    /// <summary>
    /// Whether the lumens of hollow tubes in a volume are filled first, also where they are open at the ends.
    /// </summary>
    public bool FillLumens { get; init; }

    /// <summary>
    /// Whether each value but 0 is an object that is measured on its own, even where it touches another.
    /// </summary>
    public bool Labels { get; init; }

    /// <summary>
    /// The side of the tiles and of the slabs, in place of those that follow from the mask. It is for tests.
    /// </summary>
    internal int? TileSide { get; init; }

    /// <summary>The pixels of a tile's <see cref="Margin"/>, for tests: with few, neighbors differ at first.</summary>
    internal int? MarginPixels { get; init; }
}
