using Filum.Classical;
using Filum.Tensors;

namespace Filum.Benchmarks;

/// <summary>Frangi's filter, and morphology of matrix fields.</summary>
internal static class TensorSuite
{
    public static void Run(Bench bench)
    {
        if (bench.Wants("Frangi"))
        {
            bench.Results.Speed(
                "Frangi, four scales, 1024×1024",
                Bench.Time(execution => Frangi.Filter(bench.FundusCrop, new() { Dark = true }, execution)),
                ScikitFrangi(bench, bench.FundusCrop),
                required: 15
            );
        }
        foreach (var method in Enum.GetValues<MatrixMethod>().Where(_ => bench.Wants("matrix")))
        {
            var random = new Random(0);
            double Any() => random.NextDouble() - 0.5;
            var field = new MatrixField(
                new(new(48, 48, 32)),
                Enumerable
                    .Range(0, 48 * 48 * 32)
                    .Select(_ => new SymmetricMatrix(2 + Any(), Any(), Any(), 2 + Any(), Any(), 2 + Any()))
            );
            double time = Bench.Time(() => MatrixMorphology.Dilate(field, StructuringElement.Disk(1), method));
            bench.Results.Figure(
                $"matrix dilation, {method}, 3×3, radius 1",
                1000 * time / field.Geometry.Size.Count,
                "µs a voxel"
            );
        }
    }

    /// <summary>
    /// Its filter at the scales 1, 2, 4 and 8. It is not normalized by scale, so its values are not compared.
    /// </summary>
    public static PeerRun? ScikitFrangi(Bench bench, Image image) =>
        bench.Python("skimage frangi", bench.Save("frangi.npy", image), bench.Scratch("frangi-out")) is { } time
            ? new("scikit-image", time, null)
            : null;
}
