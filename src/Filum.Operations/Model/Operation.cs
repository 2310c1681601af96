using Filum.IO;

namespace Filum.Operations.Model;

/// <summary>
/// One thing that Filum does, described once: its command, its help and its page in the reference are made from this.
/// It works on images in memory; a job connects it to files.
/// </summary>
/// <param name="name">The words of its command, such as <c>cocircular open</c>.</param>
/// <param name="summary">What it does, in a line.</param>
/// <param name="example">What follows its name in a typical command.</param>
public abstract class Operation(string name, string summary, string example)
{
    /// <summary>The words of its command.</summary>
    public string Name { get; } = name;

    /// <summary>What it does, in a line.</summary>
    public string Summary { get; } = summary;

    /// <summary>A whole command that uses it.</summary>
    public string Example { get; } = $"filum {name} {example}";

    /// <summary>What else a user needs to know, if anything.</summary>
    public virtual string Details => "";

    /// <summary>What it takes.</summary>
    public virtual InputKind Input => InputKind.ChosenChannel;

    /// <summary>Whether its command takes any number of inputs.</summary>
    public virtual bool TakesMany => false;

    /// <summary>What <c>-o</c> receives.</summary>
    public virtual OutputKind Output => OutputKind.Image;

    /// <summary>
    /// The kinds of value that its input may be. A step takes the last result of the first kind by default.
    /// </summary>
    public virtual IReadOnlyList<ValueKind> Takes =>
        Input switch
        {
            InputKind.None => [],
            InputKind.Table => [ValueKind.Table],
            _ => [ValueKind.Image],
        };

    /// <summary>The kind of value that its main result is, if a later step can take it.</summary>
    public virtual ValueKind? Gives => ValueKinds.Of(Output);

    /// <summary>All that it may report. To report anything else is a fault.</summary>
    public virtual IReadOnlyList<Fact> Facts => [];

    /// <summary>Whether <c>-o</c> must be given. Where it need not, the facts are the result.</summary>
    public virtual bool NeedsOutput => Output != OutputKind.None;

    /// <summary>Its own parameters.</summary>
    public abstract IReadOnlyList<Parameter> OwnParameters { get; }

    /// <summary>Its own parameters, then those that it shares with every operation of its kind of input.</summary>
    public IReadOnlyList<Parameter> AllParameters => field ??= [.. OwnParameters, .. CommonParameters.For(Input)];

    /// <summary>
    /// Whether its tables name a frame or a channel that was chosen, and not only those of <c>each</c>.
    /// </summary>
    internal virtual bool NamesItsPart => false;

    /// <summary>Whether it makes one channel of colors by itself.</summary>
    internal virtual bool ChoosesColor => false;

    /// <summary>Whether its command prints the facts beside writing its output.</summary>
    public virtual bool ShowsFacts(Arguments arguments) => false;

    /// <summary>Whether its input may hold NaN. It then refuses those that it cannot ignore.</summary>
    public virtual bool TakesNaN(Arguments arguments) => false;

    /// <summary>The same for the input, or for the image that a parameter names.</summary>
    internal virtual bool TakesNaN(Arguments arguments, InputParameter? image) => image is null && TakesNaN(arguments);

    /// <summary>Refuses options that cannot go together, before any file is read.</summary>
    /// <exception cref="UsageException">They cannot.</exception>
    public virtual void Check(Arguments arguments) { }

    /// <summary>About the most memory that a run takes besides its inputs, in bytes.</summary>
    public abstract double WorkingBytes(OperationContext context);

    /// <summary>
    /// How far it looks, or null where a result can depend on the whole image. One that has a reach is also run on
    /// slabs, so it takes ranges and other values of the whole image through its <see cref="Execution"/>.
    /// </summary>
    public virtual Reach? ReachOf(Arguments arguments, Geometry geometry) => null;

    /// <summary>Does the work.</summary>
    /// <exception cref="UsageException">An option does not suit the input.</exception>
    /// <exception cref="UnusableImageException">An input does not suit the operation.</exception>
    public abstract Outcome Run(OperationContext context);
}

/// <summary>What an operation takes.</summary>
public enum InputKind
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>An image, as gray unless <c>--channel</c> says otherwise.</summary>
    ChosenChannel,

    /// <summary>An image, with all its channels unless <c>--channel</c> says otherwise.</summary>
    AllChannels,

    /// <summary>The same, and NaN is let through, since the operation only describes the image.</summary>
    AsStored,

    /// <summary>
    /// An image or a folder of them, which the operation reads one by one through <see cref="OperationContext.Files"/>.
    /// </summary>
    FileOrFolder,

    /// <summary>An image whose channels are the entries of a matrix.</summary>
    Matrices,

    /// <summary>A CSV file or an earlier table, which the operation reads itself.</summary>
    Table,
}

/// <summary>What an output is.</summary>
public enum OutputKind
{
    /// <summary>There is none: the facts are the result.</summary>
    None,

    /// <summary>An <see cref="ImageProduct"/>.</summary>
    Image,

    /// <summary>A <see cref="TableProduct"/>, as CSV.</summary>
    Table,

    /// <summary>A <see cref="TextProduct"/> that holds a network, in the format of its file's extension.</summary>
    Network,

    /// <summary>
    /// A <see cref="TableProduct"/> where its file is a .csv, a <see cref="TextProduct"/> where it is an .svg, and else
    /// an <see cref="ImageProduct"/>.
    /// </summary>
    Chart,

    /// <summary>A <see cref="FolderProduct"/>.</summary>
    Folder,

    /// <summary>
    /// A <see cref="FolderProduct"/> where the input is a folder, and else an <see cref="ImageProduct"/>.
    /// </summary>
    ImageOrFolder,

    /// <summary>A <see cref="TextProduct"/> that holds a recipe.</summary>
    Recipe,

    /// <summary>
    /// By its file's extension, a <see cref="Network"/>, a <see cref="Table"/> or an <see cref="Image"/>.
    /// </summary>
    Line,
}

/// <summary>Settles the kinds of output that depend on their file.</summary>
internal static class OutputKinds
{
    public static OutputKind For(this OutputKind kind, string? path)
    {
        return kind != OutputKind.Line ? kind
            : NetworkFile.Extensions.Any(Ends) ? OutputKind.Network
            : Ends(".csv") ? OutputKind.Table
            : OutputKind.Image;

        bool Ends(string extension) => path?.EndsWith(extension, StringComparison.OrdinalIgnoreCase) == true;
    }
}
