namespace Filum.Measurement;

/// <summary>A place in a <see cref="Network"/> where branches end.</summary>
public sealed record Node
{
    internal Node(int index, Position position, int degree)
    {
        Index = index;
        Position = position;
        Degree = degree;
    }

    /// <summary>Its place in <see cref="Network.Nodes"/>.</summary>
    public int Index { get; internal init; }

    /// <summary>Where it is.</summary>
    public Position Position { get; internal set; }

    /// <summary>How many ends of branches meet here.</summary>
    public int Degree { get; internal init; }

    /// <summary>The radius of the largest ball within the mask there, in the units of the spacing.</summary>
    internal double Radius { get; init; }

    /// <summary>Null where the network is from no mask.</summary>
    internal MaskAnchor? Anchor { get; init; }

    /// <summary>What a file states of the mask's piece that it lies in.</summary>
    internal MaskPiece? Piece { get; init; }

    /// <summary>Whether it is a <see cref="NodeKind.Root"/>, which is a cell body if it has a radius.</summary>
    internal bool IsRoot { get; init; }

    /// <summary>What its degree makes it, unless it is a root.</summary>
    public NodeKind Kind =>
        Degree switch
        {
            0 => NodeKind.Spot,
            _ when IsRoot => NodeKind.Root,
            1 => NodeKind.End,
            2 => NodeKind.Ring,
            _ => NodeKind.Junction,
        };
}

/// <summary>What a <see cref="Node"/> is.</summary>
public enum NodeKind
{
    /// <summary>A blob with no line in it, such as a disk or a single pixel. It has no branch.</summary>
    Spot,

    /// <summary>The free end of a branch.</summary>
    End,

    /// <summary>The point at which a ring with no junction starts and ends.</summary>
    Ring,

    /// <summary>Where three or more ends of branches meet.</summary>
    Junction,

    /// <summary>
    /// A cell body, whose branches start at its surface; or the point within a line that was made the root.
    /// </summary>
    Root,
}
