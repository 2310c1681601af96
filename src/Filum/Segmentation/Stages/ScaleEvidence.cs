using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A width at which structures are sought, and the level of the pyramid that it is sought on.</summary>
/// <param name="Width">In pixels of the image.</param>
/// <param name="Level">The level.</param>
internal readonly record struct Scale(double Width, int Level)
{
    /// <summary>The width in pixels of the level.</summary>
    public double LocalWidth => Width / (1 << Level);
}

/// <summary>What the survey found of the evidence at one scale.</summary>
/// <param name="Scale">That scale.</param>
/// <param name="Grid">The size of a surveyed box on the scale's grid.</param>
/// <param name="Distribution">Its values at the probes.</param>
/// <param name="Chance">The most that the noise of single pixels would give.</param>
internal sealed record Layer(Scale Scale, ImageSize Grid, Distribution Distribution, double Chance);

/// <summary>
/// Gives the evidence at one scale, in <see cref="LogLevels"/> on the scale's grid. The patch is right within the box,
/// except that a level below the least one may be any such.
/// </summary>
internal delegate Patch<byte> EvidenceReader(Box box, byte least, Execution execution);

/// <summary>
/// Takes a scene and a scale. Gives the contrast of what is about that wide, brighter than its surroundings on all
/// sides, and on a long path. So a step has none, and neither has a grain or a cell body.
/// </summary>
internal abstract record ScaleEvidence
{
    /// <summary>Path lengths are stated for this width, in pixels.</summary>
    protected const double UsualWidth = 4;

    /// <summary>The first scale's width, in pixels.</summary>
    public required double Finest { get; init; }

    /// <summary>The scales on each level of the pyramid.</summary>
    public required int ScalesInOctave { get; init; }

    /// <summary>The σ of the smoothing, in widths.</summary>
    public required double Smoothing { get; init; }

    /// <summary>How far from a structure's center its surroundings are, in widths.</summary>
    public required double Flank { get; init; }

    /// <summary>The length of the paths, in widths.</summary>
    public required double PathLength { get; init; }

    /// <summary>
    /// The power of the width by which that changes. A wide structure seldom has room to be as slender as a thin one.
    /// </summary>
    public required double PathGrowth { get; init; }

    /// <summary>
    /// Whether paths may not gain length by zigzagging, as they can through the grain of a rough surface.
    /// </summary>
    public bool IsConstrained { get; init; }

    /// <summary>
    /// The most evidence that white noise gives at the usual width, over its deviation. It was measured on such noise.
    /// </summary>
    public required double ChanceOverNoise { get; init; }

    /// <summary>The power of the width by which that changes.</summary>
    public required double ChanceGrowth { get; init; }

    /// <summary>The length of a path in an image. One that crosses half of it is long enough.</summary>
    public static int Fitting(double length, ImageSize size) =>
        (int)Math.Clamp(length, 1, Math.Max(1, Math.Max(size.Width, size.Height) / 2));

    /// <summary>The scales up to a width. There is at least one.</summary>
    public IEnumerable<Scale> ScalesUpTo(double width) =>
        Enumerable
            .Range(0, int.MaxValue)
            .Select(index => new Scale(Finest * Math.Pow(2, (double)index / ScalesInOctave), index / ScalesInOctave))
            .TakeWhile(scale => scale.Width <= Math.Max(width, Finest));

    /// <summary>The most evidence that white noise of some deviation gives at a scale, on a grid of some size.</summary>
    public double ChanceOf(double noise, Scale scale, ImageSize grid) =>
        noise * ChanceIn(grid, scale) * Math.Pow(scale.Width / UsualWidth, ChanceGrowth);

    public abstract EvidenceReader ReaderOf(Scene scene, Scale scale);

    /// <summary>About the memory that one thread takes for one of some tiles.</summary>
    public abstract double BytesFor(Tiling tiles, Scale scale);

    protected virtual double ChanceIn(ImageSize grid, Scale scale) => ChanceOverNoise;

    /// <summary>In pixels of the scale's grid.</summary>
    protected int PathLengthOf(Scale scale, ImageSize grid) =>
        Fitting(PathLength * scale.LocalWidth * Math.Pow(scale.Width / UsualWidth, PathGrowth), grid);
}
