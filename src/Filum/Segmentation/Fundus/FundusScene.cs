using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>The grid on which the stages of <see cref="Retina"/> work.</summary>
/// <param name="Subject">The photograph, with its field of view.</param>
/// <param name="Reduction">Its grid, and the coarser one of the stages.</param>
/// <param name="Unit">
/// A twelfth of the thickest vessel, in pixels of that grid. It is a pixel where the field of view is 540 across.
/// </param>
internal sealed record FundusGrid(Subject Subject, Reduction Reduction, double Unit)
{
    /// <summary>The work on a tile holds about this many images of it at once.</summary>
    private const int ImagesInTile = 9;

    /// <summary>A side of up to this many tiles is not cut, since the margins would cost more than that saves.</summary>
    private const int MostUncut = 2;

    /// <summary>The widest margin of a stage, in units.</summary>
    private const double WidestMargin = 60;

    /// <summary>The unit, in the photograph's pixels.</summary>
    public double PhotographUnit => Unit * Reduction.Factor;

    public ImageSize Size => Reduction.Coarse;

    public Tiling Tiles { get; } =
        Reduction.Coarse.LongestSide <= MostUncut * Subject.Sizes.Sample.Width
            ? new(Reduction.Coarse, Subject.Sizes.Tile)
            : new(Reduction.Coarse, Subject.Sizes.Sample);

    /// <summary>About the memory that the work on one tile takes.</summary>
    public double TileBytes => ImagesInTile * sizeof(float) * TileSizes.WindowOf(Tiles, (int)(WidestMargin * Unit), 0);

    /// <summary>An image on the grid, whose tiles a function makes from a window with a margin.</summary>
    public TiledImage<float> Stage(double margin, Func<Box, Steps, Image<float>> make) =>
        new(
            Subject.Cache,
            Tiles,
            (box, execution) =>
            {
                var window = box.Grown((int)Math.Ceiling(margin), 0).Within(Size);
                return new(window, make(window, new(execution)));
            },
            Patch<float>.Storage
        );
}

/// <summary>A photograph of the fundus as the stages of <see cref="Retina"/> take it.</summary>
/// <param name="Grid">Their grid.</param>
/// <param name="Light">Its logarithm, in which contrast does not depend on the lighting. Vessels are dark.</param>
/// <param name="Inside">1 within the field of view, less its rim, and else 0.</param>
/// <param name="Grain">One gray level in that logarithm.</param>
internal sealed record FundusScene(FundusGrid Grid, TiledImage<float> Light, TiledImage<float> Inside, float Grain)
{
    public double Unit => Grid.Unit;

    public double PhotographUnit => Grid.PhotographUnit;
}
