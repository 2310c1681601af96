using Filum.IO;
using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// The time to measure a mask, beside scikit-image's skeleton and distance transform with skan's summary.
/// </summary>
internal static class MeasureSuite
{
    public static void Run(Bench bench)
    {
        if (bench.Wants("measure, 2D"))
        {
            Compare(
                bench,
                MaskOf(bench.Data("hrf/truth") is { } folder ? Directory.GetFiles(folder).Min() : null, new(3504, 2336))
            );
        }

        if (bench.Wants("measure, 3D"))
        {
            var mask = MaskOf(bench.Data("kinds/two-photon/truth/burgess2014_bbbDisruption.tif"), new(256, 256, 30));

            // The spacing is that of peers.py.
            Compare(bench, mask.WithGeometry(new(mask.Size, new(1, 1, 5))));
        }
    }

    private static Image MaskOf(string? file, ImageSize size) =>
        file is null
            ? Phantom.Create(PhantomKind.Vessels, new() { Size = size }).Truth
            : ImageFile.Read(file).Image.ToGray();

    private static void Compare(Bench bench, Image mask)
    {
        double? time = bench.Python(
            "skan summary",
            bench.Save("mask.npy", mask),
            bench.Scratch("unused"),
            peer: "skan"
        );
        bench.Results.Speed(
            $"measure, {mask.Size}",
            Bench.Time(execution => Network.Of(mask, null, execution)),
            time is null ? null : new PeerRun("skan", time.Value, null),
            required: 5,
            goal: 15
        );
    }
}
