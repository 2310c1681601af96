using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Cocircular;

/// <summary>The graph of one scale's tensors.</summary>
/// <param name="Edges">The edges that a dilation reads.</param>
/// <param name="Transposed">Those that an erosion reads.</param>
/// <param name="Planes">What the weights are computed from; empty for binary ones.</param>
internal sealed record ScaleGraph(BlockEdges Edges, BlockEdges Transposed, Memory<float> Planes)
{
    public static ScaleGraph Of(
        StructureTensor tensors,
        BlockLayout layout,
        CocircularOptions options,
        Execution execution
    )
    {
        bool symmetric = options.Cone != ConeRule.Directed;
        BlockEdges edges;
        BlockEdges transposed;
        if (layout.Size.IsVolume)
        {
            using var builder = new VolumeEdgeBuilder(layout, tensors, options, execution);
            (edges, transposed) = Both(builder.Build);
        }
        else
        {
            using var builder = new EdgeBuilder(layout, tensors.Angles, execution);
            (edges, transposed) = Both(
                (backward, part) =>
                    builder.Build(new EdgeRule(layout, tensors.Geometry.Spacing, options, backward), part)
            );
        }

        return new(
            edges,
            transposed,
            options.Weights == CocircularWeights.Binary
                ? default
                : SoftWeights.PlanesOf(tensors, layout, options.Weights, execution)
        );

        (BlockEdges, BlockEdges) Both(Func<bool, Execution, BlockEdges> build) =>
            build(false, execution.Part(0, symmetric ? 1 : 0.5)) is var first && symmetric
                ? (first, first)
                : (first, build(true, execution.Part(0.5, 1)));
    }
}
