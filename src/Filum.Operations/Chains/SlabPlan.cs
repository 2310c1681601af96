using Filum.IO;

namespace Filum.Operations;

/// <summary>
/// What can be known of a <see cref="Chain"/> from its files' headers: whether it can run in slabs, how far those must
/// overlap, and how much memory it takes. The types of its results come from a trial on a few samples.
/// </summary>
internal sealed class SlabPlan : IDisposable
{
    private readonly Dictionary<string, SlabReader> readers = [];
    private readonly Dictionary<string, ImageLayout> layouts = [];
    private readonly List<Stage> stages = [];
    private readonly List<SlabResult> results = [];
    private readonly Dictionary<string, double> margins = [];

    private SlabPlan(Chain chain) => Chain = chain;

    public Chain Chain { get; }

    /// <summary>Why the chain cannot run in slabs, as a sentence; null if it can.</summary>
    public string? WhyNot { get; private set; }

    public ImageLayout Input => layouts[InputName];

    public int Layers => Input.Layers;

    /// <summary>Slabs start at multiples of this.</summary>
    public int Period { get; private set; } = 1;

    /// <summary>How many values of the whole image are needed, each of which takes a pass.</summary>
    public int Surveys { get; private set; }

    /// <summary>The images that a run gives for each slab.</summary>
    public IReadOnlyList<SlabResult> Results => results;

    public IReadOnlyDictionary<string, SlabReader> Readers => readers;

    public IEnumerable<string> Files => readers.Values.SelectMany(reader => reader.Files);

    private IReadOnlyList<Job> Jobs => Chain.Jobs;

    private string InputName => Jobs[0].Input ?? "";

    /// <summary>Opens the chain's files.</summary>
    /// <exception cref="IOException">One cannot be used.</exception>
    /// <exception cref="UsageException">An option does not suit them.</exception>
    public static SlabPlan Of(Chain chain, Execution execution)
    {
        var plan = new SlabPlan(chain);
        try
        {
            plan.WhyNot = plan.Try(execution);
            plan.FindMargins();
            chain.Current = 0;
            return plan;
        }
        catch
        {
            plan.Dispose();
            throw;
        }
    }

    /// <summary>The layers of a file that a slab's own layers need.</summary>
    public (int Start, int End) WindowOf(string name, int start, int end) => Widened(start, end, margins[name]);

    /// <summary>The layers that a job must be run on for a slab's own layers to come out right.</summary>
    public (int Start, int End) WindowOf(int job, int start, int end) => Widened(start, end, stages[job].Margin);

    /// <summary>The most layers that a window can have.</summary>
    public int WindowLayers(string name, int own) => WindowLayers(margins[name], own);

    /// <summary>Some layers of the chain's input, which are at hand if they have just been filtered.</summary>
    public MultichannelImage ReadInput(int start, int count, bool isAtHand)
    {
        var (first, end) = isAtHand ? WindowOf(InputName, start, start + count) : (start, start + count);
        return Input.Cut(readers[InputName].Read(first, end - first), first, start, start + count);
    }

    /// <summary>The own layers that a slab can have, or null where the image is better held whole.</summary>
    /// <exception cref="ImageFileException">The work fits in neither way.</exception>
    public int? LayersWithin(MemoryLimit limit)
    {
        if (stages.Count == 0)
            return null;
        var room = limit.Bytes is null ? limit with { Bytes = MemoryLimit.OfMachine } : limit;
        var (bytes, worst) = BytesFor(Layers, whole: true);
        bool isTooLong = Input.Size.Count > ImageSize.MaxCount;
        if (room.Allows(bytes) && !isTooLong)
            return null;
        if (WhyNot is null && !limit.IsShare)
            return SlabLayers(limit);

        // An estimate alone refuses nothing where no limit was set.
        Chain.Current = worst;
        return limit.Bytes is null && !isTooLong ? null
            : room.Allows(bytes) ? throw new ImageFileException(InputName, $"Its size of {Input.Size} is past the limit of {ImageSize.MaxCount} samples that are held at once. {WhyNot}", ImageFileProblem.OverMemoryLimit)
            : throw limit.Refusal(Jobs[worst] with { Input = InputName }, bytes, WhyNot ?? "");
    }

    /// <summary>The most own layers that a slab can have.</summary>
    /// <exception cref="ImageFileException">Not even one fits.</exception>
    public int SlabLayers(MemoryLimit limit)
    {
        var room = limit.Bytes is null ? limit with { Bytes = MemoryLimit.OfMachine } : limit;
        int fits = 0, tooMany = Layers + 1;
        while (tooMany - fits > 1)
        {
            int middle = fits + ((tooMany - fits) / 2);
            bool isHeld = (double)WindowLayers(margins.Values.Max(), middle) / Layers * Input.Size.Count <= ImageSize.MaxCount;
            (fits, tooMany) = isHeld && room.Allows(BytesFor(middle, whole: false).Bytes) ? (middle, tooMany) : (fits, middle);
        }

        if (fits > 0)
            return fits;
        (double bytes, Chain.Current) = BytesFor(1, whole: false);
        string thinnest = $"{WindowLayers(margins.Values.Max(), 1)} {(Input.Size.IsVolume ? "slices" : "rows")}";
        throw room.Allows(bytes)
            ? new ImageFileException(InputName, $"Its thinnest slab, of {thinnest}, is past the limit of {ImageSize.MaxCount} samples that are held at once. Choose options that reach less far.", ImageFileProblem.OverMemoryLimit)
            : limit.Refusal(Jobs[Chain.Current] with { Input = InputName }, bytes, $"That is for the thinnest slab, of {thinnest}; options that reach less far need fewer.");
    }

    public void Dispose()
    {
        foreach (var reader in readers.Values)
            reader.Dispose();
        readers.Clear();
    }

    private int WindowLayers(double margin, int own) => (int)Math.Min(Layers, own + (2 * margin) + Period - 1);

    private (int Start, int End) Widened(int start, int end, double margin) => ((int)Math.Max(0, start - margin) / Period * Period, (int)Math.Min(Layers, end + margin));

    /// <summary>Goes through the jobs as far as they can run in slabs, and gives the reason if that is not to the end.</summary>
    private string? Try(Execution execution)
    {
        var survey = new Survey(isTrial: true);
        string? unwritable = null;
        foreach (var (index, given) in Jobs.Index())
        {
            var job = given with { Arguments = given.Arguments.Fresh() };
            Chain.Current = index;
            string whole = $"'{job.Arguments.Operation.Name}'{(job.Arguments.Texts.Count > 0 ? ", with these options," : "")} takes the whole image at once, so it cannot work in slabs.";
            if (job.Arguments.Operation.Input is InputKind.FileOrFolder or InputKind.Table)
                return whole;
            if (job.Reads.Select(name => job.Explained(() => Open(name, job, execution))).FirstOrDefault(why => why is not null) is { } unread)
                return unread;

            var trial = execution with { Slab = new(Input.Size, 0, (0, Input.Trial().Layers), survey) };
            var context = job.Prepare(Sample, MemoryLimit.None, trial, _ => { });
            var geometry = context.Input.Geometry with { Size = Input.Size };
            var reach = job.Arguments.Operation.ReachOf(job.Arguments, geometry);
            stages.Add(new(job, context with { Execution = execution }, reach?.Layers ?? 0));
            if (reach is null || context.Input.Matrices is not null)
                return whole;

            Period *= reach.Period / (int)System.Numerics.BigInteger.GreatestCommonDivisor(Period, reach.Period);
            var outcome = job.Compute(Sample, MemoryLimit.None, trial, _ => { });
            foreach (var (name, product) in job.ResultsOf(outcome))
                layouts[name] = LayoutOf(product);
            foreach (var (target, product) in Chain.Shown(Jobs, index, outcome))
            {
                results.Add(new(index, target, LayoutOf(product)));
                if (target is not null && ImageFormat.ForOutput(target.Path) is { WritesSlabs: false } format)
                    unwritable ??= $"{format.Name} is not written in slabs; .tif, .nii.gz and .npy are.";
            }

            ImageLayout LayoutOf(ImageProduct product) => ImageLayout.Of(product.Image) with { Geometry = product.Image.Geometry with { Size = geometry.Size } };
        }

        Surveys = survey.Asked;
        return unwritable;

        SourceImage Sample(string name, ReadOptions options, Execution _) => new(layouts[name].Trial().Zeros(), "memory");
    }

    private string? Open(string name, Job job, Execution execution)
    {
        if (layouts.ContainsKey(name))
            return readers.ContainsKey(name) && job.ReadOptions(MemoryLimit.None) != Jobs.First(first => first.Reads.Contains(name)).ReadOptions(MemoryLimit.None) ? "Steps that read different frames of a file cannot work in slabs." : null;
        SlabReader? reader;
        string? whyNot;
        try
        {
            reader = SlabReader.Open(name, job.ReadOptions(MemoryLimit.None), execution, out whyNot);
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.NeedsFrame && (name != InputName || job.Arguments.Operation.Input == InputKind.AsStored))
        {
            // One still image may go with every frame of the input, and a series is described by its first frame.
            reader = SlabReader.Open(name, job.ReadOptions(MemoryLimit.None) with { Frame = 0 }, execution, out whyNot);
            if (reader?.Frames > 1)
            {
                reader.Dispose();
                return "A time series needs --frame.";
            }
        }

        if (reader is null)
            return $"{char.ToUpperInvariant(whyNot![0])}{whyNot[1..].TrimEnd('.')}.";
        (readers[name], layouts[name]) = (reader, reader.Layout);
        return reader.Layout.Size == Input.Size
            ? null
            : throw new IOException($"{name}: it is {reader.Layout.Size}, but it must have the input's size, {Input.Size}.");
    }

    /// <summary>From the last job to the first: each must be right as far as those that take its results look. A margin of one keeps a slab of a volume a volume.</summary>
    private void FindMargins()
    {
        foreach (var stage in Enumerable.Reverse(stages))
        {
            stage.Margin = Math.Max(1, stage.Reach + stage.Job.Makes.Select(name => margins.GetValueOrDefault(name)).DefaultIfEmpty().Max());
            foreach (string name in stage.Job.Reads)
                margins[name] = Math.Max(stage.Margin, margins.GetValueOrDefault(name));
        }
    }

    /// <summary>About the most memory that a slab takes, or the whole image, and the job that takes it.</summary>
    private (double Bytes, int Job) BytesFor(int own, bool whole)
    {
        double Held(string name) => (double)layouts[name].LayerBytes * WindowLayers(margins[name], own);
        double fixedBytes = whole ? 0 : readers.Sum(file => Held(file.Key) + file.Value.ScratchBytes);
        return stages.Select((stage, index) =>
        {
            var needed = stages.Skip(index).SelectMany(later => later.Job.Reads).Distinct();
            double images = needed.Intersect(stages.Take(index).SelectMany(earlier => earlier.Job.Makes).Concat(whole ? stages.Take(index + 1).SelectMany(earlier => earlier.Job.Reads) : [])).Sum(Held);
            double waiting = whole ? 0 : results.Where(result => result.Job < index).Sum(result => (double)result.Layout.LayerBytes * WindowLayers(stages[result.Job].Margin, own));
            return (Bytes: fixedBytes + images + waiting + stage.WorkingBytes(layouts[stage.Job.Input ?? ""], WindowLayers(stage.Margin, own)), index);
        }).MaxBy(stage => stage.Bytes);
    }

    /// <summary>A job, with its inputs as they are in the trial.</summary>
    private sealed record Stage(Job Job, OperationContext Trial, double Reach)
    {
        public double Margin { get; set; }

        public double WorkingBytes(ImageLayout input, int layers)
        {
            int held = (int)Math.Clamp(ImageSize.MaxCount / 2 / input.LayerSamples, 2, layers + 1L);
            var geometry = Trial.Input.Geometry with { Size = input.GeometryOf(0, Math.Min(held, layers)).Size };
            var source = new SourceImage(Trial.Input.Map(channel => channel.Hollow(geometry)), "memory");
            bool isCopied = (input.IsColor && Trial.Input.Channels.Count == 1) || Job.Arguments.IsGiven(CommonParameters.NaN);
            return (Job.Arguments.Operation.WorkingBytes(Trial with { Source = source }) + (isCopied ? source.Bytes : 0)) * layers / Math.Min(held, layers);
        }
    }
}

/// <summary>An image that a run in slabs gives.</summary>
/// <param name="Job">The job that makes it, counted from 0.</param>
/// <param name="Target">Its file, if it is written.</param>
/// <param name="Layout">That of the whole image.</param>
internal sealed record SlabResult(int Job, Target? Target, ImageLayout Layout);
