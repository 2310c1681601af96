using Filum.Measurement;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>A labeled image, which scores masks of itself.</summary>
internal sealed class Example
{
    /// <summary>
    /// Labels that are on average narrower than this many pixels are centerlines, and say nothing of widths.
    /// </summary>
    private const double WidestCenterline = 1.4;

    /// <summary>A mask that covers more of the image is not of thin structures, and would be slow to thin.</summary>
    private const double MostCoverage = 0.5;

    private readonly Image<byte> truth;
    private readonly Image<byte>? view;

    /// <param name="image">The image.</param>
    /// <param name="truth">Its labels.</param>
    /// <param name="view">Where it is labeled, if not all over.</param>
    /// <param name="isTracing">Whether the labels are the lines of a tracing.</param>
    public Example(SourceImage image, Image<byte> truth, Image<byte>? view, bool isTracing)
    {
        Source = image;
        this.truth = truth;
        this.view = view;
        var network = Network.Of(truth.WithGeometry(new(truth.Size)), new() { FieldOfView = view });
        IsEmpty = network.Nodes.Count == 0;
        IsCenterlines = isTracing || (!IsEmpty && network.Size < WidestCenterline * network.Length);
    }

    public SourceImage Source { get; }

    public bool IsEmpty { get; }

    public bool IsCenterlines { get; }

    /// <summary>The F1 of a mask, or of its skeleton, within a tolerance in pixels.</summary>
    public double Score(Image<byte> mask, bool byCenterlines, double tolerance, Execution execution)
    {
        // The tolerance counts samples, whatever their spacing.
        mask = mask.WithGeometry(new(mask.Size));
        if (byCenterlines && mask.Samples.Count(byte.MaxValue) > MostCoverage * mask.Size.Count)
            return 0;
        var found = byCenterlines ? Network.Of(mask, null, execution).Skeleton() : mask;
        double f1 = Evaluation.Score(found, truth.WithGeometry(mask.Geometry), view, tolerance, execution).F1;
        return double.IsNaN(f1) ? 0 : f1;
    }
}
