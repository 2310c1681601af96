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

/// <summary>The evidence at one scale.</summary>
/// <param name="Scale">That scale.</param>
/// <param name="Levels">It, in <see cref="LogLevels"/> on the scale's grid.</param>
/// <param name="Distribution">Its values at the probes.</param>
/// <param name="Chance">The most that the noise of single pixels would give.</param>
internal sealed record Layer(Scale Scale, Image<byte> Levels, Distribution Distribution, double Chance);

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
    public static int Fitting(double length, Image image) =>
        (int)Math.Clamp(length, 1, Math.Max(1, Math.Max(image.Width, image.Height) / 2));

    /// <summary>The scales up to a width. There is at least one.</summary>
    public IEnumerable<Scale> ScalesUpTo(double width) =>
        Enumerable
            .Range(0, int.MaxValue)
            .Select(index => new Scale(Finest * Math.Pow(2, (double)index / ScalesInOctave), index / ScalesInOctave))
            .TakeWhile(scale => scale.Width <= Math.Max(width, Finest));

    public Layer At(Scene scene, Scale scale, Steps steps)
    {
        var image = scene.Pyramid.Level(scale.Level, steps.Quiet);
        double length = PathLength * scale.LocalWidth * Math.Pow(scale.Width / UsualWidth, PathGrowth);

        var levels = Find(steps.Smooth(image, Smoothing * scale.LocalWidth), scale, Fitting(length, image), steps);
        double chance =
            scene.Probes.PixelNoise * ChanceIn(image, scale) * Math.Pow(scale.Width / UsualWidth, ChanceGrowth);
        return new(scale, levels, scene.Probes.Of(levels, scene.Pyramid.HalvingsOf(scale.Level)), chance);
    }

    protected virtual double ChanceIn(Image image, Scale scale) => ChanceOverNoise;

    protected abstract Image<byte> Find(Image<float> smoothed, Scale scale, int pathLength, Steps steps);
}
