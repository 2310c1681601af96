using Filum.IO;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>A 512×512×256 stack of 16 bits, read from the page cache and written to a new file.</summary>
internal static class FilesSuite
{
    public static void Run(Bench bench)
    {
        var stack = new Lazy<Image>(() =>
            Phantom.Create(PhantomKind.Fibers, new() { Size = new(512, 512, 256) }).Image.ConvertTo<ushort>(16)
        );
        foreach (
            var (extension, library) in new[] { (".tif", "tifffile"), (".nii", "nibabel"), (".nii.gz", "nibabel") }
        )
        {
            if (!bench.Wants($"files, {extension}"))
                continue;
            string source = bench.Save($"stack{extension}", stack.Value),
                target = bench.Scratch($"copy{extension}");
            bench.Results.Speed(
                $"read {extension}",
                Bench.Time(execution => ImageFile.Read(source, null, execution)),
                Peer("read", $"{target}.npy"),
                required: 1
            );
            bench.Results.Speed(
                $"write {extension}",
                Bench.Time(execution => ImageFile.Write(target, stack.Value, execution), () => File.Delete(target)),
                Peer("write", target),
                required: 1
            );
            bench.Results.Limit(
                $"convert {extension} to {extension}: peak memory",
                PeakMemory.Of("convert", source, "-o", target) / (2 * stack.Value.Size.Count),
                2,
                "times the stack"
            );

            PeerRun? Peer(string verb, string result) =>
                bench.Python($"{library} {verb}", source, target) is { } time
                    ? new(library, time, Bench.Agreement(stack.Value, ImageFile.Read(result).Image.Channels[0]))
                    : null;
        }
    }
}
