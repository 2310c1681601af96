using Filum.IO.Tiles;
using Filum.Measurement;
using Filum.Operations.Model;
using static Filum.Operations.Catalog.MeasureParameters;

namespace Filum.Operations.Catalog;

/// <summary>The network that <c>measure</c> describes, and the mask that it is from, if any.</summary>
internal sealed record MeasureInput(Network Network, ImageSource? Mask)
{
    /// <summary>Labels of 32 bits are read as floats, which hold every whole number only below this.</summary>
    private const int LeastRoundedLabel = 1 << 24;

    public static MeasureInput Of(OperationContext context) =>
        context.Network is { } network ? new(FromNetwork(network, context), null) : FromMask(context);

    private static Network FromNetwork(Network network, OperationContext context)
    {
        var arguments = context.Arguments;
        string name = context.Files?.Input ?? "the input";
        Parameter[] forImages =
        [
            CommonParameters.Channel,
            CommonParameters.Frame,
            CommonParameters.Series,
            CommonParameters.Level,
            CommonParameters.NaN,
        ];
        if (
            ForMasks.Concat(arguments.IsGiven(Intensity) ? [] : forImages).FirstOrDefault(arguments.IsGiven) is { } idle
        )
        {
            throw new UsageException(
                $"is for masks, and {name} is a network. Give it when the mask is measured.",
                idle
            );
        }
        if (!network.HasCenterlines && ForCenterlines.FirstOrDefault(arguments.IsGiven) is { } needy)
        {
            throw new UsageException(
                $"needs centerlines, and {name} holds none, as Filum 1.0 wrote none. Measure its mask again.",
                needy
            );
        }

        if (network.Nodes.Count == 0)
            context.Note("The network is empty, so there are no branches.");
        return arguments.TryGet(Prune, out double prune) ? network.Pruned(prune) : network;
    }

    private static MeasureInput FromMask(OperationContext context)
    {
        var image = context.SingleSource("a measurement");
        if (image.Geometry.SpacingRatio > Network.MaxSpacingRatio)
        {
            throw new UnusableImageException(
                $"its spacings are more than {Network.MaxSpacingRatio} times apart. Give the true ones with --spacing."
            );
        }

        if (context.Get(FillLumens) && !image.Size.IsVolume)
            throw new UsageException("is for volumes. In a 2D image, --fill-holes fills what is enclosed.", FillLumens);
        if (context.Get(GivenNetwork.Calibrated))
            throw new UsageException("is for an SWC, and the input is a mask.", GivenNetwork.Calibrated);
        var mask = MaskOf(image, context);
        var view = GivenMask.ViewOf(context, FieldOfView);
        var options = new NetworkOptions
        {
            Prune = context.Arguments.TryGet(Prune, out double prune) ? prune : null,
            FillHoles = context.Arguments.TryGet(FillHoles, out int size) ? size : 0,
            FillLumens = context.Get(FillLumens),
            Labels = context.Get(Labels),
        };
        var network = Network.Of(mask, view, options, context.Room, context.Execution);
        MeasureNotes.Give(network, options, hasView: view is not null, context.Note);
        return new(network, mask);
    }

    private static ImageSource MaskOf(ImageSource image, OperationContext context)
    {
        if (context.Arguments.TryGet(GivenMask.Threshold, out double threshold))
            return image.Map(SampleType.UInt8, box => Thresholds.Between(box, threshold));
        if (context.Get(Labels))
        {
            if (image.SampleType == SampleType.Float32)
                CheckLabels(Census.Of(image, context.Execution));
            return image;
        }

        var (mask, isLabels) = GivenMask.OfInput(context);
        if (isLabels)
        {
            string name = context.Files?.Input ?? "The input";
            context.Note($"{name}: If each of its values is an object, give --labels to measure them apart.");
        }
        return mask;
    }

    /// <summary>Labels of 32 bits are read as floats.</summary>
    private static void CheckLabels(Census floats)
    {
        if (floats.GreatestFloat >= LeastRoundedLabel)
        {
            throw new UnusableImageException(
                $"its labels reach {LeastRoundedLabel:N0}, from where neighboring numbers cannot be told apart. Renumber them from 1."
            );
        }

        if (!floats.IsWhole)
            throw new UnusableImageException("its samples are not all whole numbers, so they are not --labels.");
    }
}
