using System.Security.Cryptography;
using System.Text;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// Whole <c>filum</c> processes on a thousand photographs, and on volumes in slabs. It needs 9 GB of scratch space.
/// </summary>
internal static class StudySuite
{
    private const int Side = 1024;

    public static void Run(Bench bench)
    {
        if (bench.Wants("1,000 images"))
            Batch(bench);
        string[][] filters =
        [
            ["morph", "open", "--radius", "3"],
            ["path", "open", "--length", "10"],
            ["tensor", "anisotropy", "--sigma", "1"],
            ["cocircular", "dilate", "--sigma", "1", "--radius", "2", "--steps", "1"],
        ];
        foreach (string[] filter in filters.Where(filter => bench.Wants($"slabs against memory, {filter[0]}")))
        {
            int slices = filter[0] is "morph" or "path" ? 512 : 128;
            string volume = SaveVolume(
                bench,
                filter[0] == "cocircular" ? Side / 2 : Side,
                filter[0] == "cocircular" ? 4 * slices : slices
            );
            var runs = Enumerable
                .Range(0, 2)
                .Select(_ =>
                    (
                        Whole: Filter(filter, volume, "whole.npy"),
                        Cut: Filter([.. filter, "--max-memory", "512M"], volume, "cut.npy")
                    )
                )
                .ToList();
            var (whole, cut) = (runs.Min(run => run.Whole.Seconds), runs.Min(run => run.Cut.Seconds));
            bool same = Checksum(bench.Scratch("whole.npy")) == Checksum(bench.Scratch("cut.npy"));
            bench.Results.Limit(
                $"`{string.Join(' ', filter)}` on {2 * slices} MiB under 512M: {cut:0.0} s, peak {runs.Max(run => run.Cut.Bytes) / 1e6:0} MB, {(same ? "same" : "OTHER")} bytes",
                same ? cut / whole : double.NaN,
                1.5,
                "times that in memory"
            );
        }

        foreach (string[] filter in filters.Take(1).Where(filter => bench.Wants($"4 GB volume, {filter[0]}")))
        {
            var (bytes, seconds) = Filter(
                [.. filter, "--max-memory", "512M"],
                SaveVolume(bench, Side, 2048),
                "cut.npy"
            );
            bench.Results.Limit(
                $"`{string.Join(' ', filter)}` on 4 GiB under 512M: {seconds:0} s, peak memory",
                bytes / 1e6,
                700,
                "MB"
            );
        }

        Array.ForEach(["volume.npy", "whole.npy", "cut.npy"], name => File.Delete(bench.Scratch(name)));

        (double Bytes, double Seconds) Filter(string[] command, string input, string output)
        {
            File.Delete(bench.Scratch(output));
            return PeakMemory.Timed([.. command, input, "-o", bench.Scratch(output)]);
        }
    }

    private static void Batch(Bench bench)
    {
        string[] photographs = bench.Data("drive/test/images") is { } folder
            ? Directory.GetFiles(folder)
            :
            [
                .. Enumerable
                    .Range(0, 20)
                    .Select(seed =>
                        bench.Save(
                            $"phantom-{seed}.tif",
                            Phantom.Create(PhantomKind.Vessels, new() { Size = new(565, 584), Seed = seed }).Image
                        )
                    ),
            ];
        Directory.CreateDirectory(bench.Scratch("photographs"));
        for (int i = 0; i < 1000; i++)
            File.Copy(photographs[i % photographs.Length], bench.Scratch($"photographs/{i:000}.tif"));
        File.WriteAllText(
            bench.Scratch("recipe.json"),
            """{"version": 1, "steps": [{"run": "morph blackhat", "radius": 5}, {"run": "path open", "length": 40, "save": "{name}.png"}]}"""
        );
        var rounds = Enumerable
            .Range(0, 3)
            .Select(_ => (Few: Study("0*", []), One: Study("*", ["--threads", "1"]), All: Study("*", [])))
            .ToList();
        var (one, all, peak) = (
            rounds.Min(round => round.One.Seconds),
            rounds.Min(round => round.All.Seconds),
            rounds.Max(round => round.All.Bytes)
        );
        bench.Results.AtLeast(
            $"`filum run`, a black top-hat and a path opening of 1,000 images: {1000 / all:0.0} a second, {1000 / one:0.0} on one core",
            100 * one / all / Environment.ProcessorCount,
            85,
            "% of that times the cores"
        );
        bench.Results.Limit(
            $"the same: peak memory, {peak / 1e6:0} MB",
            peak / rounds.Max(round => round.Few.Bytes),
            1.25,
            "times that of 100 images"
        );
        Directory.Delete(bench.Scratch("photographs"), recursive: true);

        (double Bytes, double Seconds) Study(string pattern, string[] options)
        {
            var run = PeakMemory.Timed([
                "run",
                bench.Scratch("recipe.json"),
                bench.Scratch($"photographs/{pattern}"),
                "-o",
                bench.Scratch("study"),
                .. options,
            ]);
            Directory.Delete(bench.Scratch("study"), recursive: true);
            return run;
        }
    }

    /// <summary>A volume of 16 bits that repeats the slices of a phantom, and is never held whole.</summary>
    private static string SaveVolume(Bench bench, int side, int slices)
    {
        var tile = Phantom.Create(PhantomKind.Fibers, new() { Size = new(side, side, 16) }).Image.ConvertTo<ushort>(16);
        using var file = File.Create(bench.Scratch("volume.npy"));
        file.Write([
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            118,
            0,
            .. Encoding.ASCII.GetBytes(
                $"{{'descr': '<u2', 'fortran_order': False, 'shape': ({slices}, {side}, {side}), }}".PadRight(117)
                    + "\n"
            ),
        ]);
        for (int z = 0; z < slices; z += tile.Depth)
            file.Write(System.Runtime.InteropServices.MemoryMarshal.AsBytes(tile.Samples));
        return file.Name;
    }

    private static string Checksum(string path)
    {
        using var file = File.OpenRead(path);
        return Convert.ToHexString(SHA256.HashData(file));
    }
}
