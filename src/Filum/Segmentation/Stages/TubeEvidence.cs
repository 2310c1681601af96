using System.Numerics;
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

    protected override double ChanceIn(Image image, Scale scale) =>
        ChanceOverNoise * double.Lerp(ChanceWithSheets, 1, RoomIn(image, scale));

    protected override Image<byte> Find(Image<float> smoothed, Scale scale, int pathLength, Steps steps)
    {
        var background = steps.OpenSlices(smoothed, (int)Math.Max(1, Math.Round(Flank * scale.LocalWidth)));
        var contrast = steps.Change(background, smoothed, (under, value) => value - under);
        float kept = (float)double.Lerp(1, SheetShare, RoomIn(smoothed, scale));
        if (kept < 1)
        {
            float factor = (float)ContrastOverCurvature;
            var tubes = Ridges.Tubes(smoothed, [Curvature * scale.LocalWidth], Blobs, steps.Quiet);
            contrast = steps.Change(contrast, tubes, (own, curvature) =>
                (kept * own) + ((1 - kept) * Vector.MinNative(own, factor * curvature))
            );
        }

        var levels = Image.Uninitialized<byte>(contrast.Geometry);
        LevelImage.InBlocks(levels.Memory.Length, steps.Quiet, block =>
            LogLevels.Encode(contrast.Samples[block], levels.Samples[block])
        );
        var paths = PathMorphology.Open(levels, pathLength, new() { Constrained = IsConstrained }, steps.Quiet);

        // A tube that runs through a thin stack has no room for a whole path.
        int through = Math.Max(LeastThrough, smoothed.Depth / 2);
        if (through < pathLength && through <= smoothed.Depth)
        {
            Pointwise.Max(
                paths.Samples,
                PathMorphology.Open(levels, through, new() { Cones = [new(0, 0, 1)] }, steps.Quiet).Samples
            );
        }

        return paths;
    }

    /// <summary>From 0 where a stack is too thin to tell tubes from sheets, to 1 where it is twice that deep.</summary>
    private double RoomIn(Image image, Scale scale) =>
        Math.Clamp((image.Depth / (LeastDepth * scale.LocalWidth)) - 1, 0, 1);
}
