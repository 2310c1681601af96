using Filum.Imaging;

namespace Filum.Paths;

/// <summary>Which paths a path operator counts.</summary>
public sealed record PathOptions
{
    /// <summary>The directions of the cones to use; by default all four in 2D and all seven in a volume.</summary>
    public IReadOnlyList<GridStep>? Cones { get; init; }

    /// <summary>Other steps to use, in place of cones.</summary>
    public Adjacency? Adjacency { get; init; }

    /// <summary>
    /// How many of a path's pixels may be below its level. They are not themselves raised. Time grows in proportion.
    /// </summary>
    public int Missing { get; init; }

    /// <summary>
    /// Whether no two consecutive steps may leave the cone's direction (Luengo Hendriks, 2010). Paths then cannot gain
    /// length by zigzagging.
    /// </summary>
    public bool Constrained { get; init; }

    /// <summary>
    /// g: paths are sought in the image dilated by a box of side 2g + 1, which bridges gaps of up to 2g. The result is
    /// then not idempotent.
    /// </summary>
    public int Gap { get; init; }

    /// <summary>What becomes of paths that reach the border.</summary>
    public PathBorder Border { get; init; }

    /// <summary>For <see cref="PathBorder.Pad"/>: the thickness of the frame.</summary>
    public int Pad { get; init; }

    /// <summary>Checks the options, and gives the adjacencies whose results are joined.</summary>
    internal Adjacency[] AdjacenciesFor(ImageSize size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(Missing);
        ArgumentOutOfRangeException.ThrowIfNegative(Gap);
        ArgumentOutOfRangeException.ThrowIfNegative(Pad);
        if (!Enum.IsDefined(Border) || (Pad > 0 && Border != PathBorder.Pad))
        {
            throw new ArgumentException(
                $"{nameof(Border)} must be one of its named values, and {nameof(PathBorder.Pad)} if a thickness is given."
            );
        }
        if (Cones is { Count: 0 } || (Cones is not null && Adjacency is not null))
        {
            throw new ArgumentException(
                $"Give at least one of {nameof(Cones)}, or an {nameof(Adjacency)}, but not both."
            );
        }
        if (Adjacency is null)
        {
            return
            [
                .. (Cones ?? (size.IsVolume ? Adjacency.VolumeDirections : Adjacency.PlaneDirections)).Select(
                    direction => Adjacency.Cone(direction, size.IsVolume)
                ),
            ];
        }
        if (Constrained && Adjacency.MainStep is null)
            throw new ArgumentException("Only a cone has a direction for constrained paths to keep to.");
        Adjacency.Require(size);
        return [Adjacency];
    }
}

/// <summary>The four treatments of the border in section 6 of Heijmans, Buckley and Talbot (2004).</summary>
public enum PathBorder
{
    /// <summary>Only what is inside the image counts.</summary>
    Ignore,

    /// <summary>A path that can be continued across the border is endless.</summary>
    Infinite,

    /// <summary>A path that can be continued across the border counts twice its length.</summary>
    Compensate,

    /// <summary>The image lies in a frame of <see cref="PathOptions.Pad"/> pixels that belong to every path.</summary>
    Pad,
}
