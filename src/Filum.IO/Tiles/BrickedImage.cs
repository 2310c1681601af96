using System.Numerics;
using Filum.Imaging;
using Filum.IO.Slabs;

namespace Filum.IO.Tiles;

/// <summary>
/// An image in scratch storage, which is written in bands of layers and read in boxes. Each band is cut into bricks, of
/// which those of zeros are not stored.
/// </summary>
internal sealed class BrickedImage : IDisposable
{
    /// <summary>Bricks are flatter than cubes or squares where a band of those would be larger than this.</summary>
    private const long BandBytes = 32 << 20;

    /// <summary>The samples of a brick.</summary>
    private const int BrickSamples = Piecewise.SquareSide * Piecewise.SquareSide;

    /// <summary>A flat brick is no wider than this many cubes or squares, as a small box would cost all of it.</summary>
    private const int MostWidening = 2;

    private readonly ImageLayout layout;
    private readonly ScratchStore store;
    private readonly Tiling bricks;
    private BandGatherer? bands;

    public BrickedImage(ImageLayout layout, string scratchFolder)
    {
        this.layout = layout;
        store = new(scratchFolder);
        Band = BandOf(layout);
        int widest = MostWidening * (layout.Size.IsVolume ? Piecewise.CubeSide : Piecewise.SquareSide);
        int area = BrickSamples / Band;
        int side = Math.Min(widest, 1 << (BitOperations.Log2((uint)area) / (layout.Size.IsVolume ? 2 : 1)));
        bricks = new(layout.Size, layout.Size.IsVolume ? new(side, side, Band) : new(side, Band));
        Image = new(layout, [.. Enumerable.Range(0, layout.Channels).Select(index => new Channel(this, index))]);
    }

    /// <summary>The layers of a band.</summary>
    public int Band { get; }

    /// <summary>What has been written. Other layers must not be read.</summary>
    public LargeImage Image { get; }

    /// <summary>About the memory that writing an image takes.</summary>
    public static long WritingBytes(ImageLayout layout) => Math.Min(BandOf(layout), layout.Layers) * layout.LayerBytes;

    /// <summary>Writes the next layers.</summary>
    public void Append(MultichannelImage slab, Execution execution)
    {
        bands ??= new(layout, Band, (channels, first) => WriteBand((int)(first / Band), channels, execution));
        bands.Add(slab.Channels, layout.Size.IsVolume ? slab.Size.Depth : slab.Size.Height);
    }

    /// <summary>Writes one band, in any order.</summary>
    public void WriteBand(int band, IReadOnlyList<Image> channels, Execution execution)
    {
        var held = Piecewise.LayersOf(layout.Size, band * Band, Math.Min((band + 1) * Band, layout.Layers));
        var touched = bricks.Touching(held);
        ParallelLoop.For(touched.Count * channels.Count, execution with { Progress = null }, item =>
        {
            var (index, channel) = Math.DivRem(item, channels.Count);
            var box = bricks[touched[index]];
            using var rented = Piecewise.Rent(layout.SampleType, box.Size, out var brick);
            channels[channel].CopyTo(held, brick, box);
            var bytes = brick.Bytes(0, (int)box.Count);
            if (bytes.ContainsAnyExcept(byte.MinValue))
                store.Write(NameOf(channel, touched[index]), bytes);
        });
    }

    public void Dispose() => store.Dispose();

    private static int BandOf(ImageLayout layout)
    {
        int most = layout.Size.IsVolume ? Piecewise.CubeSide : Piecewise.SquareSide;
        return 1 << BitOperations.Log2((ulong)Math.Clamp(BandBytes / layout.LayerBytes, 1, most));
    }

    private static string NameOf(int channel, int brick) => $"{channel}-{brick}";

    private sealed class Channel(BrickedImage image, int index)
        : ImageSource(image.layout.Geometry, image.layout.SampleType)
    {
        public override void Read(Box box, Image target, Execution execution)
        {
            var touched = image.bricks.Touching(box);
            ParallelLoop.For(touched.Count, execution with { Progress = null }, item =>
            {
                var held = image.bricks[touched[item]];
                string name = NameOf(index, touched[item]);
                if (!image.store.Has(name))
                {
                    Piecewise.Clear(held.Within(box), target, box);
                    return;
                }

                using var rented = Piecewise.Rent(SampleType, held.Size, out var brick);
                image.store.Read(name, brick.Bytes(0, (int)held.Count));
                brick.CopyTo(held, target, box);
            });
        }

        public override bool IsBlank(Box box) =>
            !image.bricks.Touching(box).Exists(brick => image.store.Has(NameOf(index, brick)));
    }
}
