using Filum.Cocircular;
using Filum.Graphs;
using Filum.Operations.Model;
using Filum.Tensors;

namespace Filum.Operations.Catalog;

/// <summary>What the <c>filum cocircular</c> commands share: the options that make the graph.</summary>
internal abstract class CocircularOperation(string name, string summary, string example)
    : Operation($"cocircular {name}", summary, example)
{
    private static readonly CocircularOptions Defaults = new();

    protected static readonly Parameter<int> Steps = StepsParameter.Of(
        "How many steps to take on the graph. Each reaches up to --radius pixels further along a structure.",
        10
    );

    protected static readonly Parameter<CocircularWeights> Weights = Parameters.Choice<CocircularWeights>(
        "weights",
        "binary joins the pixels that are co-circular within --alpha. soft weighs every edge by how co-circular it is: slower, but with fewer specks. anisotropy also weighs it by how directed its ends are.",
        Defaults.Weights
    );

    protected static readonly Parameter<int> Radius = Parameters.Integer(
        "radius",
        "The longest edge along each axis, in pixels: by default 7, or 3 in a volume. Time and memory grow with its square, or its cube.",
        new(1, CocircularOptions.MaxRadius)
    );

    private static readonly Parameter<double> Alpha = Parameters.Number(
        "alpha",
        "With binary weights, how many degrees two directions may be from lying on one circle. Raise it for noisy or small images.",
        new(0, 90),
        Defaults.Alpha
    );

    private static readonly Parameter<double> Beta = Parameters.Number(
        "beta",
        "How many degrees an edge may turn from a pixel's direction.",
        new(0, 90),
        Defaults.Beta
    );

    private static readonly Parameter<ConeRule> Cone = Parameters.Choice<ConeRule>(
        "cone",
        "At which end of an edge --beta must hold. first gives the results of the paper's authors' program, but does not commute with mirrors.",
        Defaults.Cone
    );

    private static readonly InputParameter Guide = new(
        "guide",
        "Take the directions from this image, of the input's size."
    );

    protected static IEnumerable<Parameter> GraphParameters =>
        [TensorOperation.Sigmas, Radius, Alpha, Beta, Weights, Cone, Guide];

    public static IReadOnlyList<Operation> All() =>
        [
            new CocircularFilter(
                "dilate",
                "Spread bright values along the structures.",
                "photo.png --steps 3 -o dilated.png",
                GraphOperator.Dilate
            ),
            new CocircularFilter(
                "erode",
                "Spread dark values along the structures.",
                "photo.png --steps 3 -o eroded.png",
                GraphOperator.Erode
            ),
            new CocircularFilter(
                "open",
                "Keep what is bright all along a smooth curve. On the anisotropy, this brings out vessels and fibers, bright or dark.",
                "photo.png --channel green --on anisotropy -o vessels.png",
                GraphOperator.Open
            ),
            new CocircularFilter(
                "close",
                "Keep what is dark all along a smooth curve, and bridge gaps in bright lines.",
                "photo.png --sigma 4 --steps 2 -o bridged.png",
                GraphOperator.Close
            ),
            new CocircularFilter(
                "asf",
                "Smooth along the structures: close and open in turn, by 1, 2, ... steps.",
                "photo.png --steps 3 -o smooth.png",
                null
            ),
            new CocircularReconstruction(),
            new CocircularGranulometry(),
            new CocircularNeighborhood(),
        ];

    public override double WorkingBytes(OperationContext context)
    {
        // A block of a photograph uses about a fifth of the offsets with binary weights, and over half with the others.
        var size = context.Input.Size;
        var weights = context.Get(Weights);
        int scales = context.Get(TensorOperation.Sigmas).Length;
        double window = Math.Pow((2 * RadiusOf(context)) + 1, size.IsVolume ? 3 : 2);
        double edges =
            window
            * (weights == CocircularWeights.Binary ? 0.045 : 0.13)
            * (context.Get(Cone) == ConeRule.Directed ? 2 : 1);
        double planes =
            weights == CocircularWeights.Anisotropy ? 22
            : weights == CocircularWeights.Soft && size.IsVolume ? 18
            : 0;
        return size.Count
            * (
                (scales * (TensorOperation.BytesOfTensor(size) + edges + planes))
                + (size.IsVolume ? 28 : 14)
                + (5.0 * context.Input.Channels.Count)
            );
    }

    protected static bool IsBinary(OperationContext context) => context.Get(Weights) == CocircularWeights.Binary;

    /// <summary>
    /// Checks the inputs, and computes the tensors that the first graph is made from. Tells whether they are the
    /// input's own.
    /// </summary>
    protected static (StructureTensor[] Tensors, bool OfInput) FirstTensors(
        OperationContext context,
        Execution execution
    )
    {
        context.WarnOfUnequalSpacing();
        if (!IsBinary(context) && context.Arguments.IsGiven(Alpha))
            context.Note("--alpha has no effect except with binary weights.");
        var guide = context.Companion(Guide);
        context.RequireFinite(guide is null ? null : Guide);
        return (TensorOperation.TensorsOf(guide ?? context.Input, context, execution), guide is null);
    }

    protected static CocircularGraph GraphOf(
        StructureTensor[] tensors,
        double range,
        OperationContext context,
        Execution execution
    ) =>
        CocircularGraph.Build(
            tensors,
            new()
            {
                Radius = RadiusOf(context),
                Alpha = context.Get(Alpha),
                Beta = context.Get(Beta),
                Weights = context.Get(Weights),
                Cone = context.Get(Cone),
                Range = range,
            },
            execution
        );

    private static int RadiusOf(OperationContext context) =>
        context.Arguments.GetOrChoose(Radius, () => CocircularOptions.DefaultRadius(context.Input.Size)) is var radius
        && (radius <= CocircularOptions.MaxVolumeRadius || !context.Input.Size.IsVolume)
            ? radius
            : throw new UsageException(
                $"can be at most {CocircularOptions.MaxVolumeRadius} in a volume. More --steps reach further.",
                Radius
            );
}
