namespace Filum.Cli.Tests;

/// <summary>Thresholds, inversion and arithmetic.</summary>
public class PlainStepTests : CommandTest
{
    public PlainStepTests()
    {
        Save("a.npy", new Image<byte>(new byte[] { 0, 10, 200, 250 }, 4, 1));
        Save("b.npy", new Image<byte>(new byte[] { 5, 0, 100, 255 }, 4, 1));
        Save("f.npy", new Image<float>(new[] { 0.1f, -2, 0.3f, 7 }, 4, 1));
        Save("s.npy", new Image<short>(new short[] { short.MinValue, -1, 5, short.MaxValue }, 4, 1));
    }

    [Theory]
    [InlineData("arithmetic add @a.npy --with @b.npy", SampleType.Float32, 5, 10, 300, 505)]
    [InlineData("arithmetic subtract @a.npy --with @b.npy", SampleType.Float32, -5, 10, 100, -5)]
    [InlineData("arithmetic multiply @a.npy --value -0.5", SampleType.Float32, 0, -5, -100, -125)]
    [InlineData("arithmetic divide @b.npy --with @a.npy", SampleType.Float32, 0, 0, 0.5, 1.02)]
    [InlineData("arithmetic difference @a.npy --with @b.npy", SampleType.Float32, 5, 10, 100, 5)]
    [InlineData("arithmetic min @a.npy --with @b.npy", SampleType.UInt8, 0, 0, 100, 250)]
    [InlineData("arithmetic max @a.npy --value 20", SampleType.UInt8, 20, 20, 200, 250)]
    [InlineData("arithmetic max @a.npy --value 300", SampleType.Float32, 300, 300, 300, 300)]
    [InlineData("arithmetic min @a.npy --with @f.npy", SampleType.Float32, 0, -2, 0.3, 7)]
    [InlineData("arithmetic mask @s.npy --with @b.npy", SampleType.Int16, -32768, 0, 5, 32767)]
    [InlineData("invert @a.npy", SampleType.UInt8, 255, 245, 55, 5)]
    [InlineData("invert @s.npy", SampleType.Int16, 32767, 0, -6, -32768)]
    [InlineData("invert @f.npy", SampleType.Float32, -0.1, 2, -0.3, -7)]
    [InlineData("invert @a.npy --top 100", SampleType.Float32, 100, 90, -100, -150)]
    [InlineData("threshold @a.npy --min 10 --max 200", SampleType.UInt8, 0, 255, 255, 0)]
    [InlineData("threshold @f.npy --min 0.1 --max 0.3", SampleType.UInt8, 255, 0, 255, 0)]
    [InlineData("threshold @s.npy --max -1", SampleType.UInt8, 255, 255, 0, 0)]
    [InlineData("threshold @a.npy", SampleType.UInt8, 0, 0, 255, 255)]
    [InlineData("threshold @f.npy --dark", SampleType.UInt8, 255, 255, 255, 0)]
    public void Values_and_types(
        string command,
        SampleType type,
        double first,
        double second,
        double third,
        double fourth
    )
    {
        var result = Result(command);
        Assert.Equal(type, result.SampleType);
        Laws.Equal([first, second, third, fourth], result, 1e-6);
    }

    [Fact]
    public void An_automatic_threshold_is_reported_as_one_that_gives_the_same_mask()
    {
        Save("photo.npy", Photo.ConvertTo<float>(0.013));
        double chosen = Json("threshold @photo.npy -o @auto.npy")
            .GetProperty("parameters")
            .GetProperty("min")
            .GetDouble();
        Laws.Equal(
            Load("auto.npy").Channels[0],
            Result(FormattableString.Invariant($"threshold @photo.npy --min {chosen}"))
        );
    }

    [Fact]
    public void What_could_mislead_is_said()
    {
        Save("ones.npy", new Image<byte>(new byte[] { 0, 1, 1, 0 }, 4, 1));
        Save("flat.npy", new Image<byte>(4, 1));
        Assert.Contains("--top 1", Succeed("invert @ones.npy -o @out.npy"));
        Assert.Contains("are 0", Succeed("arithmetic divide @a.npy --with @b.npy -o @out.npy"));
        Assert.Contains("cut off", Succeed("arithmetic add @a.npy --with @b.npy -o @out.png"));
        Assert.Contains("constant", Succeed("threshold @flat.npy -o @out.npy"));
        Fail(2, "arithmetic add @a.npy -o @x.npy", "--with or --value");
        Fail(2, "arithmetic divide @a.npy --value 0 -o @x.npy", "cannot be 0");
        Fail(2, "threshold @a.npy --min 5 --max 4 -o @x.npy", "--min");
    }
}
