using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>Turns a mask, or each label of a label image, into a network.</summary>
internal static class MaskMeasurement
{
    /// <inheritdoc cref="Network.Of(Image, NetworkOptions, Execution)"/>
    public static Network Run(Image mask, NetworkOptions options, Execution execution)
    {
        if (mask.Geometry.SpacingRatio > Network.MaxSpacingRatio)
        {
            throw new ArgumentException(
                $"The spacings can be at most {Network.MaxSpacingRatio} times apart.",
                nameof(mask)
            );
        }
        if (options.FieldOfView is { } given && given.Size != mask.Size)
        {
            throw new ArgumentException(
                $"The field of view is {given.Size}, and the mask {mask.Size}.",
                nameof(options)
            );
        }
        var view = options.FieldOfView?.ToGivenMask();
        long inView = mask.Size.Count - (view?.Samples.Count(byte.MinValue) ?? 0);
        if (inView == 0)
            throw new ArgumentException("The field of view is empty.", nameof(options));

        var objects = ObjectsOf(mask, view, options.Labels, execution with { Progress = null })
            .ConvertAll(one => one with { Mask = Filled(one.Mask, options, options.Labels ? mask : null) });
        List<Node> nodes = [];
        List<Branch> branches = [];
        List<Lazy<int[]>> skeletons = [];
        int tangles = 0;
        double flatness = 1;
        foreach (var (index, one) in objects.Index().Where(one => one.Item.Mask.Count > 0))
        {
            var tracing = new Tracing(one.Mask, view, options.Prune, execution.Step(index, objects.Count));
            tracing.AddTo(index, nodes, branches);
            skeletons.Add(tracing.Skeleton);
            tangles += tracing.TangleCount;
            flatness = Math.Max(flatness, tracing.Flatness);
        }

        var network = new Network(mask.Geometry, [.. nodes], [.. branches])
        {
            FieldSize = inView * Metric.Of(mask.Geometry).SampleSize,
            Coverage = (double)objects.Sum(one => one.Mask.Count) / inView,
            Source = new(objects, skeletons, tangles) { Flatness = flatness },
        };
        return options.Prune == 0 ? network : SpurRemoval.WithoutStubs(network);
    }

    private static List<MaskObject> ObjectsOf(Image image, Image<byte>? view, bool areLabels, Execution execution)
    {
        var grounded = areLabels ? image : image.Grounded();
        var set = grounded as Image<byte> ?? grounded.ToMask();
        var runs = RunMask.Of(view is null ? set : Within(set, view), execution);
        return areLabels ? ByLabel(image, runs) : [new(runs, null)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Image<byte> Within(Image<byte> mask, Image<byte> view)
    {
        var within = Image.Uninitialized<byte>(mask.Geometry);
        Span<byte> both = within.Samples;
        Span<byte> set = mask.Samples;
        Span<byte> seen = view.Samples;
        for (int i = 0; i < both.Length; i++)
            both[i] = (byte)(set[i] & seen[i]);
        return within;
    }

    private static List<MaskObject> ByLabel(Image labels, RunMask all)
    {
        SortedDictionary<double, List<MaskRun>> runsOf = [];
        double[] values = new double[labels.Width];
        foreach (var run in all.Runs)
        {
            int row = ((run.Z * labels.Height) + run.Y) * labels.Width;
            Rows.ToDouble(labels, row + run.Start, values.AsSpan(run.Start..run.End));
            for (int start = run.Start, end; start < run.End; start = end)
            {
                for (end = start + 1; end < run.End && values[end] == values[start]; )
                    end++;
                runsOf.TryAdd(values[start], []);
                runsOf[values[start]].Add(run with { Start = start, End = end });
            }
        }

        return [.. runsOf.Select(label => new MaskObject(new(all.Geometry, [.. label.Value]), label.Key))];
    }

    /// <summary>What is filled takes no sample of another label.</summary>
    private static RunMask Filled(RunMask mask, NetworkOptions options, Image? labels)
    {
        var filled = options.FillHoles > 0 ? mask.With(new Holes(mask).UpTo(options.FillHoles)) : mask;
        filled = options.FillLumens ? Lumens.Fill(filled) : filled;
        return labels is null || filled.Count == mask.Count ? filled : mask.With([.. Unlabeled(filled, labels)]);
    }

    private static IEnumerable<MaskRun> Unlabeled(RunMask mask, Image labels)
    {
        double[] values = new double[labels.Width];
        foreach (var run in mask.Runs)
        {
            int row = ((run.Z * labels.Height) + run.Y) * labels.Width;
            Rows.ToDouble(labels, row + run.Start, values.AsSpan(run.Start..run.End));
            foreach (int x in Enumerable.Range(run.Start, run.Length).Where(x => values[x] == 0))
            {
                yield return run with
                {
                    Start = x,
                    End = x + 1,
                };
            }
        }
    }
}
