using System.IO.Compression;
using System.Text;
using Filum.IO.Nifti;
using Filum.IO.Scans;

namespace Filum.IO.Tests;

/// <summary>Makes and compares scans: images with a placement, and the bytes of their files.</summary>
internal static class ScanFiles
{
    /// <summary>Turned about no axis in particular, and left-handed.</summary>
    public static Placement Oblique { get; } =
        new(
            new(11.5, -7.25, 100),
            new WorldVector(2, 3, 6) / 7,
            new WorldVector(3, -6, 2) / 7,
            new WorldVector(-6, -2, 3) / 7
        );

    public static MultichannelImage Placed(this MultichannelImage image, Placement? placement) =>
        image.With(image.Geometry with { Placement = placement });

    public static MultichannelImage With(this MultichannelImage image, Geometry geometry) =>
        image.Map(channel => channel.WithGeometry(geometry));

    /// <summary>A NRRD file of fields that are separated by bars.</summary>
    public static byte[] NrrdOf(string fields, params byte[] data) =>
        [.. Encoding.UTF8.GetBytes($"NRRD0005\n{fields.Replace('|', '\n')}\n\n"), .. data];

    /// <summary>A MetaImage file of fields that are separated by bars.</summary>
    public static byte[] MetaOf(string fields, params byte[] data) =>
        [
            .. Encoding.UTF8.GetBytes(
                $"ObjectType = Image\n{fields.Replace('|', '\n')}\n{(fields.Contains("ElementDataFile") ? "" : "ElementDataFile = LOCAL\n")}"
            ),
            .. data,
        ];

    /// <summary>
    /// A NIfTI file of uint8 samples that count from 0, unless <paramref name="change"/> says otherwise.
    /// </summary>
    public static byte[] NiftiOf(
        long[] sides,
        Action<NiftiHeader>? change = null,
        int bytes = 8,
        bool isVersion2 = false
    )
    {
        var header = new NiftiHeader(isVersion2, isPair: false);
        long[] dim = [sides.Length, .. sides];
        foreach (var (index, side) in dim.Index())
        {
            header.Set(NiftiHeader.Dim, side, index);
            header.SetReal(NiftiHeader.PixDim, 1, index);
        }

        header.Set(NiftiHeader.DataType, 2);
        change?.Invoke(header);
        using var stream = new MemoryStream();
        header.Write(stream);
        return [.. stream.ToArray(), .. Counting(bytes)];
    }

    public static byte[] Counting(int count) => [.. Enumerable.Range(0, count).Select(value => (byte)value)];

    public static byte[] Gzip(byte[] data) => Packed(data, stream => new GZipStream(stream, CompressionLevel.Optimal));

    public static byte[] Bzip2(byte[] data) =>
        Packed(data, stream => new ICSharpCode.SharpZipLib.BZip2.BZip2OutputStream(stream, 1));

    /// <summary>Writes an image and reads it again.</summary>
    public static MultichannelImage Through(this ScratchFolder folder, string name, MultichannelImage image)
    {
        ImageFile.Write(folder[name], image);
        return ImageFile.Read(folder[name]).Image;
    }

    public static void AssertClose(
        double[]? expected,
        double[]? actual,
        double tolerance = 1e-6,
        string? what = null
    ) =>
        Assert.True(
            expected is null
                ? actual is null
                : actual is not null
                    && expected
                        .Zip(actual)
                        .All(pair =>
                            Math.Abs(pair.First - pair.Second) <= tolerance * Math.Max(1, Math.Abs(pair.First))
                        ),
            $"{what}: [{HeaderText.Join(" ", actual ?? [])}], not [{HeaderText.Join(" ", expected ?? [])}]"
        );

    private static byte[] Packed(byte[] data, Func<Stream, Stream> compress)
    {
        var result = new MemoryStream();
        using (var stream = compress(result))
            stream.Write(data, 0, data.Length);
        return result.ToArray();
    }
}
