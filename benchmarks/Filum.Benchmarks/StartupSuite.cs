using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>Whole processes on a small photograph, from TIFF to PNG.</summary>
internal static class StartupSuite
{
    public static void Run(Bench bench)
    {
        if (!bench.Wants("start-up"))
            return;
        string photograph = bench.Data("drive/test/images/01_test.tif")
            ?? bench.Save("small.tif", Phantom.Create(PhantomKind.Vessels, new() { Size = new(565, 584) }).Image);
        foreach (var (command, most) in new[] { ("path open --length 40", 0.3), ("segment --preset retina", 0.8) })
        {
            double[] times =
            [
                .. Enumerable
                    .Range(0, 11)
                    .Select(_ =>
                        Bench
                            .Run(
                                bench.Tool,
                                [.. command.Split(' '), photograph, "-o", bench.Scratch("started.png"), "--quiet"]
                            )
                            .Milliseconds
                    )
                    .Order(),
            ];
            bench.Results.Limit(
                $"`filum {command}` on 565x584, the whole process",
                times[times.Length / 2] / 1000,
                most,
                "s"
            );
        }
    }
}
