namespace Filum.Operations;

/// <summary>How far an operation looks across the layers of an image: the slices of a volume, or the rows of a 2D image.</summary>
/// <param name="Layers">A result depends on no sample that is more layers away than this.</param>
/// <param name="Period">A slab must start at a multiple of this, where the operator differs from row to row.</param>
public sealed record Reach(double Layers, int Period = 1)
{
    /// <summary>That of an operation that takes each sample alone.</summary>
    public static Reach Pointwise { get; } = new(0);

    /// <summary>A length in pixels along x as a number of layers.</summary>
    internal static double InLayers(double pixels, Geometry geometry) =>
        pixels * geometry.Spacing.X / (geometry.Size.IsVolume ? geometry.Spacing.Z : geometry.Spacing.Y);
}
