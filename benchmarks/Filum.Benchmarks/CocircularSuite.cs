using Filum.Cocircular;
using Filum.Graphs;
using Filum.IO;
using Filum.Segmentation;
using Filum.Tensors;

namespace Filum.Benchmarks;

/// <summary>
/// The opening of the anisotropy with the default parameters, from the image in memory to the result.
/// </summary>
internal static class CocircularSuite
{
    public static void Run(Bench bench)
    {
        Planar(bench);
        if (bench.Wants("co-circular opening, 3D"))
            Volume(bench);
        if (!bench.Wants("co-circular extensions"))
            return;
        var tensors = StructureTensor.Compute(bench.FundusCrop);
        foreach (var weights in Enum.GetValues<CocircularWeights>())
        {
            var (graph, anisotropy) = (
                CocircularGraph.Build(tensors, new() { Weights = weights, Range = 1 }),
                tensors.Anisotropy()
            );
            var times = Bench.Spreads([
                () => graph.Open(anisotropy),
                () => graph.Open(anisotropy, GraphSteps.Infinite),
            ]);
            bench.Results.Figure(
                $"co-circular opening on a built graph, {weights} weights: 10 steps {times[0]} ms, inf",
                times[1]
            );
        }
    }

    /// <summary>The default options, with "binary" or "soft" weights.</summary>
    public static CocircularOptions OptionsFor(string weights) =>
        new() { Weights = weights == "soft" ? CocircularWeights.Soft : CocircularWeights.Binary, Range = 1 };

    /// <summary>What is timed: the structure tensor, the graph, and the opening of the anisotropy on it.</summary>
    public static Image<float> Open(Image image, CocircularOptions options, Execution execution)
    {
        var tensors = StructureTensor.Compute(image, execution: execution);
        var graph = CocircularGraph.Build(tensors, options, execution);
        return options.Weights == CocircularWeights.Binary
            ? graph
                .Open(tensors.AnisotropyLevels(), execution: execution)
                .ConvertTo<float>(1.0 / StructureTensor.FullAnisotropy)
            : graph.Open(tensors.Anisotropy(), execution: execution);
    }

    /// <summary>The angiogram's background is 0, and has no edges, so a noisy phantom is measured too.</summary>
    private static void Volume(Bench bench)
    {
        var scan = ImageFile.Read(bench.AngiogramFile).Image.Channels[0];
        var phantom = Phantom.Create(PhantomKind.Vessels, new() { Size = scan.Size }).Image;
        double[] times = Bench.Medians([
            () => Open(bench.FundusCrop, new(), default),
            () => Open(scan, new(), default),
            () => Open(phantom, new(), default),
        ]);
        foreach (var (name, time) in new[] { ("angiogram", times[1]), ("phantom", times[2]) })
        {
            double ratio =
                time
                / (scan.Size.Count * ((7 * 7 * 7) - 1.0))
                / (times[0] / (bench.FundusCrop.Size.Count * ((15 * 15) - 1.0)));
            bench.Results.Limit(
                $"co-circular opening of the {scan.Size} {name}, {time:0} ms: time per edge tested",
                ratio,
                2,
                "times that in 2D"
            );
        }

        double peak = PeakMemory.Of(
            "cocircular",
            "open",
            bench.AngiogramFile,
            "--on",
            "anisotropy",
            "-o",
            bench.Scratch("opened.nii")
        );
        bench.Results.Limit(
            "co-circular opening of the angiogram: peak memory",
            peak / scan.Size.Count,
            96,
            "bytes a voxel"
        );
    }

    private static void Planar(Bench bench)
    {
        foreach (var (word, mostBytes) in new[] { ("binary", 64), ("soft", 350) })
        {
            string name = $"co-circular opening, {word}";
            var options = OptionsFor(word);
            var authors = new Lazy<PeerRun?>(() => Authors(bench, options));
            if (bench.Wants($"{name}, speed"))
            {
                bench.Results.Speed(
                    $"{name}, 1024×1024",
                    Bench.Time(execution => Open(bench.FundusCrop, options, execution)),
                    authors.Value,
                    required: 40,
                    goal: 150
                );
            }
            if (bench.Wants($"{name}, speed without AVX-512"))
            {
                var fresh = FreshProcess.Measure(bench, bench.FundusCrop, word);
                string narrow = $"{name}, 1024×1024, without AVX-512";
                bench.Results.Speed(
                    $"{narrow}: a fresh process's first call",
                    fresh.First,
                    authors.Value,
                    required: 60,
                    goal: 150
                );
                bench.Results.Speed(
                    $"{narrow}: its later calls",
                    fresh.Repeated,
                    authors.Value,
                    required: 60,
                    goal: 150
                );
                bench.Results.Figure($"{narrow}: compiling in the first call", fresh.Compiling);
            }
            if (bench.Wants($"{name}, command"))
            {
                string[] command =
                [
                    "cocircular",
                    "open",
                    bench.Save("crop.png", bench.FundusCrop),
                    "--on",
                    "anisotropy",
                    "--weights",
                    word,
                    "-o",
                    bench.Scratch("opened.png"),
                ];
                bench.Results.Figure(
                    $"{name}: the whole command on 1024×1024, PNG to PNG",
                    Bench.Spreads([() => PeakMemory.Of(command)])[0]
                );
            }

            if (bench.Wants($"{name}, growth"))
            {
                double growth = TimePerPixel(bench.Fundus, options) / TimePerPixel(bench.FundusCrop, options);
                bench.Results.Limit($"{name}: time per pixel at 8 megapixels", growth, 1.5, "times that at 1");
            }

            if (bench.Wants($"{name}, memory"))
            {
                double peak = PeakMemory.Of(
                    "cocircular",
                    "open",
                    bench.FundusFile,
                    "--channel",
                    "green",
                    "--on",
                    "anisotropy",
                    "--weights",
                    word,
                    "-o",
                    bench.Scratch("opened.png")
                );
                bench.Results.Limit(
                    $"{name}: peak memory at 8 megapixels",
                    peak / bench.Fundus.Size.Count,
                    mostBytes,
                    "bytes a pixel"
                );
            }
        }
    }

    private static double TimePerPixel(Image image, CocircularOptions options) =>
        Bench.Time(() => Open(image, options, default)) / image.Size.Count;

    /// <summary>
    /// The authors' program works from file to file, so the time of a run with next to nothing to compute is taken off.
    /// </summary>
    private static PeerRun? Authors(Bench bench, CocircularOptions options)
    {
        if (bench.Peer("anisop") is not { } program)
            return null;
        string input = bench.Save("crop.png", bench.FundusCrop),
            output = bench.Scratch("authors.png");
        double idle = RunWith("0.1", "0", "0"),
            whole = RunWith("5", "7", "10");
        var ours = Open(bench.FundusCrop, options with { Cone = ConeRule.First }, default).ConvertTo<byte>(255);
        return new(
            "IPOL 397",
            whole - idle,
            Bench.Agreement(ours, ImageFile.Read(output).Image.Channels[0], tolerance: 1),
            RequiredAgreement: 0.999
        );

        double RunWith(string sigma, string radius, string steps) =>
            Bench
                .Run(
                    program,
                    "opening",
                    input,
                    output,
                    bench.Scratch("anisotropy.png"),
                    sigma,
                    radius,
                    "9",
                    "30",
                    steps,
                    "anisotropy",
                    options.Weights == CocircularWeights.Binary ? "bin" : "nbin"
                )
                .Milliseconds;
    }
}
