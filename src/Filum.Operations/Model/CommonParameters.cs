using System.Globalization;

namespace Filum.Operations.Model;

/// <summary>The options that every operation has.</summary>
public static class CommonParameters
{
    /// <summary>The value of <c>--frame each</c>.</summary>
    public const int EachFrame = -1;

    /// <summary>The word for all the frames, or all the channels.</summary>
    internal const string Each = "each";

    /// <summary><c>--channel</c> where the default is gray.</summary>
    public static Parameter<ChannelChoice> Channel { get; } = ChannelParameter("gray");

    /// <summary><c>--channel</c> where the default is all of them.</summary>
    public static Parameter<ChannelChoice> AnyChannel { get; } = ChannelParameter("each");

    /// <summary><c>--spacing</c>.</summary>
    public static Parameter<double[]> Spacing { get; } =
        new(
            "spacing",
            ParameterKind.PerAxis,
            "X,Y[,Z]",
            "The distance between samples, in place of the file's. A unit may follow, as in 0.5,0.5,2um, and one number serves both axes of a 2D image.",
            $"one to three numbers above 0 and perhaps a unit ({GivenSpacing.UnitNames}), such as 0.5um or 0.5,0.5,2um",
            text => GivenSpacing.Parse(text).Distances
        )
        {
            ShowsText = text => GivenSpacing.Parse(text).HasUnit,
        };

    /// <summary><c>--frame</c>. Its value for <c>each</c> is <see cref="EachFrame"/>.</summary>
    public static Parameter<int> Frame { get; } =
        new(
            "frame",
            ParameterKind.WholeNumber,
            "N",
            "Which time point of a series to read, from 0; or each, to work on them all.",
            "each or a whole number of 0 or more",
            text =>
                text.Equals(Each, StringComparison.OrdinalIgnoreCase)
                    ? EachFrame
                    : Parameters.Within<int>(text, new(0)),
            frame => frame == EachFrame ? Each : frame
        )
        {
            Bounds = new(0),
        };

    /// <summary><c>--series</c>.</summary>
    public static Parameter<int> Series { get; } =
        Parameters.Integer(
            "series",
            "Which of several images in a DICOM folder or a microscope's file to read, from 0.",
            new(0)
        );

    /// <summary><c>--level</c>.</summary>
    public static Parameter<int> Level { get; } =
        Parameters.Integer("level", "Which level of an OME-Zarr's pyramid to read: 0 is the finest.", new(0));

    /// <summary><c>--nan</c>.</summary>
    public static Parameter<double> NaN { get; } =
        new(
            "nan",
            ParameterKind.Replacement,
            "VALUE",
            "Replace NaN with this value. Without it, NaN is refused.",
            "a finite number that a 32-bit float can hold",
            text => Parameters.Within<double>(text, new(float.MinValue, float.MaxValue))
        );

    /// <summary><c>--threads</c>.</summary>
    public static Parameter<int> Threads { get; } =
        Parameters.Integer(
            "threads",
            "How many threads to use; by default one per processor. Results do not depend on it.",
            new(1, 4096)
        );

    /// <summary><c>--max-memory</c>, in bytes.</summary>
    public static Parameter<long> MaxMemory { get; } =
        new(
            "max-memory",
            ParameterKind.Bytes,
            "SIZE",
            "The most memory to use, such as 512M or 2G. A larger image is taken in slabs or tiles where that can be done, and else refused before the work starts.",
            "a size such as 512M or 2G",
            ParseBytes
        );

    /// <summary>Those of an operation with this kind of input.</summary>
    public static IReadOnlyList<Parameter> For(InputKind input) =>
        input switch
        {
            InputKind.None => [Spacing, Threads, MaxMemory],
            InputKind.Matrices => [Frame, Series, Level, Spacing, NaN, Threads, MaxMemory],
            InputKind.Table => [NaN, Threads, MaxMemory],
            _ => [ChannelFor(input), Frame, Series, Level, Spacing, NaN, Threads, MaxMemory],
        };

    internal static Parameter<ChannelChoice> ChannelFor(InputKind input) =>
        input is InputKind.ChosenChannel or InputKind.FileOrFolder ? Channel : AnyChannel;

    private static Parameter<ChannelChoice> ChannelParameter(string standard) =>
        new(
            "channel",
            ParameterKind.Channel,
            "gray|red|green|blue|N|each",
            "The channel to use: gray is the Rec. 601 luma, N counts from 0, and each keeps them all.",
            "gray, red, green, blue, each or a number from 0",
            ChannelChoice.Parse,
            choice => choice.Index is { } index ? index : choice.Word
        )
        {
            Default = standard,
        };

    internal static long ParseBytes(string text)
    {
        string size = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = size.Length == 0 ? -1 : "KMGT".IndexOf(size[^1], StringComparison.Ordinal);
        double bytes =
            power < 0
                ? 0
                : double.Parse(size[..^1], NumberStyles.Float, CultureInfo.InvariantCulture)
                    * Math.Pow(1024, power + 1);
        return bytes >= 1 ? checked((long)bytes) : throw new FormatException();
    }
}
