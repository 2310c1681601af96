using System.Numerics;
using Filum.IO;
using Filum.Paths;

namespace Filum.Benchmarks;

/// <summary>Path openings over all four cones of the negated photograph, and RORPO on an angiogram.</summary>
internal static class PathSuite
{
    public static void Run(Bench bench)
    {
        var bytes = bench.FundusCrop.ConvertTo<byte>(-1, 255);
        var floats = Bench.Dithered(bytes);
        var words = floats.ConvertTo<ushort>(256);

        Open(bench, bytes, 40, required: 25, goal: 60);
        Open(bench, bytes, 100, required: 8, goal: 25);
        Open(bench, words, 40, required: 12, goal: 30);
        Open(bench, floats, 40, required: 6, goal: 30);
        Open(bench, bytes, 40, required: 12, goal: 40, constrained: true);
        foreach (int length in new[] { 2, 300, 1000 })
        {
            Open(bench, bytes, length, required: 1, goal: 4);
            Open(bench, words, length, required: 1, goal: 4);
            Open(bench, floats, length, required: 1, goal: 4);
        }

        Open(bench, floats, 1000, required: 1, goal: 4, constrained: true);
        if (bench.Wants("path opening, memory"))
        {
            double peak = PeakMemory.Of(
                "path",
                "close",
                bench.FundusFile,
                "--channel",
                "green",
                "--length",
                "100",
                "-o",
                bench.Scratch("closed.png")
            );
            bench.Results.Limit(
                "path closing, uint8, L = 100: peak memory at 8 megapixels",
                peak / bench.Fundus.Size.Count,
                24,
                "bytes a pixel"
            );
        }

        if (bench.Wants("RORPO"))
        {
            var volume = ImageFile.Read(bench.AngiogramFile).Image.Channels[0];
            var peer = bench.RunPeer("rorpo", "RORPO", "rorpo", volume, () => Rorpo.Response(volume, [20]), [20, 0])
                is { } run
                ? run with
                {
                    RequiredAgreement = 0.999,
                }
                : null;
            bench.Results.Speed(
                $"RORPO, {volume.Size}, L = 20",
                Bench.Time(execution => Rorpo.Response(volume, [20], null, execution)),
                peer,
                required: 10,
                goal: 30
            );
        }
    }

    private static void Open<T>(
        Bench bench,
        Image<T> image,
        int length,
        double required,
        double goal,
        bool constrained = false
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        string name = $"path opening, {(constrained ? "constrained, " : "")}{image.SampleType.Name()}, L = {length}";
        if (!bench.Wants($"{name}."))
            return;
        var options = new PathOptions { Constrained = constrained };
        var peer = bench.RunPeer(
            "diplib",
            "DIPlib",
            constrained ? "constrained" : "path",
            image,
            () => PathMorphology.Open(image, length, options),
            [length]
        );
        bench.Results.Speed(
            name,
            Bench.Time(execution => PathMorphology.Open(image, length, options, execution)),
            peer,
            required,
            goal
        );
    }
}
