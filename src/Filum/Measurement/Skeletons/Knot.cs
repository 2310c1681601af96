namespace Filum.Measurement;

/// <summary>
/// A pixel with fewer than two neighbors, touching pixels with more than two, or the first pixel of a ring.
/// </summary>
internal sealed class Knot
{
    public List<int> Pixels { get; } = [];

    /// <summary>The paths that end here; a loop is listed twice.</summary>
    public List<PixelPath> Paths { get; } = [];

    public bool IsJunction => Paths.Count > 2;

    public bool IsEnd => Paths.Count == 1;

    public Vec Place { get; set; }

    /// <summary>The greatest depth of its pixels.</summary>
    public double Depth { get; set; }

    /// <summary>
    /// Whether it is too wide to be a point: the shell around a cavity, or the mesh of a porous part.
    /// </summary>
    public bool IsTangle(MaskGrid grid) =>
        Pixels.Count > 1 && Pixels.Exists(pixel => !IsNear(grid, grid.PlaceOf(pixel)));

    /// <summary>
    /// Whether a place is near enough for a path that ends there to be drawn on to <see cref="Place"/>.
    /// </summary>
    public bool IsNear(MaskGrid grid, Vec place) => (place - Place).Length <= Depth + (3 * grid.Coarsest);
}

/// <summary>The pixels from one of a knot to one of another, or of the same.</summary>
internal sealed class PixelPath(Knot from, Knot to, List<int> pixels)
{
    public Knot From { get; set; } = from;

    public Knot To { get; set; } = to;

    public List<int> Pixels { get; } = pixels;

    public Knot Beyond(Knot knot) => knot == From ? To : From;

    /// <summary>A pixel, counted from 0 at one of its knots.</summary>
    public int PixelFrom(Knot knot, int count) => Pixels[knot == From ? count : ^(count + 1)];

    /// <summary>Makes a path, and lists it at its knots.</summary>
    public static PixelPath Between(Knot from, Knot to, List<int> pixels)
    {
        var path = new PixelPath(from, to, pixels);
        from.Paths.Add(path);
        to.Paths.Add(path);
        return path;
    }

    /// <summary>
    /// The length from its first pixel to its last by strides of a few pixels, which cut across the grid's stairs.
    /// </summary>
    public double RoughLength(MaskGrid grid)
    {
        const int Stride = 4;
        var last = grid.PlaceOf(Pixels[0]);
        double length = 0.0;
        for (int i = Stride; i < Pixels.Count - 1; i += Stride)
        {
            var place = grid.PlaceOf(Pixels[i]);
            length += (place - last).Length;
            last = place;
        }

        return length + (grid.PlaceOf(Pixels[^1]) - last).Length;
    }
}
