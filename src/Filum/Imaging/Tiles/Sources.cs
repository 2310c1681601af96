using System.Numerics;

namespace Filum.Imaging;

/// <summary>Sources that are made of others.</summary>
internal static class Sources
{
    /// <summary>Files are read in these: whole chunks of the OME-Zarr that Filum writes, and rows that are not too short.</summary>
    private static readonly ImageSize PlaneChunk = new(512, 512);
    private static readonly ImageSize VolumeChunk = new(128, 64, 64);

    /// <summary>The same samples, in which small boxes and margins cost little.</summary>
    public static ImageSource Cached(this ImageSource source, TileCache cache) =>
        source.Held is not null
            ? source
            : source.SampleType switch
            {
                SampleType.UInt8 => Cached<byte>(source, cache),
                SampleType.UInt16 => Cached<ushort>(source, cache),
                SampleType.Int16 => Cached<short>(source, cache),
                _ => Cached<float>(source, cache),
            };

    /// <summary>A box of it as an image of its own.</summary>
    public static ImageSource Part(this ImageSource source, Box part) =>
        part == Box.All(source.Size)
            ? source
            : new Made(new(part.Size), source.SampleType, (box, target, execution) =>
                source.Read(box.From(part), target, execution)
            );

    /// <summary>A source whose boxes a function fills.</summary>
    public static ImageSource Of(
        Geometry geometry,
        SampleType type,
        Action<Box, Image, Execution> read,
        Func<Box, bool>? isBlank = null
    ) => new Made(geometry, type, read, isBlank);

    private static TiledImage<T> Cached<T>(ImageSource source, TileCache cache)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        new(cache, new(source.Size, source.Size.IsVolume ? VolumeChunk : PlaneChunk), (box, execution) =>
        {
            var samples = Image.Uninitialized<T>(new(box.Size));
            using var foreign = Recycler.Suspend();
            if (source.IsBlank(box))
                return Patch<T>.Blank;
            source.Read(box, samples, execution);
            return new(box, samples);
        });

    private sealed class Made(
        Geometry geometry,
        SampleType type,
        Action<Box, Image, Execution> read,
        Func<Box, bool>? isBlank = null
    ) : ImageSource(geometry, type)
    {
        public override void Read(Box box, Image target, Execution execution) => read(box, target, execution);

        public override bool IsBlank(Box box) => isBlank?.Invoke(box) ?? false;
    }
}
