using Filum.IO.Tiles;
using Filum.Measurement;

namespace Filum.Operations.Model;

/// <summary>All that one run of an operation is given.</summary>
/// <param name="Arguments">The values of its parameters.</param>
/// <param name="Execution">Its cancellation, progress and threads.</param>
/// <param name="Note">Tells the user something, in a whole sentence.</param>
public sealed record OperationContext(Arguments Arguments, Execution Execution, Action<string> Note)
{
    /// <summary>The input with its channel chosen, or null where the operation takes none.</summary>
    public SourceImage? Source { get; init; }

    /// <summary>The input, where it is a network and no image.</summary>
    public Network? Network { get; init; }

    /// <summary>The other images that parameters named.</summary>
    public IReadOnlyDictionary<InputParameter, SourceImage> Others { get; init; } =
        new Dictionary<InputParameter, SourceImage>();

    /// <summary>
    /// For <see cref="InputKind.FileOrFolder"/> and <see cref="InputKind.Table"/>: the input's name, and the way to
    /// read images.
    /// </summary>
    public IFileSource? Files { get; init; }

    /// <summary>The name that <c>-o</c> gave, if any.</summary>
    public string? Output { get; init; }

    /// <summary>The input's channels.</summary>
    public MultichannelImage Input =>
        Source?.Image ?? throw new InvalidOperationException("The operation takes no input.");

    /// <summary>The size of the whole input, of which <see cref="Input"/> may be a slab.</summary>
    public ImageSize WholeSize => Execution.Slab?.Whole ?? Input.Size;

    /// <summary>For a <see cref="TiledOperation"/> on large images: those, in place of the ones in memory.</summary>
    internal TiledInputs? Large { get; init; }

    /// <summary>The memory and the storage of a <see cref="TiledOperation"/>.</summary>
    internal TileRoom Room { get; init; } = TileRoom.Unlimited;

    /// <summary>Whether outputs that cost little are made even if no option names them, to be looked at.</summary>
    internal bool WantsAll { get; init; }

    /// <summary>The input, be it in memory or not.</summary>
    internal LargeImage Tiles => Large?.Main ?? LargeImage.Of(Input);

    /// <inheritdoc cref="OptionValues.Get{T}"/>
    public T Get<T>(Parameter<T> parameter)
        where T : notnull => Arguments.Get(parameter);

    /// <summary>
    /// The image that a parameter named, which must be of the input's size; null if it was not given.
    /// </summary>
    public MultichannelImage? Companion(InputParameter parameter)
    {
        if (!Others.TryGetValue(parameter, out var other))
            return null;
        return other.Image.Size == Input.Size
            ? other.Image.Map(channel => channel.WithGeometry(Input.Geometry))
            : throw OtherSize(parameter, other.Image.Size, Input.Size);
    }

    /// <summary>The image that a parameter named, be it in memory or not; null if it was not given.</summary>
    internal LargeImage? TilesOf(InputParameter parameter) =>
        Large is not null ? Large.Others.GetValueOrDefault(parameter)
        : Others.TryGetValue(parameter, out var other) ? LargeImage.Of(other.Image)
        : null;

    /// <summary>The same, which must be of the input's size.</summary>
    internal LargeImage? CompanionTiles(InputParameter parameter)
    {
        if (TilesOf(parameter) is not { } other)
            return null;
        var input = Tiles;
        return other.Size == input.Size
            ? other.WithGeometry(input.Geometry)
            : throw OtherSize(parameter, other.Size, input.Size);
    }

    /// <summary>What an output receives of a result on the input's grid: all of it, if the input is in memory.</summary>
    /// <param name="result">The result.</param>
    /// <param name="setSamples">How many of its samples are set, if it is a mask and that is known.</param>
    /// <param name="asWhole">Says what its values mean.</param>
    internal Product ProductOf(ImageSource result, long? setSamples = null, Func<Image, ImageProduct>? asWhole = null)
    {
        asWhole ??= image => new(image);
        return Large is null
            ? asWhole(result.ReadAll(Execution with { Progress = null }).WithGeometry(Input.Geometry))
            : new TiledProduct(new(result.WithGeometry(Tiles.Geometry)) { SetSamples = setSamples }, asWhole);
    }

    /// <summary>Applies a function to each channel of the input, with its share of the progress.</summary>
    public MultichannelImage MapChannels(Func<Image, Execution, Image> function)
    {
        int done = 0;
        return Input.Map(channel => function(channel, Execution.Step(done++, Input.Channels.Count)));
    }

    /// <summary>The same with the matching channel of a companion, or its only one.</summary>
    public MultichannelImage MapChannels(InputParameter parameter, Func<Image, Image?, Execution, Image> function)
    {
        var others = Companion(parameter)?.Channels;
        if (others is { Count: > 1 } && others.Count != Input.Channels.Count)
        {
            throw new UnusableImageException(
                $"it has {others.Count} channels, but --{parameter.Name} must have one, or the input's {Input.Channels.Count}.",
                parameter
            );
        }
        int done = 0;
        return MapChannels((channel, execution) => function(channel, others?[done++ % others.Count], execution));
    }

    /// <summary>The input's only channel, for an output that has no room for more.</summary>
    public Image SingleChannel(string output) =>
        Input.Channels is [var only] ? only : throw SeveralChannels(Input.Channels.Count, Input.IsColor, output);

    /// <summary>The same of the <see cref="Tiles"/>.</summary>
    internal ImageSource SingleSource(string output) =>
        Tiles.Channels is [var only] ? only : throw SeveralChannels(Tiles.Channels.Count, Tiles.IsColor, output);

    /// <summary>Refuses a volume.</summary>
    public void Require2D()
    {
        if (Input.Size.IsVolume)
        {
            throw new UnusableImageException(
                $"it is a {WholeSize} volume, and '{Arguments.Operation.Name}' takes 2D images. Give it one slice."
            );
        }
    }

    /// <summary>Refuses infinities, in the input or in the image that a parameter named.</summary>
    public void RequireFinite(InputParameter? parameter = null)
    {
        try
        {
            foreach (var channel in (parameter is null ? Input : Others[parameter].Image).Channels)
                channel.ThrowIfNotFinite();
        }
        catch (InvalidSampleException exception)
        {
            throw BadSamples.NotFinite(exception.MessageWithin(Execution.Slab), exception.Value, parameter);
        }
    }

    /// <summary>
    /// The same run with finite samples outside a field of view. Those within it must be finite already.
    /// </summary>
    internal OperationContext FiniteWithin(Image<byte>? view, InputParameter? parameter = null)
    {
        var source = parameter is null ? Source! : Others[parameter];
        source = source with { Image = source.Image.Map(channel => channel.FiniteOutside(view)) };
        var finite = parameter is null
            ? this with
            {
                Source = source,
            }
            : this with
            {
                Others = new Dictionary<InputParameter, SourceImage>(Others) { [parameter] = source },
            };
        finite.RequireFinite(parameter);
        return finite;
    }

    /// <summary>
    /// The same for an image that may be large, whose samples are then refused as they are read. Within a field of view
    /// that is left to the algorithm, which is to be run by <see cref="Finitely"/>.
    /// </summary>
    internal OperationContext FiniteTilesWithin(ImageSource? view, InputParameter? parameter = null)
    {
        if (Large is null)
            return FiniteWithin((Image<byte>?)view?.Held, parameter);
        if (view is not null)
            return this;
        var finite = (parameter is null ? Tiles : Large.Others[parameter]).Map(channel =>
            channel.Refusing(ImageStatistics.ThrowIfNotFinite, (sentence, value) =>
                BadSamples.NotFinite(sentence, value, parameter)
            )
        );
        return this with
        {
            Large = parameter is null
                ? Large with
                {
                    Main = finite,
                }
                : Large with
                {
                    Others = new Dictionary<InputParameter, LargeImage>(Large.Others) { [parameter] = finite },
                },
        };
    }

    /// <summary>Runs an algorithm that refuses what is not finite in the input, or in the image of a parameter.</summary>
    internal static T Finitely<T>(InputParameter? parameter, Func<T> algorithm)
    {
        try
        {
            return algorithm();
        }
        catch (InvalidSampleException exception)
        {
            throw BadSamples.NotFinite(exception.Message, exception.Value, parameter);
        }
    }

    /// <summary>For operators that count steps on the grid: warns where those steps are of unlike lengths.</summary>
    public void WarnOfUnequalSpacing()
    {
        if (Input.Geometry.SpacingRatio > 1.2 + 1e-9)
        {
            Note(
                FormattableString.Invariant(
                    $"The spacing is {Input.Geometry.SpacingRatio:G3} times as large along one axis as along another, and this operator counts pixels. 'filum convert --isotropic' resamples to equal spacing."
                )
            );
        }
    }

    private static UnusableImageException OtherSize(InputParameter parameter, ImageSize size, ImageSize input) =>
        new($"it is {size}, but --{parameter.Name} must have the input's size, {input}.", parameter);

    private UsageException SeveralChannels(int count, bool isColor, string output) =>
        new(
            Arguments.IsGiven(CommonParameters.ChannelFor(Arguments.Operation.Input))
                ? $"each gives {count} channels, and {output} is of one. Choose a channel."
                : $"is needed: the image has {count} channels, and {output} is of one. Choose {(isColor ? "gray, red, green or blue" : $"one from 0 to {count - 1}")}.",
            CommonParameters.Channel
        );
}

/// <summary>Reads images for an operation that goes through many.</summary>
public interface IFileSource
{
    /// <summary>The input: a file or a folder.</summary>
    string Input { get; }

    /// <summary>That and the further ones, for an operation that <see cref="Operation.TakesMany"/>.</summary>
    IReadOnlyList<string> Inputs { get; }

    /// <summary>
    /// Reads an image with the common options applied. One that a parameter named keeps all its channels.
    /// </summary>
    SourceImage Read(string path, InputParameter? parameter);

    /// <summary>
    /// Reads the network that a name stands for: a file, or an earlier result. Null if it is no network.
    /// </summary>
    Network? ReadNetwork(string name);

    /// <summary>Opens a table as CSV: a file, or an earlier result.</summary>
    StreamReader OpenTable(string name);

    /// <summary>Refuses work that would take more bytes than <c>--max-memory</c> allows.</summary>
    void RequireMemory(double bytes);
}

/// <summary>An image that an operation is given.</summary>
/// <param name="Image">Its channels.</param>
/// <param name="Format">The name of the format that it came from.</param>
/// <param name="Frames">How many time points its file holds.</param>
public sealed record SourceImage(MultichannelImage Image, string Format, int Frames = 1)
{
    /// <summary>The format of an image that comes from no file.</summary>
    public const string Memory = "memory";

    /// <summary>What the user should be told about its file.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Every file that was read for it.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>The memory that its samples take.</summary>
    public double Bytes => (double)Image.Size.Count * Image.Channels.Count * Image.SampleType.Bytes();
}

/// <summary>Joins messages.</summary>
internal static class Sentence
{
    /// <summary>A sentence as it reads after a colon.</summary>
    public static string Continue(string sentence) => char.ToLowerInvariant(sentence[0]) + sentence[1..];

    /// <summary>
    /// The same for the library's complaint about an argument, without the parameter's name that .NET adds.
    /// </summary>
    public static string Continue(ArgumentException exception) => Continue(exception.Message.Split(" (Parameter")[0]);
}
