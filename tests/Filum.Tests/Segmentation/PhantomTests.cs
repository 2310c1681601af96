using Filum.Segmentation;

namespace Filum.Tests.Segmentation;

public class PhantomTests
{
    public static TheoryData<PhantomKind> Kinds => [.. Enum.GetValues<PhantomKind>()];

    public static MatrixTheoryData<PhantomKind, bool> KindsIn2DAnd3D =>
        new(Enum.GetValues<PhantomKind>(), [false, true]);

    [Theory]
    [MemberData(nameof(KindsIn2DAnd3D))]
    public void A_seed_gives_the_same_bytes_for_any_thread_count(PhantomKind kind, bool volume)
    {
        var one = Phantom.Create(kind, Options(volume), new() { MaxThreads = 1 });
        var many = Phantom.Create(kind, Options(volume), new() { MaxThreads = 5 });
        Assert.True(one.Image.Samples.SequenceEqual(many.Image.Samples));
        Assert.True(one.Truth.Samples.SequenceEqual(many.Truth.Samples));
    }

    [Theory]
    [MemberData(nameof(KindsIn2DAnd3D))]
    public void Another_seed_gives_other_structures(PhantomKind kind, bool volume)
    {
        byte[] first = Phantom.Create(kind, Options(volume)).Truth.Samples.ToArray();
        byte[] second = Phantom.Create(kind, Options(volume) with { Seed = -1 }).Truth.Samples.ToArray();
        Assert.True(first.Zip(second).Count(pair => pair is (255, 255)) < 0.3 * first.Count(sample => sample == 255));
    }

    [Theory]
    [InlineData(PhantomKind.Vessels, false, -1)]
    [InlineData(PhantomKind.Vessels, true, 1)]
    [InlineData(PhantomKind.Fibers, false, 1)]
    [InlineData(PhantomKind.Fibers, true, 1)]
    [InlineData(PhantomKind.Cracks, false, -1)]
    [InlineData(PhantomKind.Cracks, true, -1)]
    public void Noise_is_a_fraction_of_the_contrast_and_leaves_the_truth_alone(PhantomKind kind, bool volume, int sign)
    {
        var clean = Phantom.Create(kind, Options(volume) with { Noise = 0 });
        var noisy = Phantom.Create(kind, Options(volume) with { Noise = 1.0 / 3 });
        Assert.True(clean.Truth.Samples.SequenceEqual(noisy.Truth.Samples));

        double[] means = MeansByDistance(clean);
        double contrast = sign * (means[0] - means[3]);
        double[] added = [.. noisy.Image.Samples.ToArray().Zip(clean.Image.Samples.ToArray(), (a, b) => (double)a - b)];
        Assert.InRange(contrast, 35, 80);
        Assert.InRange(added.Average(), -0.3, 0.3);
        Assert.InRange(Math.Sqrt(added.Average(value => value * value)) / contrast, 0.85 / 3, 1.15 / 3);
        Assert.InRange(
            noisy.Image.Samples.Count((byte)0) + noisy.Image.Samples.Count((byte)255),
            0,
            0.02 * added.Length
        );

        // The samples next to the truth are on the soft edge, below half of the contrast.
        Assert.InRange(sign * (means[1] - means[3]) / contrast, 0.05, 0.45);
    }

    [Theory]
    [InlineData(1.5f)]
    [InlineData(4)]
    [InlineData(9)]
    public void The_truth_of_a_stroke_is_its_width_at_half_its_contrast(float width)
    {
        var specimen = new Specimen(new(new(200, 40)));
        specimen.Stroke(new(new(-20, 14.1f, 0), width, 1), new(new(220, 26.1f, 0), width, 1));
        Assert.Equal(width, specimen.Marked / 200.0, 0.1);
        Assert.Equal(width, specimen.Signal.Count(value => value >= Specimen.Unit / 2) / 200.0, 0.1);
    }

    [Theory]
    [MemberData(nameof(KindsIn2DAnd3D))]
    public void Blobs_as_strong_as_the_structures_lie_outside_the_truth(PhantomKind kind, bool volume)
    {
        var options = new PhantomOptions { Size = volume ? new(96, 96, 64) : new(512, 512), Noise = 0 };
        var phantom = Phantom.Create(kind, options);
        var (image, truth) = (phantom.Image, phantom.Truth);
        int[] distances = Masks.Distances(image.Size, i => truth.Samples[i] != 0);
        int sign = kind == PhantomKind.Cracks || (kind == PhantomKind.Vessels && !volume) ? -1 : 1;
        int[] around = [-9, 9, -9 * image.Width, 9 * image.Width];
        byte[] samples = image.Samples.ToArray();
        var blobs = Masks.Components(image.Size, i =>
            distances[i] > 2
            && i >= around[3]
            && i < samples.Length - around[3]
            && around.All(step => sign * (samples[i] - samples[i + step]) > 28)
        );
        Assert.True(blobs.Count(blob => blob.Count >= 12) >= 3);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Structures_branch_and_vary_in_width(PhantomKind kind)
    {
        var truth = Phantom.Create(kind).Truth;
        int[] depths = Masks.Distances(truth.Size, i => truth.Samples[i] == 0);
        int[] toCore = Masks.Distances(truth.Size, i => depths[i] >= 2);
        Assert.InRange(depths.Max(), kind == PhantomKind.Vessels ? 4 : 2, 8);

        // More thin stretches than two ends for each structure can account for.
        int thin = Masks.Components(truth.Size, i => depths[i] == 1 && toCore[i] > 2).Count(part => part.Count > 12);
        Assert.True(
            thin > 2 * Masks.Components(truth.Size, i => depths[i] > 0).Count(part => part.Count > 300),
            $"{thin}"
        );
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(64, 1)]
    [InlineData(32, 4)]
    public void Every_vessel_is_connected_to_the_border(int depth, double spacingZ)
    {
        var size = depth == 1 ? new ImageSize(512, 512) : new(96, 96, depth);
        var truth = Phantom.Create(PhantomKind.Vessels, new() { Size = size, Spacing = new(1, 1, spacingZ) }).Truth;
        Assert.All(Masks.Components(size, i => truth.Samples[i] != 0), part =>
            Assert.Contains(part.Select(size.PositionOf), at =>
                at.X % (size.Width - 1) == 0 || at.Y % (size.Height - 1) == 0 || (depth > 1 && at.Z % (depth - 1) == 0)
            )
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Density_is_about_the_same_at_any_size(PhantomKind kind)
    {
        foreach (
            var size in new ImageSize[]
            {
                new(256, 256),
                new(1500, 900),
                new(2000, 100),
                new(64, 64, 64),
                new(200, 200, 24),
            }
        )
        {
            var truth = Phantom.Create(kind, new() { Size = size, Noise = 0 }).Truth;
            bool sparse = size.IsVolume || kind == PhantomKind.Cracks;
            Assert.InRange(Masks.Density(truth), sparse ? 0.008 : 0.05, sparse ? 0.035 : 0.13);
            Assert.False(truth.Samples.ContainsAnyExcept((byte)0, (byte)255));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Tiny_sizes_work(PhantomKind kind)
    {
        foreach (var size in new ImageSize[] { new(1, 1), new(1, 70), new(2100, 1), new(1, 1, 40), new(8, 8, 2) })
        {
            var phantom = Phantom.Create(kind, new() { Size = size, Noise = 0 });
            var (image, truth) = (phantom.Image, phantom.Truth);
            Assert.Equal((size, size), (image.Size, truth.Size));
            Assert.False(image.Samples.Contains((byte)0));
        }
    }

    [Theory]
    [MemberData(nameof(KindsIn2DAnd3D))]
    public void Structures_are_round_in_physical_space(PhantomKind kind, bool volume)
    {
        var spacing = volume ? new Spacing(0.2, 0.2, 0.1, "mm") : new(0.2, 0.1, unit: "mm");
        double ratio = Enumerable
            .Range(0, 4)
            .Average(seed =>
            {
                var phantom = Phantom.Create(kind, Options(volume) with { Spacing = spacing, Seed = seed, Noise = 0 });
                var (image, truth) = (phantom.Image, phantom.Truth);
                Assert.Equal((spacing, spacing), (image.Spacing, truth.Spacing));
                return Math.Log(Masks.MeanRun(truth, volume ? 2 : 1) / Masks.MeanRun(truth, 0));
            });
        Assert.InRange(Math.Exp(ratio), 1.4, 2.8);
    }

    [Fact]
    public void Wrong_options_are_refused_by_name()
    {
        foreach (double noise in new[] { -0.1, double.NaN, double.PositiveInfinity })
            Assert.Contains("noise", Refusal(new() { Noise = noise }));
        Assert.Contains("2000x2000x2000", Refusal(new() { Size = new(2000, 2000, 2000) }));
        Assert.Contains("size", Refusal(new() { Size = default }));
        Assert.Contains("spacing", Refusal(new() { Spacing = new(1, 1000) }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Phantom.Create((PhantomKind)3));

        static string Refusal(PhantomOptions options) =>
            Assert.Throws<ArgumentException>(() => Phantom.Create(PhantomKind.Fibers, options)).Message;
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Progress_rises_to_one_and_cancellation_stops_the_work(PhantomKind kind)
    {
        var fractions = new List<double>();
        Phantom.Create(kind, Options(false), new() { Progress = new Listener(fractions.Add) });
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((0, 1), (fractions[0], fractions[^1]));

        using var source = new CancellationTokenSource();
        var execution = new Execution
        {
            CancellationToken = source.Token,
            Progress = new Listener(_ => source.Cancel()),
        };
        Assert.Throws<OperationCanceledException>(() => Phantom.Create(kind, Options(false), execution));
    }

    private static PhantomOptions Options(bool volume) => new() { Size = volume ? new(64, 64, 64) : new(400, 400) };

    /// <summary>The mean of the image on the truth, and 1, 2 and 3 steps away from it.</summary>
    private static double[] MeansByDistance(Phantom phantom)
    {
        int[] distances = Masks.Distances(phantom.Truth.Size, i => phantom.Truth.Samples[i] != 0);
        byte[] samples = phantom.Image.Samples.ToArray();
        return
        [
            .. Enumerable
                .Range(0, 4)
                .Select(distance =>
                    samples.Where((_, i) => distances[i] == distance).Average(sample => (double)sample)
                ),
        ];
    }

    private sealed class Listener(Action<double> listen) : IProgress<double>
    {
        public void Report(double value) => listen(value);
    }
}
