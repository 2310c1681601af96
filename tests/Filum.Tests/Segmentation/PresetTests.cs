using Filum.Segmentation;

namespace Filum.Tests.Segmentation;

public class PresetTests
{
    [Theory]
    [InlineData("retina", PhantomKind.Vessels, 1, 0, 0.8)]
    [InlineData("cracks", PhantomKind.Cracks, 1, 2, 0.8)]
    [InlineData("fibers", PhantomKind.Fibers, 1, 0, 0.85)]
    [InlineData("fibers", PhantomKind.Fibers, 64, 0, 0.85)]
    [InlineData("angiogram", PhantomKind.Vessels, 64, 0, 0.85)]
    public void A_preset_finds_its_phantom_whatever_the_type_the_threads_and_the_scale_of_values(
        string preset,
        PhantomKind kind,
        int depth,
        double tolerance,
        double least
    )
    {
        var phantom = Phantom.Create(
            kind,
            new()
            {
                Size = depth > 1 ? new(64, 64, depth) : new(500, 400),
                Seed = 7,
                Noise = 0.2,
            }
        );
        var (image, truth) = (phantom.Image, phantom.Truth);
        var result = Segment(preset, image);
        Assert.InRange(Evaluation.Score(result.Mask, truth, null, tolerance).F1, least, 1);
        Laws.AtMost(result.Mask.ConvertTo<float>(0.499 / 255), result.Response);
        Laws.Equal(result.Response, Segment(preset, image, null, new() { MaxThreads = 1 }).Response);
        foreach (var other in new Image[] { image.ConvertTo<ushort>(200), image.ConvertTo<float>(1e-20) })
            Assert.InRange(Evaluation.Score(Segment(preset, other).Mask, result.Mask).F1, 0.98, 1);
        Assert.InRange(
            Evaluation
                .Score(Segment(preset, image.Negative(), new() { Invert = true }).Mask, truth, null, tolerance)
                .F1,
            least - 0.1,
            1
        );
        Assert.True(
            Segment(preset, image, new() { Sensitivity = 1.5 }).Mask.Values().Sum() > result.Mask.Values().Sum()
        );
    }

    [Theory]
    [InlineData("retina")]
    [InlineData("cracks")]
    [InlineData("fibers")]
    [InlineData("angiogram")]
    [InlineData("auto")]
    public void A_blank_or_pure_noise_gives_an_empty_mask(string preset) => Laws.ForSeeds(20, random =>
        {
            var size = random.Pick<ImageSize>(
                new(1, 1),
                new(1, 50),
                new(7, 3),
                new(90, 70),
                new(400, 300),
                new(40, 30, preset is "fibers" or "angiogram" or "auto" ? 30 : 1)
            );
            var level = random.Pick<Func<double>>(
                () => 0,
                () => 77,
                () => 256 * random.NextDouble(),
                () => 100 + random.Next(9) + random.Next(9),
                () => -9 * Math.Log(1 - random.NextDouble()),
                () => random.Next(300) == 0 ? 255 : 40 + random.Next(9) + random.Next(9),
                () => random.Next(300) == 0 ? 255 : 0
            );
            var result = Segment(
                preset,
                random.Pick<Image>(
                    TestImages.Of<byte>(size, (_, _, _) => level()),
                    TestImages.Of<float>(size, (_, _, _) => level())
                )
            );
            Assert.Equal(default, result.Mask.Range());
            result.Response.ThrowIfNotFinite();
        });

    [Fact]
    public void The_field_of_view_is_found_and_sizes_follow_from_it()
    {
        var phantom = Phantom.Create(PhantomKind.Vessels, new() { Size = new(560, 540), Seed = 3 });
        var (image, truth) = (phantom.Image, phantom.Truth);
        static bool Lit(int x, int y) => double.Hypot(x - 280, y - 270) < 265;
        var view = TestImages.Of<byte>(560, 540, (x, y) => Lit(x, y) ? 255 : 0);
        var photograph = TestImages.Of<byte>(560, 540, (x, y) => Lit(x, y)
                ? double.Hypot(x - 200, y - 200) < 9
                    ? 3
                    : image[x, y]
                : x + y < 30
                    ? 255
                    : 4);
        var small = Retina.Segment(photograph);
        Assert.InRange(Evaluation.Score(small.FieldOfView, view).F1, 0.99, 1);
        Assert.Equal((255, 0), (small.FieldOfView[200, 200], small.FieldOfView[5, 5]));
        Assert.InRange(Evaluation.Score(small.Mask, truth, view).F1, 0.78, 1);

        var framed = TestImages.Of<ushort>(560, 540, (x, y) =>
            30000 + (16 * (Math.Min(Math.Min(x, 559 - x), Math.Min(y, 539 - y)) < 2 ? 255 : photograph[x, y]))
        );
        Assert.InRange(Evaluation.Score(FieldOfView.Find(new(framed)), view).F1, 0.99, 1);
        Assert.InRange(
            Retina.Segment(new MultichannelImage(TestImages.Of<byte>(280, 270, (x, y) => photograph[x, y]))).Widths.Max
                / small.Widths.Max,
            0.85,
            1
        );

        var large = Retina.Segment(new MultichannelImage(photograph.ToIsotropic(0.2)));
        Assert.Equal(5, large.Widths.Max / small.Widths.Max, 0.1);
        Assert.InRange(Evaluation.Score(large.Mask.ToIsotropic(1, Interpolation.Nearest), truth, view, 1).F1, 0.85, 1);
    }

    [Theory]
    [InlineData("retina")]
    [InlineData("cracks")]
    [InlineData("fibers")]
    [InlineData("auto")]
    public void Uneven_light_is_no_structure(string preset)
    {
        var random = new Random(0);
        foreach (
            var light in new Func<int, int, double>[]
            {
                (x, y) => 60 + (0.5 * x),
                (x, y) => 200 - ((Math.Pow(x - 128, 2) + Math.Pow(y - 128, 2)) / 300),
            }
        )
        {
            Assert.Equal(
                default,
                Segment(preset, TestImages.Of<byte>(256, 256, (x, y) => light(x, y) + random.Next(5) + random.Next(5)))
                    .Mask.Range()
            );
        }
    }

    [Fact]
    public void The_edges_of_a_wider_band_are_no_fibers() =>
        Assert.Equal(
            default,
            Fibers.Segment(TestImages.Of<byte>(120, 90, (_, y) => y is > 30 and < 60 ? 200 : 20)).Mask.Range()
        );

    [Fact]
    public void A_dense_mesh_is_not_taken_for_a_blob()
    {
        var mesh = TestImages.Of<byte>(200, 200, (x, y) => x % 14 < 3 || y % 14 < 3 ? 200 : 0);
        Assert.InRange(Evaluation.Score(Fibers.Segment(mesh).Mask, mesh).F1, 0.85, 1);
    }

    /// <summary>A change of these figures is a change of results, and needs a new version number.</summary>
    [Theory]
    [InlineData("auto", PhantomKind.Vessels, 1, 6183, 5906)]
    [InlineData("auto", PhantomKind.Vessels, 48, 3166, 2436)]
    [InlineData("retina", PhantomKind.Vessels, 1, 10532, 7607)]
    [InlineData("cracks", PhantomKind.Cracks, 1, 1665, 1183)]
    [InlineData("fibers", PhantomKind.Fibers, 1, 5609, 5275)]
    [InlineData("fibers", PhantomKind.Fibers, 48, 2696, 2391)]
    [InlineData("angiogram", PhantomKind.Vessels, 48, 3900, 2678)]
    public void A_presets_output_on_a_phantom_is_pinned(
        string preset,
        PhantomKind kind,
        int depth,
        int samples,
        int hits
    )
    {
        var phantom = Phantom.Create(kind, new() { Size = depth > 1 ? new(64, 64, depth) : new(300, 240), Seed = 1 });
        var scores = Evaluation.Score(Segment(preset, phantom.Image).Mask, phantom.Truth);

        // Processors round exponentials differently, which moves a few samples at the edges.
        Assert.True(
            Math.Abs(scores.Found - samples) <= 3 && Math.Abs(scores.TruePositives - hits) <= 3,
            $"It is {scores.Found}, {scores.TruePositives}."
        );
    }

    internal static SegmentationResult Segment(
        string preset,
        Image image,
        SegmentationOptions options = null,
        Execution execution = default
    ) =>
        preset switch
        {
            "auto" => Auto.Segment(image, options, execution),
            "retina" => Retina.Segment(image, options, execution),
            "cracks" => Cracks.Segment(image, options, execution),
            "fibers" => Fibers.Segment(image, options, execution),
            _ => Angiogram.Segment(image, options, execution),
        };
}
