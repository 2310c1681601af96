using Filum.IO;
using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>The branches of the axons' tracings, traced again from their two ends.</summary>
internal static class AxonBranches
{
    /// <summary>In voxels. The ends of a shorter branch say nearly all.</summary>
    private const double LeastLength = 10;

    /// <summary>For each branch, the distance of each point of its path from the tracing, in voxels.</summary>
    public static IEnumerable<(string Stack, double[] Distances, Action Trace, double Length)> Traced(Bench bench)
    {
        foreach (string file in Directory.GetFiles(bench.Data("kinds/axons/images")!).Order(StringComparer.Ordinal))
        {
            var stack = ImageFile.Read(file).Image.ToGray();
            stack = stack.WithGeometry(new(stack.Size));
            string swc = bench.Data($"kinds/axons/truth/{Path.GetFileNameWithoutExtension(file)}.swc")!;
            var tracing = Regridding.Onto(NetworkFile.Read(swc).Network, stack.Geometry, isCalibrated: false);
            foreach (var branch in tracing.Branches.Where(branch => branch.Length >= LeastLength))
            {
                Position[] ends = [Within(branch.Points[0]), Within(branch.Points[^1])];
                var path = PathTracer.Trace(stack, ends).Network.Branches[0];
                double[] distances =
                [
                    .. path.Points.Select(point => tracing.Branches.Min(one => one.Line.Nearest(point).Distance)),
                ];
                yield return (
                    Path.GetFileNameWithoutExtension(file),
                    distances,
                    () => PathTracer.Trace(stack, ends),
                    branch.Length
                );
            }

            Position Within(Position at) =>
                new(
                    Math.Clamp(at.X, 0, stack.Width - 1),
                    Math.Clamp(at.Y, 0, stack.Height - 1),
                    Math.Clamp(at.Z, 0, stack.Depth - 1)
                );
        }
    }
}
