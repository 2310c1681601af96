using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum cocircular reconstruct</c>.</summary>
internal sealed class CocircularReconstruction()
    : CocircularSignalOperation(
        "reconstruct",
        "Follow the structures that a marker or some points lie on, along smooth curves only.",
        "photo.png --at \"120,80 40,30\" --by erosion -o traced.png"
    )
{
    private static readonly InputParameter Marker = new(
        "marker",
        "The image to grow, of the input's size. With --on, its values are an anisotropy or a trace too."
    );

    public override IReadOnlyList<Parameter> OwnParameters =>
        [Marker, Markers.At, Growth.Parameter, On, .. GraphParameters, Range];

    public override void Check(Arguments arguments) => Markers.Check(arguments, Marker);

    public override double WorkingBytes(OperationContext context) =>
        base.WorkingBytes(context) + (24.0 * context.Input.Size.Count);

    public override Outcome Run(OperationContext context)
    {
        if (context.Arguments.IsGiven(Marker) && !IsBinary(context))
            context.RequireFinite(Marker);
        if (context.Get(On) == Signal.Input)
            GeodesicOperation.NoteTypes(context, Marker);
        var (graph, values) = Prepare(context, levels: false, context.Execution.Part(0, 0.4));
        var growing = context with { Source = new(values, ""), Execution = context.Execution.Part(0.4, 1) };
        return OutcomeOf(
            growing.MapChannels(Marker, (channel, marker, execution) =>
                Growth.IsDilation(context)
                    ? graph.ReconstructByDilation(channel, marker ?? Markers.Of(channel, context), execution)
                    : graph.ReconstructByErosion(channel, marker ?? Markers.Of(channel, context), execution)
            ),
            context
        );
    }
}
