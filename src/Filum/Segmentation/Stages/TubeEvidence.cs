using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Paths;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// The <see cref="ScaleEvidence"/> of a volume. The contrast is the top-hat within each slice, which a tube has
/// whichever way it runs and however thin the stack is. The Hessian takes it down where a structure is a sheet.
/// </summary>
internal sealed record TubeEvidence : ScaleEvidence
{
    /// <summary>Noise gives this many times as much evidence where sheets are not taken down.</summary>
    private const double ChanceWithSheets = 2.6;

    /// <summary>A path through a thin stack has at least this many slices.</summary>
    private const int LeastThrough = 8;

    /// <summary>
    /// Contrast below one gray level is the rounding of the samples, and counts as none. In an image of few levels,
    /// such as counts of photons, that holds only below this share of the range.
    /// </summary>
    private const double MostRounding = 1.0 / 250;

    /// <summary>What is left of the rounding in the mean of eight samples, one level up the pyramid.</summary>
    private const double RoundingLeft = 0.35;

    /// <summary>The σ of the Hessian, in widths, beyond the smoothing.</summary>
    public required double Curvature { get; init; }

    /// <summary>A tube's contrast is up to this many times its lesser curvature across.</summary>
    public required double ContrastOverCurvature { get; init; }

    /// <summary>
    /// The share of its contrast that a sheet keeps, since a junction or a flattened tube is much like one.
    /// </summary>
    public required double SheetShare { get; init; }

    /// <summary>How much of the curvature along a tube is taken off; see <see cref="Ridges.Tubes"/>.</summary>
    public required double Blobs { get; init; }

    /// <summary>In a stack of fewer slices than this many widths, a tube cannot be told from a sheet.</summary>
    public required double LeastDepth { get; init; }

    public override EvidenceReader ReaderOf(Scene scene, Scale scale)
    {
        var light = scene.Pyramid[scale.Level];
        var contrast = scene.Subject.Stage<byte>(light.Size, ContrastOf(scene, light, scale).In, isCostly: true);
        int length = PathLengthOf(scale, light.Size);

        // A tube that runs through a thin stack has no room for a whole path.
        int through = Math.Max(LeastThrough, light.Size.Depth / 2);
        bool isThin = through < length && through <= light.Size.Depth;
        return (box, least, execution) =>
        {
            var (window, _) = contrast.ExtentIn(box.Grown(length - 1, length - 1).Within(light.Size), execution);
            if (window.Within(box).IsEmpty)
                return Patch<byte>.Blank;

            // One more slice keeps a window a volume.
            window = window.Grown(0, 1).Within(light.Size);
            var levels = contrast.Over(window, execution);
            LogLevels.DropBelow(levels.Samples, least);
            var paths = SparseOpening.Of(levels, length, cone: null, execution);
            if (isThin)
                Pointwise.Max(paths.Samples, SparseOpening.Of(levels, through, new(0, 0, 1), execution).Samples);
            Recycler.Return(levels);
            return new(window, paths);
        };
    }

    public override double BytesFor(Tiling tiles, Scale scale)
    {
        int length = PathLengthOf(scale, tiles.Size);
        return SparseOpening.BytesFor(TileSizes.WindowOf(tiles, length, length), length);
    }

    protected override double ChanceIn(ImageSize grid, Scale scale) =>
        ChanceOverNoise * double.Lerp(ChanceWithSheets, 1, RoomIn(grid, scale));

    private TubeContrast ContrastOf(Scene scene, PatchSource<float> light, Scale scale) =>
        new(light)
        {
            Smoothing = Smoothing * scale.LocalWidth,
            Radius = (int)Math.Max(1, Math.Round(Flank * scale.LocalWidth)),
            Curvature = Curvature * scale.LocalWidth,
            ContrastOverCurvature = (float)ContrastOverCurvature,
            Blobs = (float)Blobs,
            Faintest = (float)(Math.Min(scene.Grain, MostRounding) * Math.Pow(RoundingLeft, scale.Level)),
            SheetShare = (float)double.Lerp(1, SheetShare, RoomIn(light.Size, scale)),
        };

    /// <summary>From 0 where a stack is too thin to tell tubes from sheets, to 1 where it is twice that deep.</summary>
    private double RoomIn(ImageSize grid, Scale scale) =>
        Math.Clamp((grid.Depth / (LeastDepth * scale.LocalWidth)) - 1, 0, 1);
}
