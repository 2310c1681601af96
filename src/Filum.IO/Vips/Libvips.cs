using System.Buffers;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;
using NetVips;
using VipsImage = NetVips.Image;

namespace Filum.IO.Vips;

/// <summary>
/// The way into libvips, which is loaded on first use. It sees only bytes in memory, never a path, so no file name has
/// a special meaning.
/// </summary>
internal static class Libvips
{
    private static readonly Lazy<bool> Available = new(Start);

    /// <summary>Starts to load it on another thread, which takes longer than many a filter.</summary>
    public static void LoadAhead()
    {
        if (!Available.IsValueCreated)
            new Thread(static () => _ = Available.Value) { IsBackground = true }.Start();
    }

    /// <summary>Opens an encoded image and hands it to a function. Failures become errors of a damaged file.</summary>
    public static TResult Decode<TResult>(byte[] bytes, Func<Source, VipsImage> load, Func<VipsImage, TResult> use)
    {
        Require();
        try
        {
            using var source = Source.NewFromMemory(bytes);
            using var image = load(source);
            return use(image);
        }
        catch (VipsException exception)
        {
            throw InputFile.Damaged($"its data cannot be decoded ({Reason(exception)})");
        }
    }

    /// <summary>The colors of a decoded picture, upright and without alpha.</summary>
    public static MultichannelImage ToImage(InputFile file, VipsImage picture)
    {
        bool cmyk = picture.Interpretation == Enums.Interpretation.Cmyk;
        int bands = picture.Bands;
        int channels = cmyk || bands % 2 == 1 ? bands : bands - 1;
        var size = file.CheckSize(picture.Width, picture.Height);
        var type = StoredType.Of(picture.Format == Enums.BandFormat.Ushort ? SampleType.UInt16 : SampleType.UInt8);
        var builder = new ImageBuilder(file, new Geometry(size), channels, type);

        // Strips stay below the size of a large object, so that they are cheap to collect.
        int pixelBytes = bands * type.Bytes;
        int step = Math.Max(1, 80_000 / pixelBytes / size.Width);
        bool transparent = false;
        using var region = Region.New(picture);
        for (int y = 0; y < size.Height; y += step)
        {
            file.Execution.Report((double)y / size.Height);
            int rows = Math.Min(step, size.Height - y);
            byte[] strip = region.Fetch(0, y, size.Width, rows);
            for (int channel = 0; channel < channels; channel++)
                builder.Set(channel, y * size.Width, rows * size.Width, strip.AsSpan(channel * type.Bytes), bands);
            for (int end = pixelBytes; channels < bands && !transparent && end <= strip.Length; end += pixelBytes)
                transparent = (strip[end - 1] & strip[end - type.Bytes]) != byte.MaxValue;
        }

        if (transparent)
            file.Note(Colors.AlphaNote);
        if (cmyk)
            file.Note(Colors.CmykNote);

        // A camera cannot know the size of what it sees.
        if (!picture.Contains("exif-ifd2-ExposureTime"))
            PrintResolution.NoteUnused(file, 1 / picture.Xres, 1 / picture.Yres);
        return Orientation.Apply(
            file,
            builder.Build(isColor: channels == 3),
            picture.Contains("orientation") ? (int)picture.Get("orientation") : 1
        );
    }

    /// <summary>Encodes a gray or color picture of 8 bits.</summary>
    public static void Encode(Stream stream, MultichannelImage image, Execution execution, Func<VipsImage, byte[]> save)
    {
        Require();
        long length = image.Size.Count * image.Channels.Count;
        if (length > Array.MaxLength)
        {
            throw new InvalidDataException(
                "A picture of more than 2 GiB cannot be written in this format. Write a .tif or .npy file."
            );
        }

        // A study writes a small preview for each input, and new arrays for those would keep the collector busy.
        bool isRented = length <= 1 << 20;
        byte[] pixels = isRented
            ? ArrayPool<byte>.Shared.Rent((int)length)
            : GC.AllocateUninitializedArray<byte>((int)length);
        RawWriter.Write(new MemoryStream(pixels), image.Channels, 0, (int)image.Size.Count, execution.Part(0, 0.1));
        try
        {
            using var raw = VipsImage.NewFromMemory(
                pixels,
                image.Size.Width,
                image.Size.Height,
                image.Channels.Count,
                Enums.BandFormat.Uchar
            );

            // 72 dots per inch, in dots per millimeter, is what other programs take for no calibration.
            using var picture = raw.Copy(
                xres: 72 / 25.4,
                yres: 72 / 25.4,
                interpretation: image.IsColor ? Enums.Interpretation.Srgb : Enums.Interpretation.Bw
            );
            using var stop = execution.CancellationToken.Register(() => picture.SetKill(true));
            stream.Write(save(picture));
            if (isRented)
                ArrayPool<byte>.Shared.Return(pixels);
        }
        catch (VipsException exception)
        {
            execution.CancellationToken.ThrowIfCancellationRequested();
            throw new InvalidDataException(
                $"The image cannot be encoded ({Reason(exception)}). Write a .tif or .npy file."
            );
        }
    }

    private static void Require()
    {
        if (!Available.Value)
        {
            throw new InvalidDataException(
                "This format needs libvips, which cannot be loaded here. Install it, or use an uncompressed .tif or a .npy file."
            );
        }
    }

    private static bool Start()
    {
        if (!ModuleInitializer.VipsInitialized)
            return false;

        // Its cache would keep whole files alive, and its warnings would go to standard error.
        Cache.Max = 0;
        Log.SetLogHandler("VIPS", Enums.LogLevelFlags.All, static (_, _, _) => { });
        return true;
    }

    /// <summary>The first line is NetVips' own, and the second the decoder's, after its name.</summary>
    private static string Reason(VipsException exception)
    {
        string[] lines = exception.Message.Split(
            '\n',
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        return lines.Length > 1 ? lines[1].Split(": ", 2)[^1].TrimEnd('.') : "the decoder gives no reason";
    }
}
