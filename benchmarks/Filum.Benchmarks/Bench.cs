using System.Diagnostics;
using System.Globalization;
using Filum.IO;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>What a suite works with: the data, the peers, a scratch folder, the clock and the results.</summary>
internal sealed class Bench(string? data, IReadOnlyDictionary<string, string> peers, string only, string? tool)
    : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("filum-bench-");

    public Results Results { get; } = new(data is null ? "phantoms" : "the public images");

    /// <summary>
    /// The tool that whole commands are timed with: by default the one that the build puts beside the benchmarks.
    /// </summary>
    public string Tool { get; } = tool ?? Path.Combine(AppContext.BaseDirectory, "Filum.Cli");

    /// <summary>The file of the 3504×2336 fundus photograph.</summary>
    public string FundusFile =>
        field ??= Data("hrf/images/04_h.jpg")
            ?? Save("fundus.png", Phantom.Create(PhantomKind.Vessels, new() { Size = new(3504, 2336) }).Image);

    /// <summary>Its green channel.</summary>
    public Image<byte> Fundus =>
        field ??=
            (Image<byte>)(
                ImageFile.Read(FundusFile).Image.Channels switch
                {
                    [_, var green, _] => green,
                    var gray => gray[0],
                }
            );

    /// <summary>The 1024×1024 pixels at its center.</summary>
    public Image<byte> FundusCrop => field ??= CenterOf(Fundus, 1024, 1024);

    public static Image<byte> CenterOf(Image<byte> image, int width, int height)
    {
        var crop = new Image<byte>(width, height);
        for (int y = 0; y < height; y++)
            image.Row(y + ((image.Height - height) / 2)).Slice((image.Width - width) / 2, width).CopyTo(crop.Row(y));
        return crop;
    }

    /// <summary>
    /// Adds noise below one gray level, which gives the wider types as many distinct values as they can have.
    /// </summary>
    public static Image<float> Dithered(Image<byte> image)
    {
        var random = new Random(0);
        return new(
            Array.ConvertAll(image.Samples.ToArray(), level => level + (0.99f * random.NextSingle())),
            image.Geometry
        );
    }

    /// <summary>The median of each of the <see cref="Spreads"/>.</summary>
    public static double[] Medians(Action[] works, Action? prepare = null) =>
        Array.ConvertAll(Spreads(works, prepare), spread => spread.Median);

    /// <summary>
    /// The times of each piece of work, in milliseconds. After a round of warm-up they take three turns each, so
    /// that a busy moment of the machine does not fall on one alone.
    /// </summary>
    public static Spread[] Spreads(Action[] works, Action? prepare = null)
    {
        var times = Array.ConvertAll(works, _ => new List<double>());
        for (int round = 0; round <= 3; round++)
        {
            foreach (var (work, taken) in works.Zip(times))
            {
                for (var turn = Stopwatch.StartNew(); turn.Elapsed.TotalSeconds < 0.4; )
                {
                    // As BenchmarkDotNet does: each run starts with the last one's garbage collected.
                    GC.Collect();
                    prepare?.Invoke();
                    long start = Stopwatch.GetTimestamp();
                    work();
                    if (round > 0)
                        taken.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                }
            }
        }

        return Array.ConvertAll(times, Spread.Of);
    }

    public static double Time(Action work) => Medians([work])[0];

    /// <summary>Filum's time on all cores, on one, and on all with 256-bit vectors.</summary>
    public static Timing Time(Action<Execution> work, Action? prepare = null)
    {
        var times = Spreads(
            [
                () => work(default),
                () => work(new() { MaxThreads = 1 }),
                () => work(new() { VectorWidth = VectorWidth.Bits256 }),
            ],
            prepare
        );
        return new(times[0], times[1], times[2], () =>
        {
            prepare?.Invoke();
            return PeakMemory.AddedBy(() => work(default));
        });
    }

    /// <summary>Runs a program to its end, and returns what it printed and its time in milliseconds.</summary>
    public static (string Output, double Milliseconds) Run(string program, params IEnumerable<string> arguments) =>
        Run(program, arguments, mostCode: 0);

    /// <summary>The same for a program whose exit codes up to some number are no failure.</summary>
    public static (string Output, double Milliseconds) Run(
        string program,
        IEnumerable<string> arguments,
        int mostCode
    ) => Run(new ProcessStartInfo(program, arguments), mostCode);

    /// <summary>The same with an environment of its own.</summary>
    public static (string Output, double Milliseconds) Run(ProcessStartInfo settings, int mostCode = 0)
    {
        string program = settings.FileName;
        settings.RedirectStandardOutput = true;
        long start = Stopwatch.GetTimestamp();
        using var process = Process.Start(settings) ?? throw new IOException($"{program} did not start.");
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode >= 0 && process.ExitCode <= mostCode && (process.ExitCode == 0 || output.Length > 0)
            ? (output, Stopwatch.GetElapsedTime(start).TotalMilliseconds)
            : throw new IOException($"{program} failed with {process.ExitCode}: {output}");
    }

    /// <summary>The fraction of the samples in which two images differ by at most a tolerance.</summary>
    public static double Agreement(Image first, Image second, double tolerance = 0)
    {
        if (first.Size != second.Size)
            return 0;
        Span<float> a = first.AsFloat().Samples,
            b = second.AsFloat().Samples;
        double agreeing = 0;
        for (int i = 0; i < a.Length; i++)
            agreeing += Math.Abs(a[i] - b[i]) <= tolerance ? 1 : 0;
        return agreeing / a.Length;
    }

    /// <summary>Whether to run a case; if so, says that it starts.</summary>
    public bool Wants(string name)
    {
        bool wanted = name.Contains(only, StringComparison.OrdinalIgnoreCase);
        if (wanted)
            Console.Error.WriteLine($"{name} ...");
        return wanted;
    }

    /// <summary>A file of the public data, or null where no folder was given.</summary>
    public string? Data(string relative) => data is null ? null : Path.Combine(data, relative);

    /// <summary>The path of a peer's program, or null where none was given.</summary>
    public string? Peer(string name) => peers.GetValueOrDefault(name);

    /// <summary>
    /// Runs a peer that takes <c>CASE INPUT.npy OUTPUT.npy ARGUMENT...</c> and prints the milliseconds of its library's
    /// call, and compares its output with Filum's. Null where that peer was not given.
    /// </summary>
    public PeerRun? RunPeer(
        string peer,
        string label,
        string which,
        Image input,
        Func<Image> ours,
        object[] arguments,
        double tolerance = 0
    )
    {
        if (Peer(peer) is not { } program)
            return null;
        string time = Run(
            program,
            [
                which,
                Save("peer-input.npy", input),
                Scratch("peer-output.npy"),
                .. arguments.Select(argument => $"{argument}"),
            ]
        ).Output;
        return new(
            label,
            double.Parse(time, CultureInfo.InvariantCulture),
            Agreement(ours(), ImageFile.Read(Scratch("peer-output.npy")).Image.Channels[0], tolerance)
        );
    }

    /// <summary>The milliseconds of a case of <c>peers.py</c>, or null where no Python was given.</summary>
    public double? Python(string which, string input, string output, string peer = "python") =>
        Peer(peer) is { } python
            ? double.Parse(
                Run(python, Path.Combine(AppContext.BaseDirectory, "peers.py"), which, input, output).Output,
                CultureInfo.InvariantCulture
            )
            : null;

    /// <summary>The file of a 200×256×120 angiogram.</summary>
    public string AngiogramFile =>
        field ??= Data("volumes/chris_MRA.nii.gz")
            ?? Save("angiogram.nii.gz", Phantom.Create(PhantomKind.Vessels, new() { Size = new(200, 256, 120) }).Image);

    public string Scratch(string name) => Path.Combine(scratch.FullName, name);

    public string Save(string name, Image image)
    {
        ImageFile.Write(Scratch(name), image);
        return Scratch(name);
    }

    public void Dispose() => scratch.Delete(recursive: true);
}
