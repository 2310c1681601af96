namespace Filum.Measurement;

/// <summary>What lies in one tile of a network, in the image's pixels and units.</summary>
/// <param name="Nodes">
/// The ends, spots and forks. The forks that make up one junction each have its position, radius and anchor.
/// </param>
/// <param name="Pieces">The lines, as far as they lie in the tile.</param>
/// <param name="Crossings">Where they leave it.</param>
/// <param name="Skeleton">Its part of the pruned skeleton.</param>
internal sealed record TracedTile(Node[] Nodes, LinePiece[] Pieces, Crossing[] Crossings, SkeletonPart Skeleton)
{
    /// <summary>A node, and a piece with its line but not the points, until they are part of a draft.</summary>
    private const int NodeBytes = 110;
    private const int PieceBytes = 280;

    /// <summary>See <see cref="Network.TangleCount"/>.</summary>
    public int TangleCount { get; init; }

    /// <summary>The sum over a volume's paths of the distances to the rims of their tubes.</summary>
    public double Rims { get; init; }

    /// <summary>The same of their radii.</summary>
    public double Radii { get; init; }

    /// <summary>The memory that it takes, but for the points of the lines.</summary>
    public long Bytes => ((long)Nodes.Length * NodeBytes) + ((long)Pieces.Length * PieceBytes);

    /// <summary>
    /// The distance from the lines to the rims of their tubes, over the radius: about 1 unless they are sheets.
    /// </summary>
    public static double FlatnessOf(IReadOnlyList<TracedTile> tiles) =>
        tiles.Sum(tile => tile.Rims) is > 0 and var rims ? rims / tiles.Sum(tile => tile.Radii) : 1;
}

/// <summary>A stretch of a line that lies in one tile.</summary>
/// <param name="Start">The tile's node at which it starts, or <see cref="Seam"/>.</param>
/// <param name="End">The same where it ends.</param>
/// <param name="Line">Its points. One that ends at a seam may have fewer than two.</param>
/// <param name="IsInner">Whether it links two forks of one junction, and so is no branch.</param>
internal readonly record struct LinePiece(int Start, int End, Polyline Line, bool IsInner)
{
    public const int Seam = -1;

    public bool IsWhole => Start != Seam && End != Seam;
}

/// <summary>A step of the skeleton out of a tile.</summary>
/// <param name="Inside">The sample that it starts from.</param>
/// <param name="Outside">The one that it leads to.</param>
/// <param name="End">The end of the tile's pieces that lies there, numbered as in <see cref="Incidence"/>.</param>
/// <param name="Anchor">The first sample in the image.</param>
internal readonly record struct Crossing(GridPoint Inside, GridPoint Outside, int End, MaskAnchor Anchor);

/// <summary>What is the same for all the tiles of an object.</summary>
/// <param name="View">What was seen of the image, if not all.</param>
/// <param name="Prune">See <see cref="NetworkOptions.Prune"/>.</param>
/// <param name="Metric">That of the image.</param>
internal sealed record TracingTask(PackedMask? View, double? Prune, Metric Metric)
{
    /// <summary>Its place in <see cref="MeasuredMask.Objects"/>.</summary>
    public int Object { get; init; }

    /// <summary>See <see cref="NetworkOptions.MarginPixels"/>.</summary>
    public int? MarginPixels { get; init; }

    /// <summary>Those of the calling thread.</summary>
    public GridBuffers Buffers { get; } = new();

    public StoredLine.RecentLines Lines { get; } = new(Metric);
}
