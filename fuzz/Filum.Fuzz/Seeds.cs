using Filum.IO;
using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Fuzz;

/// <summary>Sorts small files into a folder for each target, and adds some that Filum writes.</summary>
internal static class Seeds
{
    private const int MostBytes = 12_000;

    /// <param name="samples">Files of any kind, in which those of instruments are under microscopes.</param>
    /// <param name="folder">Where the targets' folders go.</param>
    public static void Write(string samples, string folder)
    {
        WriteOwn(samples);
        foreach (
            var (index, path) in Directory
                .GetFiles(samples, "*", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Index()
        )
        {
            byte[] bytes =
                Path.GetFileName(path) is "0.0.0" || path.EndsWith("s0/c/0/0/0", StringComparison.Ordinal)
                    ? ZarrOf(path, index)
                    : File.ReadAllBytes(path);
            if (TargetOf(path) is { } target)
                Save(target, index, bytes);
        }

        void Save(string target, int index, byte[] bytes)
        {
            if (bytes.Length is > 0 and <= MostBytes)
            {
                File.WriteAllBytes(
                    Path.Join(Directory.CreateDirectory(Path.Join(folder, target)).FullName, $"{index}"),
                    bytes
                );
            }
        }

        byte[] ZarrOf(string chunk, int index)
        {
            string store = chunk[..chunk.LastIndexOf("s0/", StringComparison.Ordinal)];
            string[] parts = Path.GetFileName(chunk) == "0" ? ["zarr.json", "s0/zarr.json"] : [".zattrs", "s0/.zarray"];
            if (store.Contains("blosc", StringComparison.Ordinal))
                Save("blosc", index, File.ReadAllBytes(chunk));
            return
            [
                .. parts.SelectMany(name =>
                    File.ReadAllBytes(store + name).Where(letter => letter is not (10 or 32)).Append(Targets.Divider)
                ),
                .. File.ReadAllBytes(chunk),
            ];
        }
    }

    private static string? TargetOf(string path) =>
        Path.GetExtension(path) switch
        {
            _ when path.Contains(".zarr/", StringComparison.Ordinal) => Path.GetFileName(path) is "0.0.0"
            || path.EndsWith("s0/c/0/0/0", StringComparison.Ordinal)
                ? "zarr"
                : null,
            ".tif" or ".stk" => path.Contains("/microscopes/", StringComparison.Ordinal) ? "microscopes" : "tiff",
            ".gz" => path.EndsWith(".map.gz", StringComparison.Ordinal) ? "mrc" : "nifti",
            ".ppm" or ".pbm" => "pnm",
            ".jpg" or ".gif" or ".webp" => "pictures",
            var extension => Targets
                .All.FirstOrDefault(target => Path.GetExtension(target.Value.File) == extension && extension != ".bin")
                .Key,
        };

    private static void WriteOwn(string samples)
    {
        var flat = Phantom.Create(PhantomKind.Vessels, new() { Size = new(40, 32) });
        var deep = Phantom.Create(PhantomKind.Fibers, new() { Size = new(16, 16, 16), Spacing = new(1, 1, 2, "um") });
        foreach (var (name, phantom) in new[] { ("flat", flat), ("deep", deep) })
        {
            foreach (string extension in new[] { ".swc", ".graphml" })
                NetworkFile.Write(Path.Join(samples, name + extension), Network.Of(phantom.Truth));
        }
        ImageFile.Write(Path.Join(samples, "own.pgm"), new Image<ushort>(3, 2));
        ImageFile.Write(
            Path.Join(samples, "own.mha"),
            new Image<short>(
                new Geometry(new(3, 2, 2), new(1, 2, 3, "mm"))
                {
                    Placement = new(new(1, 2, 3), new(0, 1, 0), new(1, 0, 0), new(0, 0, 1)),
                }
            )
        );
        File.WriteAllText(
            Path.Join(samples, "text.mha"),
            "NDims = 2\nDimSize = 2 2\nBinaryData = False\nElementType = MET_FLOAT\nElementDataFile = LOCAL\n1 2.5 3 4\n"
        );
        File.WriteAllText(Path.Join(samples, "text.pgm"), "P2\n# a comment\n2 2\n9\n1 2 3 4\n");
        File.WriteAllText(
            Path.Join(samples, "bare.swc"),
            "# a comment\n1 1 0 0 0 2 -1\n2 3 5 0 0 1 1\n3 3 9 2 1 1 2\n4 3 9 -2 0 0.5 2\n"
        );
        File.WriteAllText(Path.Join(samples, "commas.csv"), "from,to,weight\na,\"b,\nc\",1.5\n'=x,b,-inf\n");
        File.WriteAllText(Path.Join(samples, "semicolons.csv"), "A title\r\n\"from\";to;weight;\r\na;b;1,25\r\n;;\r\n");
        File.WriteAllText(
            Path.Join(samples, "options.json"),
            """{"version":1,"steps":[{"run":"tree filter","attribute":"(area+1)/height","min":2,"spacing":"0.5,0.5,2um","frame":"each","as":"a"},{"run":"trace","points":"1,2 3,4","save":"{name}-{frame}.swc"}]}"""
        );
    }
}
