using Filum.Classical;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MorphParameters;

namespace Filum.Operations.Catalog;

/// <summary>What the commands that grow a marker share.</summary>
internal abstract class GeodesicOperation(string name, string summary, string example)
    : Operation($"morph {name}", summary, example)
{
    public static void NoteTypes(OperationContext context, InputParameter parameter)
    {
        if (
            context.Others.TryGetValue(parameter, out var marker)
            && marker.Image.SampleType != context.Input.SampleType
        )
        {
            context.Note(
                $"The marker is {marker.Image.SampleType.Name()} and the input {context.Input.SampleType.Name()}. Their values were compared as they are, as float32."
            );
        }
    }
}

/// <summary><c>filum morph reconstruct</c>.</summary>
internal sealed class ReconstructOperation()
    : GeodesicOperation(
        "reconstruct",
        "Restore the bright structures that a marker or some points touch, up to the marker's height.",
        "photo.png --marker seeds.png -o restored.png"
    )
{
    private static readonly InputParameter Marker = new(
        "marker",
        "The image to grow within the input, of the input's size."
    );

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Marker, Markers.At, Growth.Parameter, Connectivity.Parameter];

    public override void Check(Arguments arguments) => Markers.Check(arguments, Marker);

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * (12.0 + (4 * context.Input.Channels.Count));

    public override Outcome Run(OperationContext context)
    {
        NoteTypes(context, Marker);
        return InUnits(
            context.MapChannels(Marker, (channel, marker, execution) =>
                Grow(channel, marker ?? Markers.Of(channel, context), context, execution)
            ),
            context
        );
    }

    private static Image Grow(Image image, Image marker, OperationContext context, Execution execution) =>
        Growth.IsDilation(context)
            ? Geodesic.ReconstructByDilation(image, marker, Connectivity.Of(context), execution)
            : Geodesic.ReconstructByErosion(image, marker, Connectivity.Of(context), execution);
}

/// <summary><c>filum morph level</c>.</summary>
internal sealed class LevelOperation()
    : GeodesicOperation(
        "level",
        "Simplify the image as far as a marker does, without moving its contours.",
        "photo.png --radius 4 --viscous -o simple.png"
    )
{
    private static readonly InputParameter Marker = new(
        "marker",
        "A rough version of the input; by default the mean of its two alternating filters by --shape and --radius."
    );
    private static readonly Parameter<bool> Viscous = Parameters.Flag(
        "viscous",
        "Do not restore details through thin connections."
    );

    public override IReadOnlyList<Parameter> OwnParameters => [Marker, ShapeOption, Radius, Directions, Viscous];

    public override void Check(Arguments arguments)
    {
        CheckRadius(arguments, leastCount: 0);
        if (
            arguments.IsGiven(Marker)
            && Array.Find<Parameter>([ShapeOption, Radius, Directions], arguments.IsGiven) is { } idle
        )
        {
            throw new UsageException("is for making a marker, and --marker gives one. Leave one of them out.", idle);
        }
    }

    public override double WorkingBytes(OperationContext context) =>
        context.Input.Size.Count * 4.0 * ((context.Get(Viscous) ? 13 : 9) + context.Input.Channels.Count);

    public override Outcome Run(OperationContext context)
    {
        NoteTypes(context, Marker);
        WarnOfFlatDisk(context, 1);
        if (context.Arguments.IsGiven(Marker))
        {
            return InUnits(
                context.MapChannels(Marker, (channel, marker, execution) =>
                    Grow(channel, marker ?? channel, context, execution)
                ),
                context
            );
        }
        context.RequireFinite();
        var family = FamilyOf(context, ShapeOption, 0);
        return InUnits(
            context.MapChannels(
                (channel, execution) =>
                    Grow(
                        channel,
                        family.Alternate(channel, (int)context.Get(Radius), FirstFilter.Mean, execution.Part(0, 0.3)),
                        context,
                        execution.Part(0.3, 1)
                    )
            ),
            context
        );
    }

    private static Image Grow(Image image, Image marker, OperationContext context, Execution execution) =>
        Geodesic.Level(image, marker, context.Get(Viscous), execution);
}
