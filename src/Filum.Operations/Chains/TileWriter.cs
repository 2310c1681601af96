using System.Diagnostics;
using Filum.IO;
using Filum.IO.Tiles;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Operations.Chains;

/// <summary>
/// Hands the results of a <see cref="TileRun"/>'s current job to their files, the watcher and the later jobs. A large
/// image is read once for all of those.
/// </summary>
/// <param name="chain">The chain.</param>
/// <param name="outputs">Null where results are only kept for later jobs.</param>
/// <param name="values">Where they are kept.</param>
/// <param name="noteLoss">Is told what a file's format loses.</param>
internal sealed class TileWriter(Chain chain, JobOutputs? outputs, TileValues values, Action<string> noteLoss)
{
    /// <summary>The names that the jobs after the current one read.</summary>
    public HashSet<string> LaterReads => [.. chain.Jobs.Skip(chain.Current + 1).SelectMany(job => job.Reads)];

    private Job Job => chain.Jobs[chain.Current];

    private IChainWatcher? Watcher => outputs is null ? null : chain.Watcher;

    /// <summary>Those of the current job's results that later jobs read.</summary>
    private string[] KeptNames => [.. Job.Makes.Where(LaterReads.Contains)];

    public void ShowInput(LargeImage input, Execution execution) =>
        Watcher?.SeeInput(input, execution with { Progress = null });

    /// <summary>The images of a filter's outcome: those that are shown, and then those that are kept.</summary>
    public IEnumerable<(Target? Target, ImageProduct Product)> ImagesOf(Outcome outcome)
    {
        var results = Job.ResultsOf(outcome).ToDictionary();
        return Chain
            .Shown(chain.Jobs, chain.Current, outcome)
            .Concat(KeptNames.Select(name => ((Target?)null, (ImageProduct)results[name])));
    }

    /// <summary>Takes the slabs of those.</summary>
    public SlabTaker TakerOf(IReadOnlyList<SlabResult> results, Execution execution)
    {
        outputs?.RefuseToReplace(chain.FilesRead);
        var quiet = execution with { Progress = null };
        string[] names = KeptNames;
        int shown = results.Count - names.Length;
        var kept = names.Zip(results.Skip(shown), (name, result) => values.Begin(name, result.Layout)).ToList();
        return (_, _, images) =>
        {
            long started = Stopwatch.GetTimestamp();
            foreach (var (result, image) in results.Take(shown).Zip(images))
            {
                if (result.Target is { } target)
                    outputs?.Add(target, result.Layout, image, quiet, noteLoss);
                Watcher?.SeeResult(chain.Current, result.Target, result.Layout, image);
            }

            foreach (var (bricks, image) in kept.Zip(images.Skip(shown)))
                bricks.Append(image, quiet);
            chain.Times.Write += Stopwatch.GetElapsedTime(started);
        };
    }

    public void Write(Outcome outcome, Execution execution)
    {
        long started = Stopwatch.GetTimestamp();
        outputs?.RefuseToReplace(chain.FilesRead);
        var unkept = Job.ResultsOf(outcome).Where(result => KeptNames.Contains(result.Name)).ToList();
        List<Target?> targets = outputs is null ? [] : [.. Target.Of(Job)];
        if (Watcher is not null && Chain.ShowsUnsaved(chain.Jobs, chain.Current))
            targets.Insert(0, null);
        foreach (var (index, target) in targets.Index())
        {
            var product = target?.ProductIn(outcome) ?? outcome.Main;
            var part = execution.Step(index, targets.Count);
            if (product is TiledProduct large && (target is null || ImageFormat.ForOutput(target.Path).WritesSlabs))
            {
                string? name = unkept.Find(result => ReferenceEquals(result.Product, large)).Name;
                unkept.RemoveAll(result => result.Name == name);
                WriteSlabs(large, target, name, part);
            }
            else if (product is not null)
            {
                WriteWhole(product is TiledProduct small ? small.Whole(part) : product, target, part);
            }
        }

        foreach (var (name, product) in unkept)
            Keep(name, product, execution with { Progress = null });
        chain.Times.Write += Stopwatch.GetElapsedTime(started);
    }

    private void WriteSlabs(TiledProduct product, Target? target, string? keptName, Execution execution)
    {
        var image = product.Image;
        if (target is not null && chain.Keeper?.BegunStore(chain, target, product) is { } store)
            outputs!.Begun[target.Path] = store;
        var kept = keptName is null ? null : values.Begin(keptName, image.Layout, image.SetSamples);
        var quiet = execution with { Progress = null };
        EachSlab(image, execution, slab =>
        {
            if (target is not null)
                outputs!.Add(target, image.Layout, slab, quiet, noteLoss);
            Watcher?.SeeResult(chain.Current, target, image.Layout, slab, image.SetSamples);
            kept?.Append(slab, quiet);
        });
    }

    private void WriteWhole(Product product, Target? target, Execution execution)
    {
        if (target is not null)
            outputs!.Add([(target, product)], chain.LabelOf(Job), execution, noteLoss);
        if (Chain.ImageIn(target, product) is var (file, shown))
            Watcher?.SeeResult(chain.Current, file, ImageLayout.Of(shown.Image), shown.Image);
    }

    private void Keep(string name, Product product, Execution execution)
    {
        if (product is TiledProduct { Image: var large })
        {
            var bricks = values.Begin(name, large.Layout, large.SetSamples);
            EachSlab(large, execution, slab => bricks.Append(slab, execution));
        }
        else if (product is ImageProduct { Image: var whole })
        {
            values.Begin(name, ImageLayout.Of(whole)).Append(whole, execution);
        }
        else
        {
            values.Tables[name] = (TableProduct)product;
        }
    }

    private void EachSlab(LargeImage image, Execution execution, Action<MultichannelImage> take)
    {
        int layers = image.Layout.Layers;
        int most = TileBudget.LayersOf(image.Layout);
        using var reader = SlabReader.Of(Job.Input ?? "", image, execution);
        for (int start = 0; start < layers; start += most)
        {
            execution.Report((double)start / layers);
            take(reader.Read(start, Math.Min(most, layers - start)));
        }

        chain.Slabs = Math.Max(chain.Slabs, ParallelLoop.Blocks(layers, most));
    }
}
