using Filum.IO;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>The time and memory of the presets.</summary>
internal static class SegmentSuite
{
    /// <summary>A whole command is run this many times, in turn with its peer.</summary>
    private const int Rounds = 5;

    /// <summary>How many times as fast as release 1.0.0 a preset must be, and the goal.</summary>
    private static readonly (double Required, double Goal) Named = (3, 10);
    private static readonly (double Required, double Goal) Automatic = (1.5, 5);
    private static readonly (double Required, double Goal) Fundus = (1, 2);

    public static void Run(Bench bench)
    {
        foreach (
            string file in new[] { bench.Data("drive/test/images/01_test.tif"), bench.FundusFile }
                .OfType<string>()
                .Where(_ => bench.Wants("retina, speed"))
        )
        {
            var photograph = ImageFile.Read(file).Image;
            var peer = TensorSuite.ScikitFrangi(bench, photograph.Channels[photograph.IsColor ? 1 : 0]);
            bench.Results.Speed(
                $"retina, {photograph.Size}",
                Bench.Time(execution => Retina.Segment(photograph, null, execution)),
                peer,
                required: 1,
                goal: 5
            );
        }

        if (bench.Peer("filum-1.0") is { } released && bench.Data("kinds") is not null)
            BesideRelease(bench, released);
        if (bench.Wants("retina, memory"))
        {
            bench.Results.Limit(
                "retina: peak memory at 8 megapixels",
                BytesPerSample(bench, bench.FundusFile, "retina"),
                100,
                "bytes a pixel"
            );
        }

        if (bench.Data("kinds") is not null && bench.Wants("axons, memory"))
        {
            foreach (string preset in new[] { "fibers", "auto" })
            {
                double most = StacksOf(bench, "axons").Max(file => BytesPerSample(bench, file, preset));
                bench.Results.Limit(
                    $"`{preset}`: the highest peak memory on a stack of axons",
                    most,
                    24,
                    "bytes a voxel"
                );
            }
        }

        if (bench.Wants("angiogram, speed"))
        {
            var scan = ImageFile.Read(bench.AngiogramFile).Image.Channels[0];
            bench.Results.Speed(
                $"angiogram, {scan.Size}",
                Bench.Time(execution => Angiogram.Segment(scan, null, execution)),
                TensorSuite.ScikitFrangi(bench, scan),
                required: 1
            );
        }
    }

    private static void BesideRelease(Bench bench, string released)
    {
        if (bench.Wants("release, axons"))
        {
            Compare(
                "the 4 stacks of axons",
                StacksOf(bench, "axons"),
                "fibers",
                ("fibers", Named),
                ("auto", Automatic)
            );
        }

        if (bench.Wants("release, angiogram"))
            Compare("the angiogram", [bench.AngiogramFile], "angiogram", ("angiogram", Named), ("auto", Automatic));
        if (bench.Wants("release, two-photon"))
            Compare("the 5 two-photon stacks", StacksOf(bench, "two-photon"), "angiogram", ("auto", Automatic));
        if (bench.Wants("release, retina"))
            Compare("8 megapixels", [bench.FundusFile], "retina", ("retina", Fundus));

        void Compare(
            string what,
            string[] files,
            string theirs,
            params (string Preset, (double Required, double Goal) Target)[] ours
        )
        {
            (string Tool, string Preset)[] runs = [(released, theirs), .. ours.Select(one => (bench.Tool, one.Preset))];

            // By round, run and file.
            double[][][] times =
            [
                .. Enumerable
                    .Range(0, Rounds)
                    .Select(_ =>
                        Array.ConvertAll(runs, run =>
                            Array.ConvertAll(files, file => Segment(run.Tool, file, run.Preset))
                        )
                    ),
            ];
            var peer = new PeerRun($"`{theirs}` of 1.0.0", Whole(0).Median, null);
            foreach (var (index, (preset, (required, goal))) in ours.Index())
            {
                double least = Enumerable.Range(0, files.Length).Min(file => OfFile(0, file) / OfFile(index + 1, file));
                string worst = files.Length > 1 ? $"; {least:0.0}× on the worst" : "";
                bench.Results.Speed(
                    $"`{preset}` on {what}, whole commands{worst}",
                    Whole(index + 1),
                    peer,
                    required,
                    goal
                );
            }

            Spread Whole(int run) => Spread.Of(times.Select(round => round[run].Sum()));

            double OfFile(int run, int file) => Spread.Of(times.Select(round => round[run][file])).Median;
        }

        double Segment(string tool, string file, string preset) =>
            Bench
                .Run(tool, "segment", file, "--preset", preset, "--quiet", "-o", bench.Scratch("mask.npy"))
                .Milliseconds;
    }

    private static string[] StacksOf(Bench bench, string kind) =>
        [.. Directory.GetFiles(bench.Data($"kinds/{kind}/images")!).Order(StringComparer.Ordinal)];

    private static double BytesPerSample(Bench bench, string file, string preset) =>
        PeakMemory.Of("segment", file, "--preset", preset, "-o", bench.Scratch("mask.npy"))
        / ImageFile.Read(file).Image.Size.Count;
}
