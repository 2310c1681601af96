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

    /// <summary>From this unit on, the thickest vessels are 14 pixels wide on a grid that is twice as coarse.</summary>
    private const double LeastHalvedUnit = 2.3;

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

    /// <summary>
    /// A filter of wide structures. Where those span many pixels, it works on a grid that is twice as coarse.
    /// </summary>
    /// <param name="image">The image.</param>
    /// <param name="window">The part of it to filter.</param>
    /// <param name="steps">For the work.</param>
    /// <param name="filter">It is given the size of a pixel of this grid in those of its image, which it uses up.</param>
    public Image<float> Coarsely(
        TiledImage<float> image,
        Box window,
        Steps steps,
        Func<Image<float>, double, Image<float>> filter
    )
    {
        var halving = new Reduction(window.Size, Unit >= LeastHalvedUnit ? 2 : 1);
        var all = Box.All(halving.Coarse);
        var coarse = halving.Reduced(all, (box, part) => image.Over(box.From(window), part), Subject.Cache, steps.Quiet);
        var filtered = new Patch<float>(all, filter(coarse, 1.0 / halving.Factor));
        return halving.Enlarged(Box.All(window.Size), filtered.Over);
    }

    /// <summary>An image on the grid, whose tiles a function makes from a window with a margin.</summary>
    public TiledImage<float> Stage(double margin, Func<Box, Steps, Image<float>> make) =>
        new(
            Subject.Cache,
            Tiles,
            (box, execution) =>
            {
                // An even margin keeps the halved grids of all windows in step.
                var window = box.Grown(2 * (int)Math.Ceiling(margin / 2), 0).Within(Size);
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
