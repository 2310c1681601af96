namespace Filum.IO.Tests;

/// <summary>Makes and compares test images.</summary>
internal static class Images
{
    /// <summary>An image of random bits: floats include NaNs and subnormals.</summary>
    public static MultichannelImage Noise(
        SampleType type,
        ImageSize size,
        int channels = 1,
        bool isColor = false,
        Spacing? spacing = null,
        int seed = 1
    )
    {
        var random = new Random(seed);
        return new(
            Enumerable
                .Range(0, channels)
                .Select(_ =>
                {
                    var channel = Image.Create(type, new Geometry(size, spacing ?? Spacing.Pixels));
                    random.NextBytes(channel.Bytes(0, (int)size.Count));
                    return channel;
                }),
            isColor
        );
    }

    /// <summary>Every value, channel after channel.</summary>
    public static float[] Values(this MultichannelImage image) =>
        [.. image.Channels.SelectMany(channel => channel.AsFloat().Samples.ToArray())];

    /// <summary>Asserts that two images are the same bit for bit.</summary>
    public static void AssertSame(MultichannelImage expected, MultichannelImage actual)
    {
        Assert.Equal(
            (expected.Geometry, expected.SampleType, expected.Channels.Count, expected.IsColor),
            (actual.Geometry, actual.SampleType, actual.Channels.Count, actual.IsColor)
        );
        int count = (int)expected.Size.Count;
        foreach (var (left, right) in expected.Channels.Zip(actual.Channels))
            Assert.True(left.Bytes(0, count).SequenceEqual(right.Bytes(0, count)), "The samples differ.");
    }
}
