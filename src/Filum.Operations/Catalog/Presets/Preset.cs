using Filum.IO.Tiles;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Operations.Catalog;

/// <summary>A value of <c>segment --preset</c>: all that the command needs to know of one method.</summary>
/// <param name="Name">The word.</param>
/// <param name="Finds">What it finds, to follow its name and "finds" in the help.</param>
/// <param name="Segment">Runs it.</param>
internal record Preset(string Name, string Finds, Func<PresetInput, SegmentationResult> Segment)
{
    /// <summary>The usual stages take this for each sample of a tile, and no more than so much for their tiles.</summary>
    private const double BytesInTile = 80;
    private const double BytesOfTiles = 150 << 20;

    /// <summary>And this for each sample of the image.</summary>
    private const double BytesOfWhole = 12;

    /// <summary>
    /// Its stages, if it is a setting of the usual ones. Then <c>tune</c> can try many options for little cost.
    /// </summary>
    public MethodPair? Methods { get; init; }

    /// <summary>Starts the same method on an image that is read box by box, if it can work in tiles.</summary>
    public Func<TiledRequest, Execution, TiledSegmentation>? Survey { get; init; }

    public bool TakesVolumes { get; init; }

    /// <summary>Whether it takes the green channel of a color image, and not the gray.</summary>
    public bool UsesGreen { get; init; }

    /// <summary>Whether it finds the field of view where none is given.</summary>
    public bool FindsView { get; init; }

    /// <summary>The options that it heeds, of those that not every preset does.</summary>
    public IReadOnlyList<Parameter> Options { get; init; } = PresetOptions.Usual;

    /// <summary>About the memory that it takes for each sample of an image.</summary>
    public Func<MultichannelImage, double> BytesPerSample { get; init; } =
        image => Math.Min(BytesInTile, BytesOfWhole + (BytesOfTiles / image.Size.Count));

    /// <summary>Whether samples outside a given field of view have an effect.</summary>
    public bool SeesOutside { get; init; }

    /// <summary>Makes one that is a setting of the usual stages.</summary>
    public static Preset Of(string name, string finds, MethodPair methods) =>
        new(name, finds, input => methods.Segment(input.Image, input.Options, input.Execution))
        {
            Methods = methods,
            Survey = methods.Survey,
            TakesVolumes = methods.Volume is not null,
        };

    /// <summary>The channel that it takes of a gray or a color image.</summary>
    public Image ChannelOf(MultichannelImage image) => image.IsColor && UsesGreen ? image.Channels[1] : image.ToGray();

    /// <inheritdoc cref="ChannelOf(MultichannelImage)"/>
    public ImageSource ChannelOf(LargeImage image) => image.IsColor && UsesGreen ? image.Channels[1] : image.ToGray();

    /// <summary>What <c>--response</c> receives.</summary>
    public virtual ImageProduct ResponseOf(Image response, SampleType ofInput) =>
        new(response) { NaturalRange = new(0, 1) };

    /// <summary>The note for an empty mask.</summary>
    public virtual string NothingFound(TiledResult result)
    {
        string polarity = result.Polarity == Polarity.Bright ? "bright" : "dark";
        string widths = FormattableString.Invariant($"{result.Widths.Min} to {result.Widths.Max} pixels wide");
        string options = string.Join(", ", Options.Except([PresetOptions.Invert]).Select(option => $"--{option.Name}"));
        return $"Nothing was found. --preset {Name} sought {polarity} structures {widths}; see {options}.";
    }
}

/// <summary>What a preset is given.</summary>
/// <param name="Image">The channel that it takes.</param>
/// <param name="Options">The usual options, and the field of view.</param>
/// <param name="Context">The run, with all the channels and its own options.</param>
internal sealed record PresetInput(Image Image, SegmentationOptions Options, OperationContext Context)
{
    public Execution Execution => Context.Execution;
}
