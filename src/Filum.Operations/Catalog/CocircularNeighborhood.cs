using Filum.Drawing;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary><c>filum cocircular neighborhood</c>.</summary>
internal sealed class CocircularNeighborhood()
    : CocircularOperation(
        "neighborhood",
        "Draw what one pixel reaches in --steps steps.",
        "photo.png --at 120,80 -o reached.png --overlay picture.png"
    )
{
    private static readonly Parameter<int[]> At = new(
        "at",
        ParameterKind.Position,
        "X,Y[,Z]",
        "The pixel to start from, counted from 0 at the top left.",
        "a position such as 120,80",
        text => Parameters.List<int>(text, new(0), 2, 3)
    )
    {
        IsRequired = true,
    };

    private static readonly OutputParameter Overlay = new(
        "overlay",
        "Also write a picture of the neighborhood on the image; for a volume, their maxima along z."
    );

    public override string Details =>
        "With binary weights the output is a mask of 0 and 255. With other weights it is 1 + w/M for the weight w of the best path, and 0 where that is negative. "
        + "With --cone directed, these are the pixels whose values a dilation brings to that one.";

    public override IReadOnlyList<Parameter> OwnParameters => [At, Steps, .. GraphParameters, Overlay];

    public override IReadOnlyList<Fact> Facts => [new("reached", FactKind.Count, "The pixels of the neighborhood.")];

    public override Outcome Run(OperationContext context)
    {
        var at = Markers.PointsOf(context, At, context.Get(At))[0];
        var (tensors, _) = FirstTensors(context, context.Execution.Part(0, 0.2));
        if (Array.TrueForAll(tensors, scale => scale.Anisotropy()[at.X, at.Y, at.Z] == 0))
            context.Note("That pixel has no direction, so it reaches no other.");

        var strength = GraphOf(tensors, 1, context, context.Execution.Part(0.2, 0.5))
            .Neighborhood(at, context.Get(Steps), context.Execution.Part(0.5, 1));
        var outcome = new Outcome(
            IsBinary(context)
                ? new ImageProduct(strength.ConvertTo<byte>(byte.MaxValue))
                : new ImageProduct(strength) { NaturalRange = new(0, 1) }
        );
        outcome.Facts["reached"] = strength.Samples.Length - strength.Samples.Count(0);
        if (context.Arguments.IsGiven(Overlay))
        {
            outcome.Others[Overlay] = new ImageProduct(
                Pictures.Neighborhood(
                    TensorOperation.Background(context.Input).MaxProjection(),
                    strength.MaxProjection().AsFloat(),
                    (at.X, at.Y)
                )
            );
        }
        return outcome;
    }
}
