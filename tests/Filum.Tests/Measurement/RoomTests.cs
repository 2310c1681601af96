using System.Collections.Concurrent;
using Filum.Drawing;
using Filum.Measurement;

namespace Filum.Tests.Measurement;

/// <summary>Sources that are read box by box, in any memory and with any threads, give the same network.</summary>
public class RoomTests
{
    private const int Megabyte = 1 << 20;

    [Fact]
    public void What_is_stored_is_what_would_be_held()
    {
        var mask = Meshes.Draw(new(600, 400), new(1));
        var options = new NetworkOptions { TileSide = 150 };
        var store = new Store();
        var held = Network.Of(mask, options, new() { MaxThreads = 3 });
        var room = new TileRoom { Bytes = 1.5 * Megabyte, Scratch = store };
        var stored = Network.Of(new Placed(mask), null, options, room, new() { MaxThreads = 1 });

        Assert.Contains(stored.Branches, branch => branch.Line.Stored is not null);
        Assert.Equal(held.Nodes, stored.Nodes);
        Assert.Equal(held.Branches.Select(Row), stored.Branches.Select(Row));
        Assert.Equal(held.Branches.SelectMany(one => one.Points), stored.Branches.SelectMany(one => one.Points));
        Assert.Equal(held.Branches.SelectMany(one => one.Widths), stored.Branches.SelectMany(one => one.Widths));
        Assert.Equal(held.FractalDimension(), stored.FractalDimension());
        Assert.Equal(NetworkHistogram.OfWidths(held).Lengths, NetworkHistogram.OfWidths(stored).Lengths);
        Assert.Equal(held.Pruned(20).Branches.Select(Row), stored.Pruned(20).Branches.Select(Row));
        Assert.Equal(RootedNetwork.Of(held).Network.Length, RootedNetwork.Of(stored).Network.Length);
        Assert.True(held.Skeleton().Samples.SequenceEqual(stored.Skeleton().Samples));

        static object Row(Branch one) =>
            (one.Length, one.Width, one.MinWidth, one.MedianWidth, one.MaxWidth, one.Curvature, one.Chord, one.End);
    }

    [Fact]
    public void Too_little_room_is_refused()
    {
        var mask = ImageSource.Of(Meshes.Draw(new(300, 300), new(1)));
        var room = new TileRoom { Bytes = Megabyte / 4, Scratch = new Store() };
        var refusal = Assert.Throws<TooLittleRoomException>(() => Network.Of(mask, null, new(), room, default));
        Assert.True(refusal.NeededBytes > room.Bytes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_image_may_have_more_samples_than_an_int_counts(bool isVolume)
    {
        var part = Meshes.Draw(isVolume ? new(50, 45, 40) : new(200, 150), new(2));
        var size = isVolume ? new ImageSize(300, 9000, 9000) : new(4000, 2_000_000);
        var far = isVolume ? new GridPoint(200, 8900, 8900) : new(3700, 1_999_000, 0);
        var near = isVolume ? new GridPoint(8, 8, 8) : new(8, 8, 0);
        var room = new TileRoom { Bytes = 64 * Megabyte };
        var alone = Network.Of(new Placed(part, size, near), null, new(), room, default);
        var both = Network.Of(new Placed(part, size, near, far), null, new(), room, default);

        Assert.Equal(2 * alone.ComponentCount, both.ComponentCount);
        Assert.Equal(2 * alone.Size, both.Size);
        Assert.Equal(2 * alone.Surface, both.Surface, 1e-6);
        Assert.Equal(2 * alone.Length, both.Length, 0.04 * alone.Length);
        Assert.Equal(both.Size, both.Pieces.Sum(piece => piece.Size));
        Assert.Equal(both.Size / size.Count, both.Coverage);
        Assert.True(MaskCheck.Of(both).AddsUp);
        var skeleton = (Image<byte>)both.SkeletonSource().Read(Placed.BoxAt(far, part.Size), default);
        Laws.AtMost(skeleton, part);
        Assert.Equal(PlainTopology.Of(part), PlainTopology.Of(skeleton));
        if (isVolume)
        {
            var source = new Placed(part, size, near);
            Assert.ThrowsAny<OutOfMemoryException>(() =>
                Network.Of(source, null, new() { FillLumens = true }, room, default)
            );
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Skeletons_intensities_and_overlays_are_the_same_by_boxes(bool isVolume)
    {
        var random = new Random(3);
        var mask = Meshes.Draw(isVolume ? new(150, 70, 35) : new(2100, 70), random);
        var network = Network.Of(mask, new() { TileSide = 100 });
        var values = TestImages.Of<ushort>(mask.Size, (_, _, _) => random.Next(1000));
        Assert.Equal(BranchIntensity.Of(network, values), BranchIntensity.Of(network, new Placed(values), default));

        var skeleton = new Image<byte>(mask.Geometry);
        var boxes = new Tiling(mask.Size, new(37, 23, 11));
        for (int i = 0; i < boxes.Count; i++)
            network.SkeletonSource().Read(boxes[i], default).CopyTo(boxes[i], skeleton, Box.All(mask.Size));
        Assert.True(skeleton.HasSamplesOf(network.Skeleton()));

        var overlay = NetworkPictures.Overlay(new Placed(mask), network, default);
        Assert.All(overlay.Channels.Zip(NetworkPictures.Overlay(mask, network).Channels), pair =>
            Assert.True(pair.First.Geometry == pair.Second.Geometry && pair.First.HasSamplesOf(pair.Second))
        );
    }

    [Fact]
    public void The_overlay_of_a_mosaic_is_reduced()
    {
        var bar = Figures.Draw(300, 30, (_, y) => y is > 5 and < 25);
        var mask = new Placed(bar, new(20_000, 100), new GridPoint(10_000, 35, 0));
        var overlay = NetworkPictures.Overlay(
            mask,
            Network.Of(mask, null, new(), TileRoom.Unlimited, default),
            default
        );
        var red = (Image<byte>)overlay.Channels[0];
        Assert.Equal(new ImageSize(4000, 20), red.Size);
        Assert.True(red[2030, 10] > 80);
        Assert.Equal(0, red[1000, 10]);
    }

    /// <summary>Copies of an image at some corners within a blank one, as a file would give them.</summary>
    private sealed class Placed(Image part, ImageSize size, params GridPoint[] corners)
        : ImageSource(new(size), part.SampleType)
    {
        public Placed(Image whole)
            : this(whole, whole.Size, default(GridPoint)) { }

        public static Box BoxAt(GridPoint at, ImageSize size) =>
            new(at.X, at.Y, at.Z, at.X + size.Width, at.Y + size.Height, at.Z + size.Depth);

        public override bool IsBlank(Box box) => corners.All(at => BoxAt(at, part.Size).Within(box).IsEmpty);

        public override void Read(Box box, Image target, Execution execution)
        {
            for (int row = 0; row < box.Height * box.Depth; row++)
                target.RowBytes(row % box.Height, row / box.Height).Clear();
            foreach (var at in corners)
                part.CopyTo(BoxAt(at, part.Size), target, box);
        }
    }

    private sealed class Store : ITileStore
    {
        private readonly ConcurrentDictionary<string, byte[]> blocks = [];

        public bool Has(string name) => blocks.ContainsKey(name);

        public byte[] Read(string name) => blocks.GetValueOrDefault(name);

        public void Write(string name, ReadOnlySpan<byte> block)
        {
            Assert.Matches("^[a-z0-9-]+$", name);
            Assert.True(blocks.TryAdd(name, block.ToArray()));
        }
    }
}
