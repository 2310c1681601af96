using System.Diagnostics;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// Runs a chain on overlapping slabs: first a pass for each value of the whole image that it needs, and then one for
/// the results.
/// </summary>
internal sealed class SlabRun(SlabPlan plan, SlabShape shape)
{
    /// <summary>What a pass that only measures counts for in the progress.</summary>
    private const double SurveyShare = 0.3;

    /// <summary>Fewer bytes are not worth a collection of their own.</summary>
    private const long LeastGarbage = 16 << 20;

    private readonly Survey survey = new();
    private readonly Dictionary<string, (SourceImage Source, Window Held)> files = [];
    private long collectedAt = GC.GetTotalAllocatedBytes();

    /// <summary>The notes that every slab so far has given.</summary>
    private List<string>? common;

    /// <summary>Where the bands of a slab's results are joined.</summary>
    private MultichannelImage[]? joined;

    private Chain Chain => plan.Chain;

    private ImageSize Size => plan.Input.Size;

    public int SlabsIn(int layers) => ParallelLoop.Blocks(layers, shape.Layers);

    /// <summary>
    /// Computes some layers of the results, and hands them on in order. The chain gets the notes that hold for every
    /// slab.
    /// </summary>
    public void Compute(int start, int end, SlabTaker take, Execution execution)
    {
        foreach (var (name, reader) in plan.Readers)
        {
            var most = plan.Largest(Window.OfLayers(Size, 0, shape.Layers), plan.Margins[name]);
            reader.Reserve(Size.IsVolume ? most.Slices : most.Rows);
        }
        double passes = (SurveyShare * plan.Surveys) + 1;
        for (int pass = 0; pass < plan.Surveys; pass++)
        {
            EachSlab(
                0,
                plan.Layers,
                execution.Part(SurveyShare * pass / passes, SurveyShare * (pass + 1) / passes),
                (_, _, own, part) => EachBand(own, part, Measure)
            );
            survey.EndPass();
        }

        EachSlab(start, end, execution.Part(1 - (1 / passes), 1), (first, count, own, part) =>
            take(first, count, ResultsOf(own, part))
        );
        common?.ForEach(Chain.Note);
    }

    private static int Share(int total, int part, int parts) => (int)((long)total * part / parts);

    private void EachSlab(int start, int end, Execution execution, Action<int, int, Window, Execution> work)
    {
        for (int i = 0, count = SlabsIn(end - start); i < count; i++)
        {
            long started = Stopwatch.GetTimestamp();
            int first = start + Share(end - start, i, count);
            int last = start + Share(end - start, i + 1, count);
            var own = Window.OfLayers(Size, first, last);
            foreach (var (name, reader) in plan.Readers)
            {
                var held = plan.Around(own, plan.Margins[name]);
                var image = plan.Read(name, held);
                var geometry = reader.Layout.Geometry with { Size = image.Size };
                var placed = image.Map(channel => channel.WithGeometry(geometry));
                files[name] = (
                    new(placed, reader.Format?.Name ?? SourceImage.Memory, reader.Frames) { Notes = reader.Notes },
                    held
                );
            }

            Chain.Times.Read += Stopwatch.GetElapsedTime(started);
            work(first, last - first, own, execution.Step(i, count));
        }
    }

    private void EachBand(Window own, Execution execution, Action<Window, Execution> work)
    {
        for (int band = 0; band < shape.Bands; band++)
        {
            work(
                own with
                {
                    Top = own.Top + Share(own.Rows, band, shape.Bands),
                    Bottom = own.Top + Share(own.Rows, band + 1, shape.Bands),
                },
                execution.Step(band, shape.Bands)
            );
        }
    }

    private void Measure(Window own, Execution execution)
    {
        try
        {
            RunJobs(own, execution, _ => { }, (_, _, _) => { });
        }
        catch (SlabMeasuredException)
        {
            return;
        }

        throw new InvalidOperationException("A slab asked for fewer values of the whole image than the trial did.");
    }

    private MultichannelImage[] ResultsOf(Window own, Execution execution)
    {
        var results = new MultichannelImage[plan.Results.Count];
        var room = own with { Back = own.Front + shape.Layers };
        joined ??=
            shape.Bands == 1
                ? null
                :
                [
                    .. plan.Results.Select(result =>
                        (result.Layout with { Geometry = result.Layout.GeometryOf(0, shape.Layers) }).Zeros()
                    ),
                ];
        EachBand(own, execution, (band, part) =>
        {
            List<string> notes = [];
            RunJobs(band, part, notes.Add, (index, image, held) =>
            {
                if (joined is not null)
                    image.CopyTo(held, joined[index], room, band);
                results[index] = joined is null ? image.Cut(held, own) : joined[index].Cut(room, own);
            });
            common = [.. (common ?? notes).Intersect(notes)];
        });
        return results;
    }

    /// <summary>
    /// Runs each job on as much around a window as it needs, and shows each of the plan's results with the window that
    /// it holds.
    /// </summary>
    private void RunJobs(
        Window own,
        Execution execution,
        Action<string> note,
        Action<int, MultichannelImage, Window> show
    )
    {
        var images = files.ToDictionary(file => file.Key, file => file.Value.Source);
        var windows = files.ToDictionary(file => file.Key, file => file.Value.Held);
        int shown = 0;
        Chain.Done.Clear();
        survey.BeginSlab();
        Chain.InOrder(Chain.Jobs, new() { Images = images }, index =>
        {
            Collect();
            Chain.Current = index;
            var job = Chain.Jobs[index] with { Arguments = Chain.Jobs[index].Arguments.Fresh() };
            var held = plan.Around(own, plan.SlabJobs[index].Margin);
            var sources = new JobSources(
                (name, _, _) => images[name] with { Image = images[name].Image.Cut(windows[name], held) }
            );
            var part = execution.Step(index, Chain.Jobs.Count) with { Slab = new(Size, held, own, survey) };
            var outcome = job.Compute(sources, MemoryLimit.None, part, note, Chain.Times);
            foreach (string name in job.Makes)
                windows[name] = held;
            foreach (var (_, product) in Chain.Picks(index, outcome))
                show(shown++, product.Image, held);
            Chain.Done.Add((job.Arguments, outcome.Facts));
            return outcome;
        });
    }

    /// <summary>The collector would let several slabs of garbage pile up first.</summary>
    private void Collect()
    {
        if (GC.GetTotalAllocatedBytes() - collectedAt < LeastGarbage)
            return;
        GC.Collect();
        collectedAt = GC.GetTotalAllocatedBytes();
    }
}
