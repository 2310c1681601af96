using Filum.IO;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>The time and memory of the presets.</summary>
internal static class SegmentSuite
{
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

        if (bench.Peer("filum-1.0") is { } released && bench.Data("kinds") is not null && bench.Wants("auto, speed"))
        {
            foreach (string kind in new[] { "coronary", "seedlings", "soil-roots", "axons", "two-photon", "micro-ct" })
            {
                string file = Directory.GetFiles(bench.Data($"kinds/{kind}/images")!).Min(StringComparer.Ordinal)!;
                double[] times = Bench.Medians([() => Segment(bench.Tool, "auto"), () => Segment(released, "fibers")]);
                bench.Results.Limit(
                    $"`auto` on one of {kind}, the whole command: {times[0]:N0} ms",
                    times[0] / times[1],
                    3,
                    "times `fibers` of 1.0.0"
                );

                void Segment(string tool, string preset) =>
                    Bench.Run(tool, "segment", file, "--preset", preset, "--quiet", "-o", bench.Scratch("mask.npy"));
            }
        }

        if (bench.Wants("retina, memory"))
        {
            double peak = PeakMemory.Of(
                "segment",
                bench.FundusFile,
                "--preset",
                "retina",
                "-o",
                bench.Scratch("mask.png")
            );
            bench.Results.Limit(
                "retina: peak memory at 8 megapixels",
                peak / bench.Fundus.Size.Count,
                100,
                "bytes a pixel"
            );
        }

        if (bench.Wants("angiogram"))
        {
            var scan = ImageFile.Read(bench.AngiogramFile).Image.Channels[0];
            double peak = PeakMemory.Of(
                "segment",
                bench.AngiogramFile,
                "--preset",
                "angiogram",
                "-o",
                bench.Scratch("mask.nii")
            );
            bench.Results.Figure(
                $"angiogram, {scan.Size}: {Bench.Time(() => Angiogram.Segment(scan)):N0} ms, peak memory",
                peak / scan.Size.Count,
                "bytes a voxel"
            );
        }
    }
}
