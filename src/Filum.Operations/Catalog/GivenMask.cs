using Filum.Imaging.Vectors;
using Filum.IO.Tiles;
using Filum.Operations.Model;

namespace Filum.Operations.Catalog;

/// <summary>A mask that a user gave: a truth, or a field of view.</summary>
internal static class GivenMask
{
    public static readonly Parameter<double> Threshold = Parameters.Level(
        "threshold",
        "Take the samples of at least this value as the mask. By default it is all but 0."
    );

    /// <summary>Sets a pixel where any channel is not 0, and says if the image does not look like a mask.</summary>
    /// <exception cref="IOException">It is a field of view, and is empty.</exception>
    public static Image<byte> Of(MultichannelImage image, string path, Action<string> note, bool isView) =>
        (Image<byte>)Of(LargeImage.Of(image), path, note, isView, default).Mask.Held!;

    /// <summary>The same as bytes of 0 and 255, and whether the image looks like labels instead.</summary>
    /// <exception cref="IOException">It is a field of view, and is empty.</exception>
    public static (ImageSource Mask, bool IsLabels) Of(
        LargeImage image,
        string path,
        Action<string> note,
        bool isView,
        Execution execution
    )
    {
        if (image.SetSamples is { } set)
            return isView && set == 0 ? throw Empty(path) : (image.Channels[0], false);
        Census[] channels = [.. image.Channels.Select(channel => Census.Of(channel, execution))];
        bool isRaised = channels.All(channel => channel.HigherOfTwo is not null);
        if (isRaised)
            note(LowerIsBackground(path));
        bool isMask = isRaised || channels.All(channel => channel.IsMask);
        if (!isMask)
        {
            note(
                $"{path}: This is not a mask of two values, so every sample but 0 was taken as set. The input of evaluate and measure can be given a --threshold."
            );
        }

        if (isView && channels.All(channel => channel.IsBlank))
            throw Empty(path);
        if (image.Channels is [{ SampleType: SampleType.UInt8, Held: null } plain] && channels[0].HasOnlyByteLimits)
            return (plain, false);
        var mask = Piecewise.Combine(image.Channels, SampleType.UInt8, boxes =>
            Union(
                boxes.Zip(channels, (box, census) =>
                    isRaised ? Thresholds.Between(box, census.HigherOfTwo!.Value) : box.ToMask()
                )
            )
        );
        return (mask, !isMask && channels[0].IsWhole);
    }

    /// <summary>The field of view that a parameter named; null if it was not given.</summary>
    public static ImageSource? ViewOf(OperationContext context, InputParameter parameter) =>
        context.CompanionTiles(parameter) is { } given
            ? Of(given, context.Get(parameter), context.Note, isView: true, context.Execution).Mask
            : null;

    /// <summary>The input as a mask.</summary>
    public static (ImageSource Mask, bool IsLabels) OfInput(OperationContext context) =>
        Of(context.Tiles, context.Files?.Input ?? "The input", context.Note, isView: false, context.Execution);

    /// <summary>Of just two values other than 0, the lower is the background.</summary>
    public static MultichannelImage Grounded(MultichannelImage image, string path, Action<string> note)
    {
        var lowered = image.Map(channel => channel.Grounded());
        if (lowered.Channels.Zip(image.Channels).Any(pair => pair.First == pair.Second))
            return image;
        note(LowerIsBackground(path));
        return lowered;
    }

    private static string LowerIsBackground(string path) =>
        $"{path}: This mask has two values and neither is 0, so the lower was taken as the background.";

    private static IOException Empty(string path) => new($"{path}: the field of view is empty: all its samples are 0.");

    /// <summary>The first mask is changed.</summary>
    private static Image<byte> Union(IEnumerable<Image<byte>> masks) =>
        masks.Aggregate(
            (union, more) =>
            {
                Pointwise.Max(union.Samples, more.Samples);
                return union;
            }
        );
}
