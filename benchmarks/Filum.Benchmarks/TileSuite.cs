using System.Text;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// Whole <c>filum</c> processes that segment and measure images which are larger than memory. It needs 3 GB of scratch
/// space, and for the shards Linux and two cores.
/// </summary>
internal static class TileSuite
{
    private const string Recipe = """
        {"version": 1, "steps": [
          {"run": "segment", "preset": "fibers", "save": "mask.zarr"}, {"run": "measure", "save": "branches.csv"}
        ]}
        """;

    /// <summary>In gigabytes of 2³⁰ bytes, as <c>--max-memory 1G</c> is.</summary>
    private const double MostPeak = 1.25;

    /// <summary>The specimen of a large input lies in its middle, and is this share of it. The rest is 0.</summary>
    private const double SpecimenShare = 1.0 / 8;

    /// <summary>The sides of the phantom that a specimen repeats.</summary>
    private const int CubeSide = 128;
    private const int SquareSide = 2000;

    /// <summary>A volume has 12 bits in its 16.</summary>
    private const int VolumeGain = 16;

    private static readonly ImageSize Volume = new(1024, 1024, 1024);
    private static readonly ImageSize TenthOfVolume = new(512, 512, 410);
    private static readonly ImageSize Mosaic = new(50_000, 50_000);
    private static readonly ImageSize ForShards = new(512, 512, 512);

    public static void Run(Bench bench)
    {
        File.WriteAllText(bench.Scratch("recipe.json"), Recipe);
        if (bench.Wants("volume of 1024³, and a tenth of it"))
        {
            double large = Large(bench, Volume) / Volume.Count;
            double small = UnderLimit(bench, TenthOfVolume).Seconds / TenthOfVolume.Count;
            bench.Results.Limit(
                $"time per voxel at ten times the voxels: {1e9 * large:0.0} ns, against {1e9 * small:0.0} ns",
                large / small,
                1.3,
                "times"
            );
        }

        if (bench.Wants("mosaic of 50,000²"))
            Large(bench, Mosaic);
        if (OperatingSystem.IsLinux() && Environment.ProcessorCount > 1 && bench.Wants("two shards"))
            Shards(bench);
    }

    private static double Large(Bench bench, ImageSize size)
    {
        var (bytes, seconds, branches) = UnderLimit(bench, size);
        bench.Results.Limit(
            $"segment and measure of {size} under 1G: {seconds:0} s, {branches} branches, peak memory",
            branches > 0 ? bytes / (1 << 30) : double.NaN,
            MostPeak,
            "G"
        );
        return seconds;
    }

    private static (double Bytes, double Seconds, int Branches) UnderLimit(Bench bench, ImageSize size)
    {
        string input = SaveInput(bench, size, SpecimenShare);
        var (bytes, seconds) = PeakMemory.Timed([.. Study(bench, input, "study"), "--max-memory", "1G"]);
        int branches = File.ReadLines(bench.Scratch("study/branches.csv")).Count() - 1;
        Directory.Delete(bench.Scratch("study"), recursive: true);
        File.Delete(input);
        return (bytes, seconds, branches);
    }

    private static void Shards(Bench bench)
    {
        string input = SaveInput(bench, ForShards, share: 1);
        string[] options = ["--max-memory", "1G", "--quiet"];
        double one = OnCores("0", [.. Study(bench, input, "one"), .. options]);
        var shards = Enumerable
            .Range(0, 2)
            .Select(shard =>
                Task.Run(() =>
                    OnCores($"{shard}", [.. Study(bench, input, "two"), "--shard", $"{shard}/2", .. options])
                )
            );
        double two = Task.WhenAll(shards).GetAwaiter().GetResult().Max();
        double merge = OnCores("0,1", ["merge", bench.Scratch("two"), "--quiet"]);
        bool isSame =
            File.ReadAllText(bench.Scratch("one/record.json")) == File.ReadAllText(bench.Scratch("two/record.json"));
        bench.Results.AtLeast(
            $"two shards of {ForShards} on a core each, {two:0.0} s, and their merge, {merge:0.0} s; {one / two:0.00} times without it; {(isSame ? "same" : "OTHER")} bytes",
            isSame ? one / (two + merge) : double.NaN,
            1.7,
            $"times as fast as one process on one core, {one:0.0} s"
        );
        File.Delete(input);

        double OnCores(string cores, string[] command) =>
            Bench.Run("taskset", ["--cpu-list", cores, bench.Tool, .. command]).Milliseconds / 1000;
    }

    private static string[] Study(Bench bench, string input, string folder) =>
        ["run", bench.Scratch("recipe.json"), input, "-o", bench.Scratch(folder)];

    /// <summary>A volume of 16 bits or a mosaic of 8, which is made row by row. Its specimen is some share of it.</summary>
    private static string SaveInput(Bench bench, ImageSize size, double share)
    {
        int side = size.IsVolume ? CubeSide : SquareSide;
        Image phantom = Phantom
            .Create(PhantomKind.Fibers, new() { Size = new(side, side, size.IsVolume ? side : 1) })
            .Image;
        phantom = size.IsVolume ? phantom.ConvertTo<ushort>(VolumeGain) : phantom;
        int sample = phantom.SampleType.Bytes();
        double margin = (1 - (size.IsVolume ? Math.Cbrt(share) : Math.Sqrt(share))) / 2;
        var (left, top, front) = ((int)(margin * size.Width), (int)(margin * size.Height), (int)(margin * size.Depth));
        var specimen = new Box(left, top, front, size.Width - left, size.Height - top, size.Depth - front);
        byte[] blank = new byte[size.Width * sample];
        byte[] row = new byte[blank.Length];
        using var file = File.Create(bench.Scratch("input.npy"), 1 << 20);
        file.Write(NpyHead(size));
        for (int z = 0; z < size.Depth; z++)
        {
            for (int y = 0; y < size.Height; y++)
            {
                bool isInside = specimen.Contains(left, y, z);
                var source = phantom.RowBytes(Mirrored(y), Mirrored(z));
                for (int x = left; isInside && x < specimen.Right; x++)
                    source.Slice(Mirrored(x) * sample, sample).CopyTo(row.AsSpan(x * sample));
                file.Write(isInside ? row : blank);
            }
        }

        return file.Name;

        // Every other copy is mirrored, so that fibers go on and the lighting has no steps.
        int Mirrored(int at) => at / side % 2 == 0 ? at % side : side - 1 - (at % side);
    }

    private static byte[] NpyHead(ImageSize size)
    {
        const byte TextBytes = 118;
        string shape = $"{(size.IsVolume ? $"{size.Depth}, " : "")}{size.Height}, {size.Width}";
        string text = $"{{'descr': '{(size.IsVolume ? "<u2" : "|u1")}', 'fortran_order': False, 'shape': ({shape}), }}";
        return
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            TextBytes,
            0,
            .. Encoding.ASCII.GetBytes(text.PadRight(TextBytes - 1) + "\n"),
        ];
    }
}
