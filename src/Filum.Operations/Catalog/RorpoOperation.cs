using Filum.Drawing;
using Filum.Operations.Model;
using Filum.Paths;
using static Filum.Operations.Catalog.PathParameters;

namespace Filum.Operations.Catalog;

/// <summary><c>filum path rorpo</c>.</summary>
internal sealed class RorpoOperation()
    : Operation(
        "path rorpo",
        "Bring out lines and tubes, and suppress blobs and sheets, by ranking the cones' openings.",
        "photo.png --dark --length 20,40 -o tubes.png --colors directions.png"
    )
{
    private static readonly Parameter<int[]> Lengths = new(
        "length",
        ParameterKind.WholeNumbers,
        "N[,N...]",
        "The length of a path, counted in pixels: above twice the widest blob. Several give the greatest response.",
        "one or more whole numbers of 1 or more, such as 20,40",
        text => Parameters.List<int>(text, new(1), 1, 100)
    )
    {
        IsRequired = true,
        Bounds = new(1),
    };

    private static readonly OutputParameter Directions = new(
        "save-directions",
        "Also write each pixel's direction: in 2D as degrees from 0 to 180, and in 3D as a unit vector in the channels x, y and z."
    );

    private static readonly OutputParameter Colors = new(
        "colors",
        "Also write the directions in color: as hue in 2D, and for a volume as a volume with x, y, z as red, green, blue."
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Lengths, Dark, Constrained, Gap, Directions, Colors];

    public override double WorkingBytes(OperationContext context) =>
        (double)context.Input.Size.Count
        * (
            (context.Input.SampleType.Bytes() * (context.Input.Size.IsVolume ? 14 : 8))
            + (WantsDirections(context) ? 20 : 0)
        );

    /// <summary>In a volume it reconstructs, and the colors are scaled by the greatest response.</summary>
    public override Reach? ReachOf(Arguments arguments, Geometry geometry) =>
        geometry.Size.IsVolume || arguments.IsGiven(Colors)
            ? null
            : ReachOfPaths(arguments, arguments.Get(Lengths).Max());

    public override Outcome Run(OperationContext context)
    {
        context.RequireFinite();
        context.WarnOfUnequalSpacing();
        if (context.Get(Constrained) && context.Input.Size.IsVolume)
        {
            context.Note(
                "With --constrained, up to a third of the straight tubes in a volume give no response at their center."
            );
        }
        int[] lengths = context.Get(Lengths);
        var size = context.WholeSize;
        int side = Math.Min(Math.Min(size.Width, size.Height), size.IsVolume ? size.Depth : int.MaxValue);
        if (lengths.Max() > side)
        {
            context.Note(
                $"A path of {lengths.Max()} pixels does not fit along the shortest side of a {size} image, so {(size.IsVolume ? "sheets" : "the background and blobs")} may answer too, or nothing at all. Give a --length of at most {side}."
            );
        }
        var options = new RorpoOptions
        {
            Gap = context.Get(Gap),
            Dark = context.Get(Dark),
            Constrained = context.Get(Constrained),
        };
        if (!WantsDirections(context))
        {
            return new(
                new ImageProduct(
                    context.MapChannels((channel, execution) => Rorpo.Response(channel, lengths, options, execution))
                )
            );
        }

        var result = Rorpo.WithDirections(
            context.SingleChannel("a direction map"),
            lengths,
            options,
            context.Execution
        );
        var outcome = new Outcome(new ImageProduct(result.Response));
        if (context.Arguments.IsGiven(Directions))
        {
            outcome.Others[Directions] = context.Input.Size.IsVolume
                ? new ImageProduct(result.Directions)
                : new ImageProduct(result.Orientation()) { NaturalRange = new(0, 180) };
        }
        if (context.Arguments.IsGiven(Colors))
            outcome.Others[Colors] = new ImageProduct(DirectionPictures.Colors(result));
        return outcome;
    }

    private static bool WantsDirections(OperationContext context) =>
        context.Arguments.IsGiven(Directions) || context.Arguments.IsGiven(Colors);
}
