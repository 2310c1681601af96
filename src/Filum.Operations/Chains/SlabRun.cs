using System.Diagnostics;

namespace Filum.Operations;

/// <summary>Runs a chain on overlapping slabs: first a pass for each value of the whole image that it needs, and then one for the results.</summary>
/// <param name="plan">The chain and its files.</param>
/// <param name="mostLayers">The most own layers of a slab.</param>
internal sealed class SlabRun(SlabPlan plan, int mostLayers)
{
    /// <summary>What a pass that only measures counts for in the progress.</summary>
    private const double SurveyShare = 0.3;

    /// <summary>A slab of fewer bytes is not worth a collection of its own.</summary>
    private const long LeastGarbage = 16 << 20;

    private readonly Survey survey = new();
    private long collectedAt = GC.GetTotalAllocatedBytes();

    private Chain Chain => plan.Chain;

    public int SlabsIn(int layers) => (int)((layers + (long)mostLayers - 1) / mostLayers);

    /// <summary>Computes some layers of the results, and hands them on in order. The chain gets the notes that hold for every slab.</summary>
    public void Compute(int start, int end, SlabTaker take, Execution execution)
    {
        foreach (var (name, reader) in plan.Readers)
            reader.Reserve(plan.WindowLayers(name, mostLayers));
        double passes = (SurveyShare * plan.Surveys) + 1;
        for (int pass = 0; pass < plan.Surveys; pass++)
        {
            EachSlab(0, plan.Layers, execution.Part(SurveyShare * pass / passes, SurveyShare * (pass + 1) / passes), Measure);
            survey.EndPass();
        }

        List<string>? common = null;
        EachSlab(start, end, execution.Part(1 - (1 / passes), 1), (first, last, part) =>
        {
            List<string> notes = [];
            take(first, last - first, ComputeSlab(first, last, part, notes.Add));
            common = [.. (common ?? notes).Intersect(notes)];
        });
        common?.ForEach(Chain.Note);
    }

    private void EachSlab(int start, int end, Execution execution, Action<int, int, Execution> work)
    {
        int count = SlabsIn(end - start);
        for (int i = 0; i < count; i++)
        {
            work(start + (int)((long)(end - start) * i / count), start + (int)((long)(end - start) * (i + 1) / count), execution.Step(i, count));
            Collect();
        }
    }

    private void Measure(int start, int end, Execution execution)
    {
        try
        {
            ComputeSlab(start, end, execution, _ => { });
        }
        catch (SlabMeasuredException)
        {
            return;
        }

        throw new InvalidOperationException("A slab asked for fewer values of the whole image than the trial did.");
    }

    private List<MultichannelImage> ComputeSlab(int start, int end, Execution execution, Action<string> note)
    {
        long started = Stopwatch.GetTimestamp();
        Dictionary<string, SourceImage> held = [];
        Dictionary<string, int> firsts = [];
        foreach (var (name, reader) in plan.Readers)
        {
            var (first, last) = plan.WindowOf(name, start, end);
            (held[name], firsts[name]) = (new(reader.Read(first, last - first), reader.Format.Name, reader.Frames) { Notes = reader.Notes }, first);
        }

        Chain.Times.Read += Stopwatch.GetElapsedTime(started);
        Chain.Done.Clear();
        survey.BeginSlab();
        List<MultichannelImage> results = [];
        Chain.InOrder(Chain.Jobs, held, index =>
        {
            Collect();
            var job = Chain.Jobs[Chain.Current = index] with { Arguments = Chain.Jobs[index].Arguments.Fresh() };
            var (first, last) = plan.WindowOf(index, start, end);
            var outcome = job.Compute(
                (name, _, _) => held[name] with { Image = plan.Input.Cut(held[name].Image, firsts[name], first, last) },
                MemoryLimit.None, execution.Step(index, Chain.Jobs.Count) with { Slab = new(plan.Input.Size, first, (start, end), survey) }, note, Chain.Times);
            foreach (string name in job.Makes)
                firsts[name] = first;
            results.AddRange(Chain.Shown(Chain.Jobs, index, outcome).Select(shown => plan.Input.Cut(shown.Product.Image, first, start, end)));
            Chain.Done.Add((job.Arguments, outcome.Facts));
            return outcome;
        });
        return results;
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
