using Filum.IO;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// What can be known of a <see cref="Chain"/> from its files' headers: whether it can run in slabs, and how far those
/// must overlap. The types of its results come from a trial on a few samples.
/// </summary>
internal sealed class SlabPlan : IDisposable
{
    private readonly Dictionary<string, SlabReader> readers = [];
    private readonly Dictionary<string, ImageLayout> layouts = [];
    private readonly List<SlabJob> slabJobs = [];
    private readonly List<SlabResult> results = [];
    private readonly Dictionary<string, Reach> margins = [];

    private SlabPlan(Chain chain) => Chain = chain;

    public Chain Chain { get; }

    /// <summary>Why the chain cannot run in slabs, as a sentence; null if it can.</summary>
    public string? WhyNot { get; private set; }

    public string InputName => Jobs[0].Input ?? "";

    public ImageLayout Input => layouts[InputName];

    /// <summary>Whether the input can be read in slabs, and is open.</summary>
    public bool HasInput => readers.ContainsKey(InputName);

    /// <summary>Those that are known so far, each with its file's name in front.</summary>
    public IEnumerable<string> NotesOfFiles =>
        readers.SelectMany(file => file.Value.Notes.Select(text => $"{file.Key}: {text}"));

    public int Layers => Input.Layers;

    /// <summary>Slabs start at rows that are multiples of this.</summary>
    public int Period { get; private set; } = 1;

    /// <summary>How many values of the whole image are needed, each of which takes a pass.</summary>
    public int Surveys { get; private set; }

    /// <summary>The images that a run gives for each slab.</summary>
    public IReadOnlyList<SlabResult> Results => results;

    public IReadOnlyDictionary<string, SlabReader> Readers => readers;

    /// <summary>The jobs, up to the first that cannot run in slabs.</summary>
    public IReadOnlyList<SlabJob> SlabJobs => slabJobs;

    /// <summary>Those of the files and of the results, by name.</summary>
    public IReadOnlyDictionary<string, ImageLayout> Layouts => layouts;

    /// <summary>How far around a slab's own part each of them must be right.</summary>
    public IReadOnlyDictionary<string, Reach> Margins => margins;

    public IEnumerable<string> Files => readers.Values.SelectMany(reader => reader.Files);

    private IReadOnlyList<Job> Jobs => Chain.Jobs;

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

    public static string NotWrittenInSlabs(ImageFormat format) =>
        $"{format.Name} is not written in slabs; .tif, .nii.gz, .npy and .ome.zarr are.";

    /// <summary>Hands the input's reader over to the caller, who is to dispose of it.</summary>
    public SlabReader ReleaseInput() =>
        readers.Remove(InputName, out var reader) ? reader : throw new InvalidOperationException("No input is open.");

    /// <summary>A window with a margin.</summary>
    public Window Around(Window own, Reach margin) => own.Grown(margin.Rows, margin.Slices, Period, Input.Size);

    /// <summary>The most rows and slices that a window with a margin can have, wherever it lies.</summary>
    public Window Largest(Window own, Reach margin) =>
        new(
            0,
            (int)Math.Min(Input.Size.Height, own.Rows + (2 * margin.Rows) + Period - 1),
            0,
            (int)Math.Min(Input.Size.Depth, own.Slices + (2 * margin.Slices))
        );

    /// <summary>Reads a window of whole layers of a file.</summary>
    public MultichannelImage Read(string name, Window layers) =>
        Input.Size.IsVolume
            ? readers[name].Read(layers.Front, layers.Slices)
            : readers[name].Read(layers.Top, layers.Rows);

    /// <summary>Some layers of the chain's input, which are at hand if they have just been filtered.</summary>
    public MultichannelImage ReadInput(int start, int count, bool isAtHand)
    {
        Window own = Window.OfLayers(Input.Size, start, start + count);
        Window held = isAtHand ? Around(own, margins[InputName]) : own;
        return Read(InputName, held).Cut(held, own);
    }

    public void Dispose()
    {
        foreach (var reader in readers.Values)
            reader.Dispose();
        readers.Clear();
    }

    /// <summary>
    /// Goes through the jobs as far as they can run in slabs, and gives the reason if that is not to the end.
    /// </summary>
    private string? Try(Execution execution)
    {
        var survey = new Survey(isTrial: true);
        string? unwritable = null;
        foreach (var (index, given) in Jobs.Index())
        {
            var job = given with { Arguments = given.Arguments.Fresh() };
            Chain.Current = index;
            string whole =
                $"'{job.Arguments.Operation.Name}'{(job.Arguments.Texts.Count > 0 ? ", with these options," : "")} takes the whole image at once, so it cannot work in slabs.";
            if (
                job.Arguments.Operation.Input is InputKind.FileOrFolder or InputKind.Table
                || job.Reads.Any(NetworkFile.NamesNetwork)
            )
            {
                return whole;
            }
            var reasons = job.Reads.Select(name => job.Explained(() => Open(name, job, execution)));
            if (reasons.FirstOrDefault(why => why is not null) is { } unread)
                return unread;

            var trial = execution with
            {
                Slab = new(Input.Size, Window.All(Input.Trial().Size), Window.All(Input.Trial().Size), survey),
            };
            var context = job.Prepare(new(Sample), MemoryLimit.None, trial, _ => { });
            var geometry = context.Input.Geometry with { Size = Input.Size };
            var reach = job.Arguments.Operation.ReachOf(job.Arguments, geometry);
            bool takesAll = reach is null || context.Input.Matrices is not null;
            slabJobs.Add(
                new(job, context with { Execution = execution }, reach ?? Reach.Pointwise) { TakesAll = takesAll }
            );
            if (reach is null || takesAll)
                return whole;

            Period *= reach.Period / (int)System.Numerics.BigInteger.GreatestCommonDivisor(Period, reach.Period);
            var outcome = job.Compute(new(Sample), MemoryLimit.None, trial, _ => { });
            foreach (var (name, product) in job.ResultsOf(outcome))
                layouts[name] = LayoutOf((ImageProduct)product);
            foreach (var (target, product) in Chain.Picks(index, outcome))
            {
                results.Add(new(index, target, LayoutOf(product)));
                if (target is not null && ImageFormat.ForOutput(target.Path) is { WritesSlabs: false } format)
                    unwritable ??= NotWrittenInSlabs(format);
            }

            ImageLayout LayoutOf(ImageProduct product) =>
                ImageLayout.Of(product.Image) with
                {
                    Geometry = product.Image.Geometry with { Size = geometry.Size },
                };
        }

        Surveys = survey.Asked;
        return unwritable;

        SourceImage Sample(string name, ReadOptions options, Execution _) =>
            new(layouts[name].Trial().Zeros(), SourceImage.Memory);
    }

    private string? Open(string name, Job job, Execution execution)
    {
        if (layouts.ContainsKey(name))
        {
            return
                readers.ContainsKey(name)
                && job.ReadOptions(MemoryLimit.None)
                    != Jobs.First(first => first.Reads.Contains(name)).ReadOptions(MemoryLimit.None)
                ? "Steps that read different frames of a file cannot work in slabs."
                : null;
        }
        var options = job.ReadOptions(MemoryLimit.None);
        string? whyNot = null;
        SlabReader? reader;
        try
        {
            reader =
                name == InputName
                    ? OpenAs(options)
                    : JobInputs.Beside(options, OpenAs, other => other is null || other.Layout.Size == Input.Size);
        }
        catch (ImageFileException exception)
            when (exception.Problem == ImageFileProblem.NeedsFrame
                && options.Frame is null
                && job.Arguments.Operation.Input == InputKind.AsStored
            )
        {
            return "A time series needs --frame.";
        }

        if (reader is null)
            return $"{char.ToUpperInvariant(whyNot![0])}{whyNot[1..].TrimEnd('.')}.";
        readers[name] = reader;
        layouts[name] = reader.Layout;
        return reader.Layout.Size == Input.Size
            ? null
            : throw new IOException(
                $"{name}: it is {reader.Layout.Size}, but it must have the input's size, {Input.Size}."
            );

        SlabReader? OpenAs(ReadOptions fitted) =>
            Chain.OpenResult?.Invoke(name) ?? SlabReader.Open(name, fitted, execution, out whyNot);
    }

    /// <summary>
    /// From the last job to the first: each must be right as far as those that take its results look. A margin of one
    /// keeps a slab of a volume a volume.
    /// </summary>
    private void FindMargins()
    {
        foreach (var slabJob in Enumerable.Reverse(slabJobs))
        {
            var after = slabJob
                .Job.Makes.Select(name => margins.GetValueOrDefault(name, Reach.Pointwise))
                .Aggregate(Reach.Pointwise, Wider);
            slabJob.Margin = Wider(
                new(1, 1),
                new(slabJob.Reach.Rows + after.Rows, slabJob.Reach.Slices + after.Slices)
            );
            foreach (string name in slabJob.Job.Reads)
                margins[name] = Wider(slabJob.Margin, margins.GetValueOrDefault(name, Reach.Pointwise));
        }

        static Reach Wider(Reach a, Reach b) => new(Math.Max(a.Rows, b.Rows), Math.Max(a.Slices, b.Slices));
    }
}

/// <summary>A job of a <see cref="SlabPlan"/>.</summary>
/// <param name="Job">The job.</param>
/// <param name="Trial">Its inputs, as they are in the trial.</param>
/// <param name="Reach">Its own.</param>
internal sealed record SlabJob(Job Job, OperationContext Trial, Reach Reach)
{
    /// <summary>Whether it cannot run in slabs.</summary>
    public bool TakesAll { get; init; }

    /// <summary>How far around a slab's own part it must be run.</summary>
    public Reach Margin { get; set; } = Reach;
}

/// <summary>An image that a run in slabs gives.</summary>
/// <param name="Job">The job that makes it, counted from 0.</param>
/// <param name="Target">Its file, if it is written.</param>
/// <param name="Layout">That of the whole image.</param>
internal sealed record SlabResult(int Job, Target? Target, ImageLayout Layout);
