using Filum.IO.Tiles;

namespace Filum.Operations.Model;

/// <summary>A value of <c>--channel</c>.</summary>
/// <param name="Word">The text, in lower case.</param>
/// <param name="Index">The channel's number, where that is what was given.</param>
public sealed record ChannelChoice(string Word, int? Index)
{
    private static readonly string[] Colors = ["red", "green", "blue"];

    /// <summary>The chosen channels of an image. A gray image is its own red, green and blue.</summary>
    /// <param name="image">The image.</param>
    /// <param name="path">Its name, for an error.</param>
    /// <exception cref="UsageException">The image has no such channel.</exception>
    public MultichannelImage From(MultichannelImage image, string path) =>
        IndexIn(image.Channels.Count, image.IsColor, path) is { } index ? new(image.Channels[index])
        : Word == "each" || image.Channels.Count == 1 ? image
        : new(image.ToGray());

    /// <inheritdoc cref="From(MultichannelImage, string)"/>
    internal LargeImage From(LargeImage image, string path) =>
        IndexIn(image.Channels.Count, image.IsColor, path) is { } index
            ? new(image.Channels[index]) { SetSamples = image.SetSamples }
        : Word == "each" || image.Channels.Count == 1 ? image
        : new(image.ToGray());

    internal static ChannelChoice Parse(string text)
    {
        string word = text.ToLowerInvariant();
        return new(
            word,
            word is "gray" or "each" || Colors.Contains(word) ? null : Parameters.Within<int>(text, new(0))
        );
    }

    /// <summary>The one channel that is chosen; null for all of them, or for their gray.</summary>
    private int? IndexIn(int count, bool isColor, string path)
    {
        if (Index is { } index)
        {
            return index < count
                ? index
                : throw new UsageException(
                    $"{index} is not in {path}, which has {(count == 1 ? "only channel 0" : $"channels 0 to {count - 1}")}.",
                    CommonParameters.Channel
                );
        }

        if (Word == "each" || count == 1)
            return null;
        if (!isColor)
        {
            throw new UsageException(
                $"must say which of the {count} channels of {path} to use, since they are not colors: 0 to {count - 1}, or each.",
                CommonParameters.Channel
            );
        }
        return Word == "gray" ? null : Array.IndexOf(Colors, Word);
    }
}
