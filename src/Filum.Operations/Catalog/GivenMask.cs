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
    public static Image<byte> Of(MultichannelImage image, string path, Action<string> note, bool isView)
    {
        image = Grounded(image, path, note);
        if (!image.Channels.All(channel => channel.IsMask()))
        {
            note(
                $"{path}: This is not a mask of two values, so every sample but 0 was taken as set. The input of evaluate and measure can be given a --threshold."
            );
        }
        var mask = image.Channels[0].ToMask();
        foreach (var channel in image.Channels.Skip(1))
        {
            Span<byte> union = mask.Samples;
            Span<byte> more = channel.ToMask().Samples;
            for (int i = 0; i < union.Length; i++)
                union[i] |= more[i];
        }

        return !isView || mask.Samples.ContainsAnyExcept(byte.MinValue)
            ? mask
            : throw new IOException($"{path}: the field of view is empty: all its samples are 0.");
    }

    /// <summary>Of just two values other than 0, the lower is the background.</summary>
    public static MultichannelImage Grounded(MultichannelImage image, string path, Action<string> note)
    {
        var lowered = image.Map(channel => channel.Grounded());
        if (lowered.Channels.Zip(image.Channels).Any(pair => pair.First == pair.Second))
            return image;
        note($"{path}: This mask has two values and neither is 0, so the lower was taken as the background.");
        return lowered;
    }
}
