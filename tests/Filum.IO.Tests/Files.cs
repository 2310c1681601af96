using System.Globalization;
using System.IO.Compression;
using System.Text;
using Filum.IO.Tiff;
using Filum.IO.Writing;

namespace Filum.IO.Tests;

/// <summary>Builds the bytes of files that Filum itself would not write.</summary>
internal static class Files
{
    /// <summary>A GIF of 2x1 pixels, black then white.</summary>
    public static byte[] Gif =>
        [
            .. "GIF89a"u8,
            2,
            0,
            1,
            0,
            0x80,
            0,
            0,
            0,
            0,
            0,
            255,
            255,
            255,
            0x2C,
            0,
            0,
            0,
            0,
            2,
            0,
            1,
            0,
            0,
            2,
            2,
            0x44,
            0x0A,
            0,
            0x3B,
        ];

    public static byte[] NpyOf(string type, string shape, byte[] data, bool fortran = false)
    {
        byte[] header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n"
        );
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    /// <summary>
    /// A page of one strip: 8-bit gray, unless its tags say otherwise. A tag is text, a fraction, a number or several.
    /// </summary>
    public static Page Gray(long width, long height, byte[] strip, params (TiffTag Tag, object Value)[] tags) =>
        new(
            strip,
            [
                (TiffTag.Width, width),
                (TiffTag.Height, height),
                (TiffTag.BitsPerSample, 8),
                (TiffTag.Photometric, 1),
                .. tags,
            ]
        );

    /// <summary>A TIFF in which each directory is followed by its strip.</summary>
    public static byte[] TiffOf(params Page[] pages)
    {
        using var stream = new MemoryStream();
        stream.Write(new DirectoryWriter(isBig: false).FileHeader);
        foreach (var (index, page) in pages.Index())
        {
            var directory = new DirectoryWriter(isBig: false);
            directory.SetOffset(TiffTag.StripByteCounts, page.Strip.Length);
            directory.SetOffset(TiffTag.StripOffsets, 0);
            foreach (var (tag, value) in page.Tags)
            {
                switch (value)
                {
                    case string text:
                        directory.SetText(tag, text);
                        break;
                    case long[] values:
                        directory.SetShorts(tag, values);
                        break;
                    case (int top, int bottom):
                        directory.SetRational(tag, ((uint)top, (uint)bottom));
                        break;
                    default:
                        directory.SetLong(tag, Convert.ToInt64(value, CultureInfo.InvariantCulture));
                        break;
                }
            }

            long strip = stream.Position + directory.Length;
            if (!page.Tags.Any(entry => entry.Tag == TiffTag.StripOffsets))
                directory.SetOffset(TiffTag.StripOffsets, strip);
            directory.Write(stream, stream.Position, index < pages.Length - 1 ? strip + page.Strip.Length : 0);
            stream.Write(page.Strip);
        }

        return stream.ToArray();
    }

    /// <summary>A TIFF of 1x1 pages that count from 0, with a description.</summary>
    public static byte[] Stack(int pages, string description, params (TiffTag, object)[] tags) =>
        TiffOf([
            Gray(1, 1, [0], [(TiffTag.Description, description), .. tags]),
            .. Enumerable.Range(1, pages - 1).Select(page => Gray(1, 1, [(byte)page])),
        ]);

    /// <summary>The OME description of 1x1 planes.</summary>
    public static string Ome(string attributes, string content = "") =>
        $"<OME UUID='urn:a'><Image><Pixels DimensionOrder='XYZCT' SizeX='1' SizeY='1' {attributes}>{content}</Pixels></Image></OME>";

    public static byte[] Deflate(byte[] data)
    {
        var result = new MemoryStream();
        using (var stream = new ZLibStream(result, CompressionLevel.Optimal))
            stream.Write(data);
        return result.ToArray();
    }

    /// <summary>Codes of 9 bits: highest bit first, or lowest as before TIFF 6.</summary>
    public static byte[] LzwCodes(bool old, params int[] codes)
    {
        byte[] bytes = new byte[((9 * codes.Length) + 7) / 8];
        for (int bit = 0; bit < 9 * codes.Length; bit++)
        {
            bytes[bit / 8] |= (byte)(
                ((codes[bit / 9] >> (old ? bit % 9 : 8 - (bit % 9))) & 1) << (old ? bit % 8 : 7 - (bit % 8))
            );
        }
        return bytes;
    }

    /// <summary>The bytes that Filum writes for an image.</summary>
    public static byte[] Written(string extension, MultichannelImage image) =>
        ImageFormat.ForOutput(extension) switch
        {
            SlabFormat format => Written(format.Plan(extension, ImageLayout.Of(image)), image),
            var format => OutputPlan.BytesOf(stream => ((IImageWriter)format).Write(stream, image, default)),
        };

    /// <summary>The bytes of a TIFF as they would be if a classic one's offsets ended early.</summary>
    public static byte[] LargeTiff(MultichannelImage image, long maxOffset) =>
        Written(TiffWriter.Plan(".tif", ImageLayout.Of(image), maxOffset), image);

    /// <summary>Reads bytes as a file whose name gives no hint.</summary>
    public static LoadedImage Read(this ScratchFolder folder, byte[] bytes, ReadOptions? options = null)
    {
        File.Delete(folder["input"]);
        File.WriteAllBytes(folder["input"], bytes);
        return ImageFile.Read(folder["input"], options);
    }

    /// <summary>Asserts that bytes are refused, by an error that names the file and a cause.</summary>
    public static ImageFileException Refuses(
        this ScratchFolder folder,
        byte[] bytes,
        string cause,
        ReadOptions? options = null
    )
    {
        var error = Assert.Throws<ImageFileException>(() => folder.Read(bytes, options));
        Assert.Equal($"{folder["input"]}: {error.Cause}", error.Message);
        Assert.Contains(cause, error.Cause);
        return error;
    }

    private static byte[] Written(OutputPlan plan, MultichannelImage image) =>
        OutputPlan.BytesOf(stream =>
        {
            var layout = ImageLayout.Of(image);
            using var writer = new SampleWriter(stream, plan, layout, default, createSpill: null);
            writer.Write(image.Channels, layout.Layers);
        });

    internal sealed record Page(byte[] Strip, (TiffTag Tag, object Value)[] Tags);
}
