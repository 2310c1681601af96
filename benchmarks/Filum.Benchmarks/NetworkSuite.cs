using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// Whether networks hang together: the presets' errors of length and topology, bridging, and tracing.
/// </summary>
internal static class NetworkSuite
{
    /// <summary>Smaller pieces are specks.</summary>
    private const int LeastPiece = 10;

    /// <summary>In pixels.</summary>
    private const double TracedLength = 200;

    public static void Run(Bench bench)
    {
        if (bench.Data("drive") is not null && bench.Wants("public data, retina"))
        {
            Fundus(
                bench,
                "DRIVE test",
                LabeledSet.Read(bench, "drive/test", "1st_manual", "mask"),
                new(2, 0.87, 5, 15, 12, 25)
            );
            Fundus(bench, "CHASE_DB1", LabeledSet.Read(bench, "chase"), new(3, 0.83, 7, 12, null, null));
        }

        if (bench.Data("kinds") is not null && bench.Wants("axons, pieces"))
        {
            var stacks = LabeledSet.OfKind(bench, "axons").Images;
            foreach (var (name, methods) in new[] { ("auto", Methods.Auto), ("fibers", Methods.Fibers) })
            {
                double pieces = stacks.Average(one =>
                    PiecesOf(methods.Segment(one.Image.ToGray(), new() { Polarity = Polarity.Bright }, default).Mask, 1)
                );
                bench.Results.Limit($"`{name}`, axons: pieces for each stack", pieces, 2.5, "");
            }
        }

        if (bench.Wants("gaps"))
        {
            Bridge(bench, "2D", new(512, 384));
            Bridge(bench, "3D", new(128, 128, 96));
        }

        if (bench.Wants("trace"))
            Trace(bench);
    }

    private static int PiecesOf(Image<byte> mask, int least) =>
        RunMask.Of(mask).Keeping(_ => least).Pieces(byCorners: true).Count;

    private static void Fundus(Bench bench, string name, LabeledSet set, Limits limits)
    {
        var masks = Array.ConvertAll(set.Images, one => Retina.Segment(one.Image).Mask);
        var scores = set
            .Images.Zip(masks, (one, mask) => NetworkScores.Of(mask, one.Truth, one.View, limits.Tolerance))
            .ToList();
        bench.Results.AtLeast(
            $"`retina`, {name}: centerline F1 within {limits.Tolerance} pixels",
            Math.Round(scores.Average(one => one.CenterlineF1), 3),
            limits.CenterlineF1,
            ""
        );
        bench.Results.Limit(
            $"`retina`, {name}: pieces of {LeastPiece} pixels or more",
            masks.Average(mask => PiecesOf(mask, LeastPiece)),
            limits.Pieces,
            ""
        );
        Error("total length", scores.Average(one => one.LengthError), limits.Length);
        Error("mean width", scores.Average(one => one.WidthError), limits.Width);
        Error("junctions", scores.Average(one => one.JunctionError), limits.Junctions);

        void Error(string what, double error, double? limit)
        {
            string label = $"`retina`, {name}: {what} too {(error < 0 ? "low" : "high")} by";
            if (limit is { } most)
                bench.Results.Limit(label, 100 * Math.Abs(error), most, "%");
            else
                bench.Results.Figure(label, 100 * Math.Abs(error), "%");
        }
    }

    /// <summary>The rules were set on seeds from 100 on.</summary>
    private static void Bridge(Bench bench, string name, ImageSize size)
    {
        var phantoms = Enumerable.Range(0, 24).Select(seed => new CutPhantom(size, seed)).ToList();
        Closed("in the mask, with a guide", one => one.Image);
        Closed("in the guide too", one => one.CutImage);
        Closed("with no guide", _ => null);
        Invented("with a guide", one => one.Image);
        Invented("with no guide", _ => null);

        void Closed(string how, Func<CutPhantom, Image?> guide)
        {
            bool[] gaps =
            [
                .. phantoms.SelectMany(one => one.Closed(Gaps.Bridge(one.Mask, new() { Guide = guide(one) }).Mask)),
            ];
            bench.Results.AtLeast($"`connect`, {name}: closed of {gaps.Length} gaps {how}", Percent(gaps), 95, "%");
        }

        void Invented(string how, Func<CutPhantom, Image?> guide)
        {
            bool[] ends =
            [
                .. phantoms.SelectMany(one => one.Invented(Gaps.Bridge(one.Truth, new() { Guide = guide(one) }).Mask)),
            ];
            bench.Results.Limit(
                $"`connect`, {name}: joined of {ends.Length} ends near another fiber, {how}",
                Percent(ends),
                2,
                "%"
            );
        }
    }

    private static void Trace(Bench bench)
    {
        if (bench.Data("hrf") is null || bench.Data("kinds") is null)
            return;
        var vessels = LabeledSet.Read(bench, "hrf").Images[0];
        var green = vessels.Image.Channels[1];
        var lines = Network
            .Of(vessels.Truth.WithGeometry(new(green.Size)))
            .Branches.Where(branch => branch.Length >= TracedLength)
            .Take(20)
            .ToList();
        double[] times = [.. lines.Select(branch => Bench.Time(() => Along(branch)))];
        bench.Results.Limit(
            $"`trace`, {TracedLength} pixels of {times.Length} vessels in {green.Size}: the median",
            times.Order().ElementAt(times.Length / 2),
            100,
            "ms"
        );
        bench.Results.Figure("the slowest of those", times.Max(), "ms");
        bench.Results.Figure(
            "their points within 6 pixels of the labeled centerline",
            Percent([
                .. lines.SelectMany(branch =>
                    Along(branch).Points.Select(point => branch.Line.Nearest(point).Distance <= 6)
                ),
            ]),
            "%"
        );

        var branches = AxonBranches.Traced(bench).ToList();
        bench.Results.AtLeast(
            $"`trace`, {branches.Count} branches of the axons: points within 2 voxels of the tracing",
            Percent([.. branches.SelectMany(one => one.Distances).Select(distance => distance <= 2)]),
            95,
            "%"
        );
        foreach (var stack in branches.GroupBy(one => one.Stack))
        {
            bench.Results.Figure(
                $"of those in {stack.Key}",
                Percent([.. stack.SelectMany(one => one.Distances).Select(distance => distance <= 2)]),
                "%"
            );
        }

        var longest = branches.MaxBy(one => one.Length);
        bench.Results.Limit(
            $"`trace`, the longest of them, of {longest.Length:0} voxels",
            Bench.Time(longest.Trace),
            300,
            "ms"
        );

        Branch Along(Branch vessel) =>
            PathTracer.Trace(green, [vessel.Points[0], vessel.Line.At(TracedLength).Position]).Network.Branches[0];
    }

    private static double Percent(bool[] cases) => 100.0 * cases.Count(holds => holds) / cases.Length;

    /// <summary>What is required of a set. The errors are in percent.</summary>
    private sealed record Limits(
        double Tolerance,
        double CenterlineF1,
        double Pieces,
        double Length,
        double? Width,
        double? Junctions
    );
}
