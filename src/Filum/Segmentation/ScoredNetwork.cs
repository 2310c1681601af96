using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>What <see cref="NetworkScores"/> compares of a network, within a field of view. The skeleton of a
/// mask lies within it, and its centerlines are the smoothed lines that are measured. For a tracing they are the
/// same.</summary>
internal sealed record ScoredNetwork(
    Image<byte> Mask,
    Image<byte> Skeleton,
    Image<byte> Centerlines,
    double Length,
    double Width,
    int Junctions,
    int Components
)
{
    /// <param name="mask">The mask.</param>
    /// <param name="fieldOfView">Which pixels count.</param>
    /// <param name="somas">
    /// Those of a tracing that it is compared with. It has no lines within them, so the mask's are left out too.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static ScoredNetwork OfMask(Image mask, Image? fieldOfView, IReadOnlyList<Node> somas, Execution execution)
    {
        mask.ThrowIfNaN();
        var network = Network.Of(mask, new() { FieldOfView = fieldOfView }, execution);
        var skeleton = network.Skeleton();
        foreach (var soma in network.Nodes.Count > 0 ? somas : [])
        {
            foreach (int index in network.Source!.Skeleton)
            {
                var (x, y, z) = mask.Size.PositionOf(index);
                if (network.Metric.Between(soma.Position, new(x, y, z)).Length < soma.Radius)
                    skeleton.Samples[index] = 0;
            }

            // Where the mask has no body, the root would be some line far away.
            var (rooted, root) = Rooting.At(network, soma.Position);
            if (network.Metric.Between(soma.Position, root.Position).Length < soma.Radius)
                network = rooted;
        }

        int junctions = network.Count(NodeKind.Junction);
        return new(
            mask.ToGivenMask(),
            skeleton,
            Painting.Centerlines(network),
            network.Length,
            network.Width ?? double.NaN,
            junctions,
            network.ComponentCount
        );
    }

    /// <summary>A component counts once if any of it is in view.</summary>
    public static ScoredNetwork OfTracing(Network network, Image? fieldOfView)
    {
        var view = fieldOfView?.ToGivenMask();
        var skeleton = network.Skeleton();
        if (view is not null)
            Pointwise.Min(skeleton.Samples, view.Samples);

        var nodes = network.Nodes.Where(node => IsInView(node.Position)).ToList();
        var components = nodes.Select(network.ComponentOf).ToHashSet();
        double step = Painting.Step * Painting.FinestSpacing(network.Geometry);
        double length = 0;
        double area = 0;
        foreach (var branch in network.Branches)
        {
            foreach (var piece in branch.Line.Pieces(step).Where(piece => IsInView(piece.Position)))
            {
                length += piece.Length;
                area += piece.Length * piece.Width;
                components.Add(network.ComponentOf(branch.Start));
            }
        }

        int junctions = nodes.Count(node => node.Kind == NodeKind.Junction);
        return new(Painting.Tubes(network), skeleton, skeleton, length, area / length, junctions, components.Count);

        bool IsInView(Position position)
        {
            var (x, y, z) = Painting.SampleAt(position);
            return skeleton.Size.Contains(x, y, z) && (view is null || view[x, y, z] != 0);
        }
    }
}
