using Filum.IO;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>One of the frames and channels that <c>each</c> stands for. What is not gone through is null.</summary>
internal readonly record struct InputPart(int? Frame, int? Channel)
{
    public const string FrameWord = "{frame}";
    public const string ChannelWord = "{channel}";

    public bool IsWhole => this == default;

    /// <summary>
    /// Whether some steps go through the frames of their input, and whether through its channels: where one of them
    /// makes a table, which is of one channel.
    /// </summary>
    public static (bool Frames, bool Channels) Asked(IReadOnlyList<Arguments> steps) =>
        (
            steps.Any(step => IsEach(step, CommonParameters.Frame)),
            steps.Any(step => IsEach(step, CommonParameters.Channel))
                && steps.Any(step => step.Operation is { Input: InputKind.ChosenChannel, Output: OutputKind.Table })
        );

    /// <summary>The parts of an input for some steps: frame after frame, and in each channel after channel.</summary>
    /// <exception cref="ImageFileException">The input cannot be used.</exception>
    public static InputPart[] Of(IReadOnlyList<Arguments> steps, string input, Execution execution)
    {
        var (eachFrame, eachChannel) = Asked(steps);
        if (!(eachFrame || eachChannel) || NetworkFile.NamesNetwork(input))
            return [default];
        var options = new Job(
            steps.FirstOrDefault(step => IsEach(step, CommonParameters.Frame)) ?? steps[0],
            input,
            null
        ).ReadOptions(MemoryLimit.None);
        int?[] frames = eachFrame ? Range(ImageFile.CountFrames(input, options, execution)) : [null];
        int?[] channels = [null];
        if (eachChannel)
        {
            using var reader = SlabReader.Open(input, options, execution, out _);
            var layout = reader?.Layout ?? ImageLayout.Of(ImageFile.Read(input, options, execution).Image);
            if (layout.Channels > 1 && !(layout.IsColor && steps.Any(step => step.Operation.ChoosesColor)))
                channels = Range(layout.Channels);
        }
        return [.. frames.SelectMany(frame => channels.Select(channel => new InputPart(frame, channel)))];

        static int?[] Range(int count) => [.. Enumerable.Range(0, count).Select(index => (int?)index)];
    }

    /// <summary>The options of a step for this part.</summary>
    public Dictionary<string, string> TextsOf(Arguments step)
    {
        var texts = step.Texts.ToDictionary();
        if (Frame is not null && IsEach(step, CommonParameters.Frame))
            texts[CommonParameters.Frame.Name] = $"{Frame}";
        if (Channel is not null && IsEach(step, CommonParameters.Channel))
            texts[CommonParameters.Channel.Name] = $"{Channel}";
        return texts;
    }

    /// <summary>A name with this part's numbers in place of their words.</summary>
    public string Fill(string name) =>
        name.Replace(FrameWord, $"{Frame ?? 0:D3}", StringComparison.Ordinal)
            .Replace(ChannelWord, $"{Channel ?? 0}", StringComparison.Ordinal);

    /// <summary>
    /// The name of an output of its own: the numbers that it has no word for come before its extension.
    /// </summary>
    public string Numbered(string name)
    {
        if (IsWhole)
            return name;
        name = Path.TrimEndingDirectorySeparator(name);
        string frame = Frame is null || name.Contains(FrameWord, StringComparison.Ordinal) ? "" : $"-frame{FrameWord}";
        string channel =
            Channel is null || name.Contains(ChannelWord, StringComparison.Ordinal) ? "" : $"-channel{ChannelWord}";
        int extension = ImageFormat
            .All.SelectMany(format => format.Extensions)
            .Concat([".ome.tif", ".ome.tiff", ".{ext}", CsvWriter.Extension, ".svg", .. NetworkFile.Extensions])
            .Where(known => name.EndsWith(known, StringComparison.OrdinalIgnoreCase))
            .Max(known => (int?)known.Length)
            ?? 0;
        return Fill(name.Insert(name.Length - extension, frame + channel));
    }

    /// <summary>What follows an input's name in a message.</summary>
    public override string ToString() =>
        $"{(Frame is null ? "" : $", frame {Frame}")}{(Channel is null ? "" : $", channel {Channel}")}";

    private static bool IsEach(Arguments step, Parameter option) =>
        CommonParameters.Each.Equals(step.Texts.GetValueOrDefault(option.Name), StringComparison.OrdinalIgnoreCase);
}

/// <summary>Which frame and channel of its input a row is of.</summary>
/// <param name="Frame">Its number.</param>
/// <param name="Channel">Its number, or a word such as green.</param>
internal sealed record PartLabel(int Frame, string Channel)
{
    public static string[] Columns => ["frame", "channel"];

    public object[] Cells() => [Frame, Channel];
}
