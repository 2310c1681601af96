namespace Filum.Tests.Imaging;

public class ImageTests
{
    [Fact]
    public void An_image_wraps_memory_without_a_copy_in_z_y_x_order()
    {
        var memory = new short[24];
        var image = new Image<short>(memory, 4, 3, 2);
        image[1, 2, 1] = -5;
        Assert.Equal(-5, memory[12 + 8 + 1]);
        Assert.Equal(-5, image.Slice(1)[1, 2]);
    }

    [Fact]
    public void Impossible_images_are_refused()
    {
        Assert.Throws<ArgumentException>(() => new Image<byte>(new byte[5], 2, 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Image<byte>(0, 2));
        Assert.Throws<ArgumentException>(() => new Image<byte>(int.MaxValue, int.MaxValue, int.MaxValue));
        Assert.Throws<NotSupportedException>(() => new Image<double>(2, 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Spacing(1, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => new Image<byte>(2, 2, 2)[0, 2]);
        Assert.Throws<ArgumentException>(() => new MultichannelImage([new Image<byte>(2, 2), new Image<short>(2, 2)]));
    }

    [Fact]
    public void Conversion_rounds_halves_up_and_clips() => Laws.ForSeeds(64, random =>
        {
            var size = new ImageSize(random.Pick(1, 7, 31, 32, 33, 100, 2100), 1);
            var source = random.Pick<Image>(
                TestImages.Noise<byte>(size, random),
                TestImages.Noise<ushort>(size, random),
                TestImages.Noise<short>(size, random),
                TestImages.Noise<float>(size, random)
            );
            double scale = random.Pick(1, 0.5, -3, 1e12),
                offset = random.Pick(0, 100.5);
            foreach (var type in Enum.GetValues<SampleType>())
            {
                var expected = source
                    .Values()
                    .Select(value => (value * scale) + offset)
                    .Select(value =>
                        type == SampleType.Float32
                            ? (float)value
                            : Math.Clamp(Math.Floor(value + 0.5), type.Limits().Min, type.Limits().Max)
                    );
                Laws.Equal([.. expected], source.ConvertTo(type, scale, offset));
            }
        });

    [Fact]
    public void Ranges_pass_over_NaN_and_on_request_infinities()
    {
        var image = TestImages.Of<float>(45, 1, (x, _) => x switch
            {
                3 or 44 => double.NaN,
                9 => double.PositiveInfinity,
                _ => x - 7,
            });
        Assert.Equal(new(-7, double.PositiveInfinity), image.Range());
        Assert.Equal(new(-7, 36), image.FiniteRange());
        Assert.Equal((3, 0, 0), Assert.Throws<InvalidSampleException>(() => image.ConvertTo<byte>()).Position);
        Assert.Equal(-50, image.ReplaceNaN(-50).Range().Min);
        Assert.Equal(new(255, 255), TestImages.Of<byte>(70, 1, (_, _) => 255).Range());
    }

    [Fact]
    public void Gray_is_the_rounded_Rec_601_luma()
    {
        static Image<byte> Row(params byte[] samples) => new(samples, samples.Length, 1);
        Laws.Equal(
            [76, 150, 29, 255, 77],
            MultichannelImage.Color(Row(255, 0, 0, 255, 77), Row(0, 255, 0, 255, 77), Row(0, 0, 255, 255, 77)).ToGray()
        );
    }

    [Fact]
    public void The_parallel_loop_visits_each_index_once_and_rethrows_a_failure_unwrapped()
    {
        var visits = new int[1000];
        ParallelLoop.For(visits.Length, new() { MaxThreads = 4 }, i => Interlocked.Increment(ref visits[i]));
        Assert.All(visits, count => Assert.Equal(1, count));
        Assert.Throws<FormatException>(() =>
            ParallelLoop.For(100, new() { MaxThreads = 4 }, i => _ = i == 57 ? throw new FormatException() : 0)
        );
    }
}
