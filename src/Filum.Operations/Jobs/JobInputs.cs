using Filum.IO;
using Filum.IO.Tiles;
using Filum.Measurement;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>Reads a job's images and applies the common options to them: frame, channel, spacing and NaN.</summary>
internal sealed class JobInputs : IFileSource
{
    /// <summary>
    /// Reading a network takes about this many bytes for each of its file, most of all for a terse SWC.
    /// </summary>
    private const double BytesPerByteOfNetwork = 20;

    private readonly Job job;
    private readonly JobSources sources;
    private readonly MemoryLimit limit;
    private readonly Arguments arguments;
    private readonly Execution execution;
    private readonly Action<string> note;

    public JobInputs(Job job, JobSources sources, MemoryLimit limit, Execution execution, Action<string> note)
    {
        this.job = job;
        arguments = job.Arguments;
        this.sources = sources;
        this.limit = limit;
        this.execution = execution;
        this.note = note;
        Input = job.Input ?? "";
        if (arguments.Operation.Takes.Contains(ValueKind.Network) && ReadNetwork(Input) is { } network)
            Network = WithGivenSpacing(network);
        if (sources.Tiles is not null)
        {
            Large = OpenTiles();
            return;
        }

        if (Network is null && job.Input is not null && !IsOnDemand)
            Main = Read(Input, null);
        this.execution = execution with { Progress = null };
        foreach (var (parameter, path) in IsOnDemand ? [] : job.Named<InputParameter>())
            Others[parameter] = Read(path, parameter);
    }

    public string Input { get; }

    public IReadOnlyList<string> Inputs => [Input, .. job.MoreInputs];

    public SourceImage? Main { get; }

    public Network? Network { get; }

    public Dictionary<InputParameter, SourceImage> Others { get; } = [];

    /// <summary>The images, in place of those, where they are read box by box.</summary>
    public TiledInputs? Large { get; }

    /// <summary>The size of what was decoded for the current input.</summary>
    private double Bytes { get; set; }

    private bool IsOnDemand => arguments.Operation.Input is InputKind.FileOrFolder or InputKind.Table;

    /// <summary>The <see cref="ImageLoader"/> of files.</summary>
    public static SourceImage FromFile(string path, ReadOptions options, Execution execution)
    {
        var loaded = ImageFile.Read(path, options, execution);
        return new(loaded.Image, loaded.Format.Name, loaded.FrameCount) { Notes = loaded.Notes, Files = loaded.Files };
    }

    /// <summary>
    /// Reads an image that goes with the input. If it has only one frame, series or level, that goes with whichever of
    /// the input's was chosen; a shorter series does not. A pyramid that was made from the chosen level fits with its
    /// first.
    /// </summary>
    public static T Beside<T>(ReadOptions options, Func<ReadOptions, T> read, Func<T, bool> fits)
    {
        try
        {
            var image = read(options);
            if (options.Level is null || fits(image))
                return image;
            (image as IDisposable)?.Dispose();
            return Beside(options with { Level = null }, read, fits);
        }
        catch (ImageFileException exception) when (exception.Available == 1)
        {
            return Beside(
                exception.Problem switch
                {
                    ImageFileProblem.NeedsFrame => options with { Frame = null },
                    ImageFileProblem.NeedsSeries => options with { Series = null },
                    _ => options with { Level = null },
                },
                read,
                fits
            );
        }
    }

    public void RequireMemory(double bytes)
    {
        if (!limit.Allows(Bytes + bytes))
            throw limit.Refusal(job, Bytes + bytes);
    }

    public Network? ReadNetwork(string name)
    {
        if (sources.Tables?.GetValueOrDefault(name) is NetworkProduct earlier)
            return earlier.Network;
        if (!NetworkFile.NamesNetwork(name))
            return null;
        if (new FileInfo(RealPath.Of(name)) is { Exists: true } file)
            RequireMemory(BytesPerByteOfNetwork * file.Length);
        var loaded = NetworkFile.Read(name);
        foreach (string text in loaded.Notes)
            note($"{name}: {text}");
        return loaded.Network;
    }

    public StreamReader OpenTable(string name)
    {
        if (sources.Tables?.GetValueOrDefault(name) is not { } table)
            return TextFile.Open(name, note);

        // By way of its text, so that a step gets just what its command would get from the file.
        var text = new MemoryStream();
        CsvWriter.Write(table, text);
        return TextFile.Open(name, text.ToArray(), note);
    }

    public SourceImage Read(string path, InputParameter? parameter)
    {
        var loaded = Load(path, parameter);
        Bytes = (parameter is null ? 0 : Bytes) + loaded.Bytes;
        foreach (string text in loaded.Notes)
            note($"{path}: {text}");

        var image = loaded.Image;
        if (arguments.TryGet(CommonParameters.NaN, out double value))
            image = image.Map(channel => channel.ReplaceNaN((float)value));

        if (ChoiceFor(image.Channels.Count, loaded.Format == SourceImage.Memory, parameter) is { } choice)
            image = choice.From(image, path);
        if (RefusesNaN(parameter))
            RefuseNaN(image, path);

        // Each of many files keeps its own spacing, unless one is given.
        if (parameter is null && (!IsOnDemand || arguments.IsGiven(CommonParameters.Spacing)))
        {
            var geometry = GivenSpacing.Apply(arguments, image.Geometry, execution.Slab?.Whole ?? image.Size);
            image = image.Map(channel => channel.WithGeometry(geometry));
        }

        return loaded with
        {
            Image = image,
        };
    }

    private static IOException HoldsNaN(string path, string sentence) =>
        new($"{path}: {Sentence.Continue(sentence)} Give --nan VALUE to replace NaN.");

    /// <summary>
    /// A guide or a mask of one channel goes with whichever channel of the input was chosen. So does an earlier result,
    /// when the channel is meant for the step's other image.
    /// </summary>
    private ChannelChoice? ChoiceFor(int channels, bool isResult, InputParameter? parameter)
    {
        bool isForOther = job.Named<InputParameter>().Any(other => isResult || other.Parameter.TakesChannel);
        bool hasChoice = channels > 1 ? parameter is null || !IsOnDemand : parameter?.TakesChannel ?? !isForOther;
        return arguments.Operation.Input != InputKind.Matrices && hasChoice
            ? arguments.Get(CommonParameters.ChannelFor(arguments.Operation.Input))
            : null;
    }

    private bool RefusesNaN(InputParameter? parameter) =>
        arguments.Operation.Input != InputKind.AsStored && !arguments.Operation.TakesNaN(arguments, parameter);

    private TiledInputs OpenTiles()
    {
        var options = job.ReadOptions(limit);
        var main = Network is null ? Open(Input, null) : null;
        return new(
            main?.WithGeometry(GivenSpacing.Apply(arguments, main.Geometry, main.Size)),
            job.Named<InputParameter>()
                .ToDictionary(named => named.Parameter, named => Open(named.Path, named.Parameter, main))
        );

        LargeImage Open(string path, InputParameter? parameter, LargeImage? input = null)
        {
            RefuseNetwork(path, parameter);
            var image = parameter is null
                ? sources.Tiles!(path, options)
                : Beside(
                    options,
                    fitted => sources.Tiles!(path, fitted),
                    other => input is null || other.Size == input.Size
                );
            bool hasFloats = image.Layout.SampleType == SampleType.Float32;
            if (hasFloats && arguments.TryGet(CommonParameters.NaN, out double value))
                image = image.Map(channel => channel.Map(SampleType.Float32, box => box.ReplaceNaN((float)value)));
            image = ChoiceFor(image.Channels.Count, image.IsResult, parameter)?.From(image, path) ?? image;
            return RefusesNaN(parameter)
                ? image.Map(channel =>
                    channel.Refusing(ImageStatistics.ThrowIfNaN, (sentence, _) => HoldsNaN(path, sentence))
                )
                : image;
        }
    }

    private Network WithGivenSpacing(Network network)
    {
        var geometry = network.Geometry;
        var spacing = GivenSpacing.Apply(arguments, geometry, geometry.Size).Spacing;
        if (spacing == geometry.Spacing)
            return network;
        if (!network.HasCenterlines)
        {
            throw new UsageException(
                $"needs centerlines, and {Input} holds none, as Filum 1.0 wrote none. Measure its mask again.",
                CommonParameters.Spacing
            );
        }

        if (network.Pieces is not null && !Regridding.IsProportional(geometry, spacing))
        {
            note(
                $"{Input}: --spacing stretches it unevenly, but its widths could only be scaled as x is. "
                    + "For true widths, measure its mask with this spacing."
            );
        }

        return network.WithSpacing(spacing);
    }

    private void RefuseNetwork(string path, InputParameter? parameter)
    {
        if (NetworkFile.NamesNetwork(path))
        {
            string taker = parameter is null ? $"'{arguments.Operation.Name}'" : $"--{parameter.Name}";
            throw new IOException($"{path}: this is a network, and {taker} takes an image.");
        }
    }

    private SourceImage Load(string path, InputParameter? parameter)
    {
        RefuseNetwork(path, parameter);
        var options = job.ReadOptions(limit);
        try
        {
            return parameter is null
                ? sources.Image(path, options, execution)
                : Beside(
                    options,
                    fitted => sources.Image(path, fitted, execution),
                    other => Main is null || other.Image.Size == Main.Image.Size
                );
        }
        catch (ImageFileException exception)
            when (exception.Problem == ImageFileProblem.NeedsFrame
                && options.Frame is null
                && arguments.Operation.Input == InputKind.AsStored
            )
        {
            var first = sources.Image(
                path,
                options with
                {
                    Frame = arguments.GetOrChoose(CommonParameters.Frame, () => 0),
                },
                execution
            );
            note(
                $"{path}: This is a time series, and these are the figures of frame 0. Other commands need --frame N, from 0 to {first.Frames - 1}, or --frame each."
            );
            return first;
        }
    }

    private void RefuseNaN(MultichannelImage image, string path)
    {
        try
        {
            foreach (var channel in image.Channels)
                channel.ThrowIfNaN();
        }
        catch (InvalidSampleException exception)
        {
            throw HoldsNaN(path, exception.MessageWithin(execution.Slab));
        }
    }
}
