namespace Filum.Trees;

/// <summary>Where in a <see cref="ShapeSpace"/> the shapes of interest are.</summary>
public enum ShapeExtrema
{
    /// <summary>At the attribute's minima: the second tree is a min-tree.</summary>
    Minima,

    /// <summary>At its maxima.</summary>
    Maxima,
}

/// <summary>A second attribute: what a connected group of shapes is measured by.</summary>
public enum ShapeMeasure
{
    /// <summary>The greatest attribute in it less the least.</summary>
    Height,

    /// <summary>The attribute at which it is cut off.</summary>
    Level,

    /// <summary>The number of shapes.</summary>
    Area,

    /// <summary>The sum of its shapes' distances from its level.</summary>
    Volume,

    /// <summary>
    /// The image's gradient magnitude, summed over the ring between its largest and its smallest shape.
    /// </summary>
    Variation,
}

/// <summary>Which neighborhoods of a <see cref="ShapeSpace"/>'s extrema to take.</summary>
public sealed record ShapeSelection
{
    /// <summary>What <see cref="Limit"/> and <see cref="Extinction"/> are in.</summary>
    public ShapeMeasure By { get; init; }

    /// <summary>
    /// Takes each group of shapes that measures less than this (by level around maxima: more), and holds a chosen
    /// extremum. Null takes the extrema alone.
    /// </summary>
    public double? Limit { get; init; }

    /// <summary>Chooses only the minima below this value, or the maxima above it.</summary>
    public double? Seed { get; init; }

    /// <summary>Chooses only the extrema whose extinction value is at least this.</summary>
    public double? Extinction { get; init; }
}
