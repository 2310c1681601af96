using Filum.Adaptive;
using Filum.Classical;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>The options that <c>filum morph</c> and <c>filum adaptive</c> share.</summary>
internal static class MorphParameters
{
    /// <summary>Operators that go through every size up to one take no larger one.</summary>
    public const int MostSizes = 1000;

    public static readonly Parameter<Shape> ShapeOption = ShapeParameter(Shape.Disk);

    public static readonly Parameter<double> Radius = Parameters.Number(
        "radius",
        "The shape's size, in pixels along x: a square has the side 2r + 1, and a parabola is -h^2/2r. A disk's or a parabola's may be a fraction.",
        new(0),
        1
    );

    public static readonly Parameter<int> Directions = Parameters.Integer(
        "directions",
        "For lines, how many: evenly spaced in 2D; in 3D, rounded up to 3, 9, 13, 25, 37, ...",
        new(1, ShapeFamily.MaxDirections),
        new ShapeFamily().Directions
    );

    public static readonly Parameter<FirstFilter> First = Parameters.Choice<FirstFilter>(
        "first",
        "What to apply first; mean averages the two orders.",
        FirstFilter.Close
    );

    public static readonly Parameter<Scales> ScalesOption = ScalesParameter(Scales.Default);

    public static readonly Parameter<FolderFormat> Format = Parameters.Choice<FolderFormat>(
        "format",
        "The format of the folder's images: by default nii (.nii.gz) for a scan that has an affine, and else tif.",
        null
    );

    /// <summary>The formats that hold every image.</summary>
    public enum FolderFormat
    {
        Tif,
        Nii,
        Nrrd,
        Mha,
        Npy,
    }

    public static Parameter<Shape> ShapeParameter(Shape standard) =>
        Parameters.Choice<Shape>(
            "shape",
            "The structuring element. A hexagon is for 2D images. Lines have openings and closings, but no dilation or erosion.",
            standard
        );

    public static Parameter<Shape> ShapeAmong(params Shape[] shapes) =>
        Parameters.Choice("shape", "The structuring element. A hexagon is for 2D images.", Shape.Disk, shapes);

    public static Parameter<Scales> ScalesParameter(Scales standard) =>
        new(
            "scales",
            ParameterKind.Text,
            "m:k:M",
            "The radii that the image is decomposed at: from m to M in steps of k.",
            $"m:k:M, such as 2:2:8, where M is m plus a multiple of k, and 1 <= m <= M <= {MostSizes}",
            text => Scales.Parse(text) is { Largest: <= MostSizes } scales ? scales : throw new FormatException(),
            scales => scales.ToString()
        )
        {
            Default = standard.ToString(),
        };

    /// <summary>Refuses a radius that the shape, or an operator that counts up to it, cannot have.</summary>
    public static void CheckRadius(Arguments arguments, int? leastCount = null)
    {
        double radius = arguments.Get(Radius);
        if (leastCount is { } least && !(double.IsInteger(radius) && radius >= least && radius <= MostSizes))
        {
            throw new UsageException(
                $"must be a whole number from {least} to {MostSizes} here, since every size up to it is used.",
                Radius
            );
        }
        if (!double.IsInteger(radius) && arguments.Get(ShapeOption) is not (Shape.Disk or Shape.Parabola))
            throw new UsageException("must be a whole number, except for a disk or a parabola.", Radius);
    }

    /// <summary>
    /// The shape, once it is known to suit the image. Warns where the image's spacing makes it other than one might
    /// think.
    /// </summary>
    public static ShapeFamily FamilyOf(OperationContext context, Parameter<Shape> parameter, double smallest)
    {
        var shape = context.Get(parameter);
        if (shape == Shape.Hexagon && context.Input.Size.IsVolume)
        {
            throw new UsageException(
                $"hexagon is for 2D images, and the input is a {context.WholeSize} volume. Use a disk, which is then a ball.",
                parameter
            );
        }
        if (shape != Shape.Lines && context.Arguments.IsGiven(Directions))
            context.Note("--directions has no effect except with --shape lines.");
        if (shape == Shape.Parabola)
            context.RequireFinite();
        else if (shape == Shape.Disk)
            WarnOfFlatDisk(context, smallest);
        else
            context.WarnOfUnequalSpacing();
        return context.Arguments.TryGet(Directions, out int directions) ? new(shape, directions) : new(shape);
    }

    /// <summary>A disk is round in physical space, so a small one may not reach the next row or slice.</summary>
    public static void WarnOfFlatDisk(OperationContext context, double radius)
    {
        var (size, spacing) = context.Input.Geometry;
        double reach = Math.Max(radius * (1 + 1e-7), 1.005) * spacing.X;
        if (radius is > 0 and < 1 && context.Input.Geometry.SpacingRatio * radius < 1)
            context.Note("A disk of a radius below 1 is a single pixel, so it changes nothing.");
        if (
            radius >= 1
            && (
                spacing.Y > reach && size.Height > 1 ? "row"
                : spacing.Z > reach && size.IsVolume ? "slice"
                : null
            )
                is { } next
        )
        {
            context.Note(
                FormattableString.Invariant(
                    $"At this spacing, a disk of radius {radius} does not reach the next {next}. 'filum convert --isotropic' resamples to equal spacing."
                )
            );
        }
    }

    /// <summary>The reach of a number of dilations and erosions of each of some radii. A parabola has none.</summary>
    public static Reach? ReachOfShape(
        Arguments arguments,
        Geometry geometry,
        int times,
        params IEnumerable<double> radii
    ) =>
        arguments.Get(ShapeOption) switch
        {
            Shape.Parabola => null,
            Shape.Disk => Reach.Round(geometry, steps =>
                times * radii.Sum(radius => Math.Floor(radius * steps * 1.006))
            ),
            var shape => new(times * radii.Sum(), times * radii.Sum(), shape == Shape.Hexagon ? 2 : 1),
        };

    /// <summary>The extension of the images in an output folder.</summary>
    public static string ExtensionOf(OperationContext context) =>
        context.Arguments.GetOrChoose(Format, () =>
            context.Input.Geometry.Placement is null ? FolderFormat.Tif : FolderFormat.Nii
        )
            is var format
        && format == FolderFormat.Nii
            ? ".nii.gz"
            : $".{format.ToString().ToLowerInvariant()}";

    /// <summary>A filtered image, which is in the units of the input.</summary>
    public static Outcome InUnits(MultichannelImage result, OperationContext context) =>
        new(new ImageProduct(result) { UnitsOf = context.Input.SampleType });
}
