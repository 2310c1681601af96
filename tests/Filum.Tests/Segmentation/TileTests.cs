using Filum.Segmentation;
using static Filum.Tests.Segmentation.Drawn;

namespace Filum.Tests.Segmentation;

/// <summary>The presets and the bridging on images of many tiles.</summary>
public class TileTests
{
    [Theory]
    [InlineData("auto", PhantomKind.Vessels, 1, false)]
    [InlineData("auto", PhantomKind.Vessels, 1, true)]
    [InlineData("cracks", PhantomKind.Cracks, 1, false)]
    [InlineData("fibers", PhantomKind.Fibers, 70, false)]
    [InlineData("fibers", PhantomKind.Fibers, 9, true)]
    [InlineData("angiogram", PhantomKind.Vessels, 70, false)]
    public void No_seam_shows_in_a_mask_or_a_response(string preset, PhantomKind kind, int depth, bool hasView)
    {
        var image = PhantomOf(kind, depth).Image;
        var view = hasView ? TestImages.Of<byte>(image.Size, (x, y, _) => x + y > 50 ? 255 : 0) : null;
        var request = TiledRequest.InMemory(image, new() { FieldOfView = view });
        var whole = Joined(preset, request with { Sizes = Tiny.OneTile }).Gathered(default);
        var tiled = Joined(preset, request with { Sizes = Tiny.For(image.Size) }).Gathered(default);
        Assert.InRange(whole.Mask.Samples.Count(byte.MaxValue), 500, 50_000);
        Assert.Equal((whole.Widths, whole.Threshold), (tiled.Widths, tiled.Threshold));
        Laws.Equal(whole.Mask, tiled.Mask);
        Assert.Equal(whole.Response.Values(), tiled.Response.Values(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Fact]
    public void A_fundus_in_tiles_differs_only_by_its_survey()
    {
        var image = PhantomOf(PhantomKind.Vessels, 1).Image;
        var whole = Retina.Segment(image);
        var request = TiledRequest.InMemory(image, new() { Threshold = whole.Threshold });
        var tiled = Joined("retina", request with { Sizes = Tiny.For(image.Size) }).Gathered(default);
        Assert.InRange(Evaluation.Score(tiled.Mask, whole.Mask).F1, 0.995, 1);
        Assert.Equal(Pieces(whole.Mask), Pieces(tiled.Mask));
    }

    [Theory]
    [InlineData("auto", PhantomKind.Vessels, 1)]
    [InlineData("retina", PhantomKind.Vessels, 1)]
    [InlineData("fibers", PhantomKind.Fibers, 70)]
    public void Shards_a_small_room_and_one_thread_change_no_byte(string preset, PhantomKind kind, int depth)
    {
        var phantom = PhantomOf(kind, depth);
        var size = phantom.Image.Size;
        var request = TiledRequest.InMemory(phantom.Image, new()) with { Sizes = Tiny.For(size, size.Count * 9 / 10) };
        var plain = Joined(preset, request).Gathered(default);
        var whole = PresetTests.Segment(preset, phantom.Image);
        Assert.InRange(Evaluation.Score(plain.Mask, whole.Mask).F1, 0.9, 1);

        var scratch = new MemoryStore();
        var finished = new MemoryStore();
        request = request with
        {
            Image = Sources.Of(phantom.Image.Geometry, phantom.Image.SampleType, request.Image.Read),
            Room = new()
            {
                Bytes = 64 << 20,
                MostCached = 400 << 10,
                Scratch = scratch,
                Finished = finished,
            },
        };
        for (int shard = 0; shard < 3; shard++)
        {
            var search = Survey(preset, request);
            search.Find([.. Enumerable.Range(0, search.Tiles.Count).Where(tile => tile % 3 == shard)], new() { MaxThreads = 1 });
        }

        int writes = finished.Writes;
        var merge = Survey(preset, request);
        var result = merge.Join(default);
        var merged = result.Gathered(default);
        Assert.Equal(writes, finished.Writes);
        Assert.NotEqual(0, scratch.Writes);
        Laws.Equal(plain.Mask, merged.Mask);
        Laws.Equal(plain.Response, merged.Response);
        Assert.Equal(plain.Mask.Samples.Count(byte.MaxValue), result.MaskSamples);

        var chunks = new Tiling(size, new(16, 16, 16));
        Box[] unchanged = [.. Enumerable.Range(0, chunks.Count).Select(i => chunks[i]).Where(box => !result.Changes(box))];
        Assert.InRange(unchanged.Length, chunks.Count / 2, chunks.Count);
        foreach (var box in unchanged)
        {
            Laws.Equal(result.Mask.Read(box, default), merge.Draft.Mask.Read(box, default));
            Laws.Equal(result.Response.Read(box, default), merge.Draft.Response.Read(box, default));
        }
    }

    [Fact]
    public void A_specimen_is_found_at_the_far_end_of_more_samples_than_an_array_holds()
    {
        var specimen = Mask(new(100, 60, 40), 4, t => new(10 + (80 * t), 30 + (15 * Math.Sin(4 * t)), 10 + (20 * t)));
        var place = new Box(1230, 1250, 1255, 1330, 1310, 1295);
        var patch = new Patch<byte>(place, specimen);
        var volume = Sources.Of(
            new(new(1400, 1400, 1300)),
            SampleType.UInt8,
            (box, target, _) => patch.CopyTo((Image<byte>)target, box, box),
            isBlank: box => box.Within(place).IsEmpty
        );
        var found = Joined("fibers", new(volume, new()));
        var mask = (Image<byte>)found.Mask.Read(place, default);
        Assert.Equal(found.MaskSamples, mask.Samples.Count(byte.MaxValue));
        Assert.InRange(Evaluation.Score(mask, specimen).F1, 0.8, 1);
        Assert.Equal(1, Pieces(mask));
    }

    [Fact]
    public void A_sample_that_is_not_finite_is_named_by_its_place_in_the_whole_image()
    {
        var image = PhantomOf(PhantomKind.Vessels, 1).Image.ConvertTo<float>();
        image[290, 200] = float.NaN;
        var request = new TiledRequest(ImageSource.Of(image), new()) { Sizes = Tiny.For(image.Size, mostSurveyed: 1) };
        Assert.Equal((290, 200, 0), Assert.Throws<InvalidSampleException>(() => Joined("auto", request)).Position);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(70)]
    public void Gaps_on_seams_are_closed_once(int depth)
    {
        var size = new ImageSize(300, 140, depth);
        var truth = Mask(size, 3, t => new(10 + (280 * t), 100 + (35 * Math.Sin(5 * t)), (depth - 1) * (0.2 + (0.6 * t))));
        var cut = TestImages.Of<byte>(size, (x, y, z) => Math.Abs(((x + 64) % 128) - 64) < 7 ? 0 : truth[x, y, z]);
        var (mask, guide) = (ImageSource.Of(cut), ImageSource.Of(Picture(truth, 15)));
        var found = Gaps.Bridge(mask, guide, null, null, TileRoom.Unlimited, default, Tiny.For(size, mostSurveyed: 1));
        var joined = (Image<byte>)found.Mask.ReadAll(default);
        Assert.Equal((3, 1, 2, 0), (Pieces(cut), Pieces(joined), found.Joins, found.Extensions));
        Assert.Equal(0, Filum.Measurement.Network.Of(joined).LoopCount);
    }

    private static Phantom PhantomOf(PhantomKind kind, int depth) =>
        Phantom.Create(kind, new() { Size = depth > 1 ? new(75, 66, depth) : new(300, 240), Seed = 1 });

    private static TiledResult Joined(string preset, TiledRequest request) => Survey(preset, request).Join(default);

    private static TiledSegmentation Survey(string preset, TiledRequest request) =>
        preset switch
        {
            "auto" => Methods.Auto.Survey(request, default),
            "retina" => new FundusMethod().Survey(request, default),
            "cracks" => Methods.Cracks.Survey(request, default),
            "fibers" => Methods.Fibers.Survey(request, default),
            _ => Methods.Angiogram.Survey(request, default),
        };
}
