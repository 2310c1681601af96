using System.Diagnostics;
using System.Globalization;
using System.Runtime;
using System.Runtime.Intrinsics;

namespace Filum.Benchmarks;

/// <summary>Times of the co-circular opening in new processes that may not use AVX-512.</summary>
/// <param name="First">
/// A process's first call, from the image in memory to the result. It includes compiling the library, of which nothing
/// is compiled ahead in a plain build, starting threads and first touching memory; not starting .NET or reading a file.
/// </param>
/// <param name="Compiling">The time of that call in the compiler, summed over its threads.</param>
/// <param name="Repeated">The calls that follow, each after the last one's garbage is collected.</param>
internal sealed record FreshProcess(Spread First, Spread Compiling, Spread Repeated)
{
    public const string ChildFlag = "--first-call";

    private const int Processes = 9;
    private const int Repeats = 7;

    /// <summary>Runs the processes one after another, on an image and with the name of some weights.</summary>
    public static FreshProcess Measure(Bench bench, Image<byte> image, string weights)
    {
        // Bare samples, so that no reader of files has compiled a part of the library before the call.
        string samples = bench.Scratch("samples.raw");
        File.WriteAllBytes(samples, image.Samples);
        var start = new ProcessStartInfo(
            Path.Combine(AppContext.BaseDirectory, "Filum.Benchmarks"),
            [ChildFlag, samples, $"{image.Width}", weights]
        );
        start.Environment["DOTNET_EnableAVX512"] = "0";
        start.Environment.Remove(PeakMemory.ConserveVariable);
        double[][] runs = [.. Enumerable.Range(0, Processes).Select(_ => Parse(Bench.Run(start).Output))];
        return new(
            Spread.Of(runs.Select(run => run[1])),
            Spread.Of(runs.Select(run => run[0])),
            Spread.Of(runs.SelectMany(run => run[2..]))
        );
    }

    /// <summary>Prints the first call's time in the compiler, and then the time of each call.</summary>
    public static int RunAsChild(string samples, string width, string weights)
    {
        if (Vector512.IsHardwareAccelerated)
            throw new InvalidOperationException("This runtime does not heed DOTNET_EnableAVX512.");
        byte[] bytes = File.ReadAllBytes(samples);
        int columns = int.Parse(width, CultureInfo.InvariantCulture);
        var image = new Image<byte>(bytes, columns, bytes.Length / columns);
        var options = CocircularSuite.OptionsFor(weights);
        var compiled = JitInfo.GetCompilationTime();
        double first = Time();
        List<double> times = [(JitInfo.GetCompilationTime() - compiled).TotalMilliseconds, first];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            GC.Collect();
            times.Add(Time());
        }
        Console.Write(string.Join(' ', times.Select(time => time.ToString(CultureInfo.InvariantCulture))));
        return 0;

        double Time()
        {
            long start = Stopwatch.GetTimestamp();
            CocircularSuite.Open(image, options, default);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }
    }

    private static double[] Parse(string printed) =>
        Array.ConvertAll(printed.Split(' '), time => double.Parse(time, CultureInfo.InvariantCulture));
}
