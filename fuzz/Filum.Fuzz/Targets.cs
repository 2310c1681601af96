using System.Text;
using Filum.IO;
using Filum.IO.Zarr;
using Filum.Operations.Jobs;
using Filum.Operations.Model;
using Filum.Operations.Recipes;

namespace Filum.Fuzz;

/// <summary>A parser, as the fuzzer sees it.</summary>
/// <param name="File">The name that its input gets.</param>
/// <param name="Sources">Where its code is, under src. The words in it help the fuzzer.</param>
/// <param name="Parse">Reads a file.</param>
internal sealed record Target(string File, string Sources, Action<string> Parse);

/// <summary>
/// The parsers that are Filum's own. Each must give a result or a refusal, and keep to its limit of memory.
/// </summary>
internal static class Targets
{
    /// <summary>Parts the files of a Zarr in one input: the group's JSON, the array's, and the first chunk.</summary>
    public const byte Divider = 0;

    private const int MaxImageBytes = 1 << 18;

    /// <summary>
    /// All that one input may allocate, garbage included: decoders' buffers, and so much for each of its bytes.
    /// </summary>
    private const long FixedAllowance = 96 << 20;
    private const int AllowancePerByte = 1000;

    private static readonly Execution OneThread = new() { MaxThreads = 1 };

    public static OrderedDictionary<string, Target> All { get; } =
        new()
        {
            ["dicom"] = new("a.dcm", "Filum.IO/Dicom", ReadImage),
            ["tiff"] = new("a.tif", "Filum.IO/Tiff", ReadImage),
            ["microscopes"] = new("a.tif", "Filum.IO/Tiff", ReadImage),
            ["zarr"] = new("a.bin", "Filum.IO/Zarr", ReadZarr),
            ["blosc"] = new("a.bin", "Filum.IO/Zarr/Blosc.cs", DecodeBlosc),
            ["mrc"] = new("a.mrc", "Filum.IO/Mrc", ReadImage),
            ["nifti"] = new("a.nii", "Filum.IO/Nifti", ReadImage),
            ["nrrd"] = new("a.nrrd", "Filum.IO/Nrrd", ReadImage),
            ["metaimage"] = new("a.mha", "Filum.IO/MetaImage", ReadImage),
            ["npy"] = new("a.npy", "Filum.IO/Npy", ReadImage),
            ["pnm"] = new("a.pgm", "Filum.IO/Bitmaps", ReadImage),
            ["bmp"] = new("a.bmp", "Filum.IO/Bitmaps", ReadImage),
            ["pictures"] = new("a.png", "Filum.IO/Vips", ReadImage),
            ["swc"] = new("a.swc", "Filum.IO/Networks", path => NetworkFile.Read(path)),
            ["graphml"] = new("a.graphml", "Filum.IO/Networks", path => NetworkFile.Read(path)),
            ["csv"] = new("a.csv", "Filum.Operations/Jobs/CsvReader.cs", ReadTable),
            ["recipe"] = new("a.json", "Filum.Operations/Catalog", path => Recipe.Load(path)),
        };

    /// <exception cref="Exception">Any is a finding.</exception>
    public static void Try(string target, string path)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            All[target].Parse(path);
        }
        catch (Exception exception)
            when (exception
                    is IOException { InnerException: not OutOfMemoryException }
                        or RecipeException
                        or InvalidDataException
            )
        {
            // A refusal.
        }
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        if (allocated > FixedAllowance && allocated > FixedAllowance + (AllowancePerByte * new FileInfo(path).Length))
            throw new InsufficientMemoryException($"{allocated} bytes were allocated.");
    }

    /// <summary>
    /// The first series and frame, and of a time series the last frame. No other file is ever opened.
    /// </summary>
    private static void ReadImage(string path)
    {
        ReadOptions options = new()
        {
            MaxBytes = MaxImageBytes,
            FollowsReferences = false,
            Series = 0,
        };
        try
        {
            ImageFile.Read(path, options, OneThread);
        }
        catch (ImageFileException exception) when (exception.Problem == ImageFileProblem.NeedsFrame)
        {
            ImageFile.Read(path, options with { Frame = exception.Available - 1 }, OneThread);
        }
    }

    private static void ReadZarr(string path)
    {
        string[] parts = [.. Encoding.Latin1.GetString(File.ReadAllBytes(path)).Split((char)Divider, 3), "", ""];
        bool isVersion2 = parts[1].Contains("\"chunks\"", StringComparison.Ordinal);
        string store = Path.Join(Path.GetDirectoryName(path), isVersion2 ? "2.zarr" : "3.zarr");
        Put(isVersion2 ? ZarrNode.Version2Attributes : ZarrNode.Version3, parts[0]);
        Put($"s0/{(isVersion2 ? ZarrNode.Version2Array : ZarrNode.Version3)}", parts[1]);
        Put(isVersion2 ? "s0/0.0.0" : "s0/c/0/0/0", parts[2]);
        ReadImage(store);

        void Put(string name, string content)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Join(store, name))!);
            File.WriteAllBytes(Path.Join(store, name), Encoding.Latin1.GetBytes(content));
        }
    }

    private static void DecodeBlosc(string path)
    {
        byte[] data = File.ReadAllBytes(path);
        Blosc.Decode(data, new byte[data.Length < 8 ? 1 : Math.Clamp(BitConverter.ToInt32(data, 4), 1, MaxImageBytes)]);
    }

    private static void ReadTable(string path)
    {
        using var table = new CsvReader(path, TextFile.Open(path, _ => { }), _ => { }, 2, ["from"], ["to"], ["weight"]);
        while (table.Next())
        {
            table.Text(0);
            table.Text(1);
            if (table.Has(2))
                table.Number(2);
        }
    }
}
