using Filum.IO;
using Filum.Segmentation;
using Filum.Trees;

namespace Filum.Benchmarks;

/// <summary>Building the trees of the negated photograph, and the vessel method's scores on DRIVE.</summary>
internal static class TreeSuite
{
    private const int Area = 200;

    public static void Run(Bench bench)
    {
        var bytes = bench.FundusCrop.ConvertTo<byte>(-1, 255);
        var floats = Bench.Dithered(bytes);
        foreach (int connectivity in new[] { 8, 4 })
        {
            Build(bench, bench.Fundus.ConvertTo<byte>(-1, 255), connectivity, "Pylene", required: 2, goal: 4);
            Build(bench, floats.ConvertTo<ushort>(256), connectivity, "Pylene", required: 1.5, goal: 3);
            Build(bench, floats, connectivity, "Higra", required: 3, goal: 6);
        }

        Build(bench, bytes, null, "Pylene", required: 1.5, goal: 3);
        foreach (var (tree, most) in new[] { ("min", 24), ("shapes", 80) }.Where(_ => bench.Wants("tree, memory")))
        {
            double peak = PeakMemory.Of(
                "tree",
                "filter",
                bench.FundusFile,
                "--channel",
                "green",
                "--tree",
                tree,
                "--min",
                $"{Area}",
                "-o",
                bench.Scratch("filtered.png")
            );
            bench.Results.Limit(
                $"area filter, --tree {tree}: peak memory at 8 megapixels",
                peak / bench.Fundus.Size.Count,
                most,
                "bytes a pixel"
            );
        }

        if (bench.Data("drive/test") is { } drive && bench.Wants("DRIVE"))
            Drive(bench, drive);
    }

    /// <summary>
    /// The outputs that are compared are area filters. The tree of shapes is the one without a connectivity.
    /// </summary>
    private static void Build(Bench bench, Image image, int? connectivity, string peer, double required, double goal)
    {
        var kind = connectivity is null ? TreeKind.Shapes : TreeKind.Max;
        string name =
            $"{(connectivity is null ? "tree of shapes" : $"max-tree, {connectivity}-connected")}, {image.SampleType.Name()}, {image.Size}";
        if (!bench.Wants(name))
            return;
        var run = bench.RunPeer(
            peer.ToLowerInvariant(),
            peer,
            connectivity is null ? "shapes" : "maxtree",
            image,
            Filtered,
            connectivity is { } given ? [given, Area] : [Area]
        );
        bench.Results.Speed(
            name,
            Bench.Time(execution => ComponentTree.Of(image, kind, connectivity, execution)),
            run,
            required,
            goal
        );

        Image Filtered() =>
            ComponentTree.Of(image, kind, connectivity) is var tree
                ? tree.Filter(tree.Within(tree.Area(), Area), TreeRule.Direct)
                : image;
    }

    /// <summary>
    /// The subtractive filter gets the benefit of hindsight: its threshold on the elongation is the best on these very
    /// images.
    /// </summary>
    private static void Drive(Bench bench, string folder)
    {
        double[] thresholds = [.. Enumerable.Range(1, 60).Select(step => step * 0.005)];
        List<Scores> method = [];
        List<Scores[]> subtractive = [];
        for (int number = 1; number <= 20; number++)
        {
            Image green = Read("images").Channels[1],
                truth = Read("1st_manual").ToGray(),
                view = Read("mask").ToGray();
            method.Add(Evaluation.Score(RetinaPaper.Segment(green, view).Mask, truth, view));
            var tree = ComponentTree.Of(RetinaPaper.Contrast(green, view), TreeKind.Max);
            double[] elongation = tree.Elongation();
            subtractive.Add(
                Array.ConvertAll(thresholds, most =>
                    Evaluation.Score(tree.Filter(tree.Within(elongation, max: most), TreeRule.Subtractive), truth, view)
                )
            );

            MultichannelImage Read(string part) =>
                ImageFile.Read(Directory.GetFiles(Path.Combine(folder, part), $"{number:00}_*").Single()).Image;
        }

        int best = Enumerable.Range(0, thresholds.Length).MaxBy(i => subtractive.Average(scores => scores[i].Accuracy));
        Report("retina-paper", method);
        Report(
            $"subtractive, elongation up to {thresholds[best]:0.###}",
            [.. subtractive.Select(scores => scores[best])]
        );
        Report(
            "subtractive, each image's best threshold",
            [.. subtractive.Select(scores => scores.OrderBy(one => one.Accuracy).Last())]
        );

        void Report(string name, List<Scores> all) =>
            bench.Results.Figure(
                $"DRIVE, {name}: sensitivity {all.Average(one => one.Sensitivity):0.0000}, specificity {all.Average(one => one.Specificity):0.0000}, kappa {all.Average(one => one.Kappa):0.0000}, accuracy",
                100 * all.Average(one => one.Accuracy),
                "%"
            );
    }
}
