using System.Text;

namespace Filum.IO.Tests;

/// <summary>PNM, BMP and the formats that are only recognized.</summary>
public sealed class BitmapTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    /// <summary>5x2 pixels in 4-bit runs: a repeated pair, a skip, and a literal run.</summary>
    internal static byte[] Runs =>
        Bmp(
            5,
            2,
            4,
            2,
            [0, 0, 0, 0, 10, 10, 10, 0, 20, 20, 20, 0],
            [5, 0x12, 0, 0, 0, 2, 1, 0, 0, 3, 0x21, 0x20, 0, 1]
        );

    /// <summary>2x1 pixels of 5, 6 and 5 bits, stored from the top: red, and half green.</summary>
    internal static byte[] Fields => Bmp(2, -1, 16, 3, [0, 0xF8, 0, 0, 0xE0, 7, 0, 0, 0x1F, 0, 0, 0], [0, 0xF8, 0, 4]);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("P1 3 2 010\n1 1 0", new float[] { 1, 0, 1, 0, 0, 1 })]
    [InlineData("P2\r\n# a comment\r\n2 1 # another\r\n1023\r\n7 1023\r\n", new float[] { 7, 1023 })]
    [InlineData("P3 2 1 15 1 2 3 4 5 6\n", new float[] { 1, 4, 2, 5, 3, 6 })]
    [InlineData("P4 9 1\n\u00A0\u0080", new float[] { 0, 1, 0, 1, 1, 1, 1, 1, 0 })]
    [InlineData("P5 2 1 255\n\n#", new float[] { 10, 35 })]
    [InlineData("P5\r\n2 1\r\n255\r\nab", new float[] { 97, 98 })]
    [InlineData("P5\r2 1\r255\r\na", new float[] { 10, 97 })]
    [InlineData("P5 1 1 4095\n\u0001\u0002", new float[] { 258 })]
    public void Pnm_gives_the_stored_values_with_white_the_greatest(string text, float[] values)
    {
        var loaded = folder.Read(Encoding.Latin1.GetBytes(text));
        Assert.Equal(values, loaded.Image.Values());
        Assert.Empty(loaded.Notes);
    }

    [Theory]
    [InlineData("P5 2 2 255\nabc", "truncated")]
    [InlineData("P2 2 1 255\n100 20", "truncated")]
    [InlineData("P2 2 1 9\n1 10\n", "greatest value")]
    [InlineData("P5 1 1 9\nz", "greatest value")]
    [InlineData("P2 2 1 9\n1 -1\n", "number")]
    [InlineData("P5\r\n2 1\r\n255\r\na\r\n", "CR LF")]
    [InlineData("P5 1 1 70000\nab", "65535")]
    [InlineData("P5 40000 40000 255\nab", "truncated")]
    [InlineData("P5 99999999999999999999999 2 255\nab", "limit")]
    public void A_bad_Pnm_is_refused(string text, string cause) =>
        folder.Refuses(Encoding.Latin1.GetBytes(text), cause);

    [Fact]
    public void A_second_image_in_a_Pnm_is_noted() =>
        Assert.Contains("More data", Assert.Single(folder.Read("P5 1 1 255\naP5 1 1 255\nb"u8.ToArray()).Notes));

    [Fact]
    public void An_animated_Png_says_why_it_has_one_frame()
    {
        byte[] still = Files.Written(".png", Images.Noise(SampleType.UInt8, new(2, 2)));
        byte[] animated =
        [
            .. still[..33],
            0,
            0,
            0,
            8,
            .. "acTL"u8,
            0,
            0,
            0,
            3,
            0,
            0,
            0,
            0,
            0xCE,
            0xED,
            0xBA,
            0xC0,
            .. still[33..],
        ];
        Assert.Contains("still image", Assert.Single(folder.Read(animated).Notes));
        Assert.Equal(ImageFileProblem.NeedsFrame, folder.Refuses(animated, "still image", new() { Frame = 2 }).Problem);
    }

    [Fact]
    public void Bmp_runs_and_bit_fields_are_decoded()
    {
        Assert.Equal([0, 20, 10, 20, 0, 10, 20, 10, 20, 10], folder.Read(Runs).Image.Values());
        Assert.Equal([255, 0, 0, 129, 0, 0], folder.Read(Fields).Image.Values());
    }

    [Fact]
    public void A_bad_Bmp_is_refused()
    {
        foreach (byte[] whole in new[] { Runs, Fields })
        {
            for (int length = 18; length < whole.Length; length++)
                folder.Refuses(whole[..length], "truncated");
        }

        folder.Refuses(Bmp(1, 1, 8, 0, [0, 0, 0, 0], [1, 0, 0, 0]), "palette");
        folder.Refuses(Bmp(4, 1, 8, 1, [0, 0, 0, 0], [9, 0, 0, 1]), "leaves the image");
        folder.Refuses(Bmp(1, 1, 0, 5, [], [0]), "not supported");
        folder.Refuses(Bmp(40000, 40000, 24, 0, [], [0]), "truncated");
    }

    [Fact]
    public void A_microscopes_own_format_is_answered_with_how_to_convert_it() =>
        folder.Refuses([.. "ZISRAWFILE"u8], "czifile");

    [Fact]
    public void A_jpeg_may_break_rules_that_change_no_pixel()
    {
        byte[] jpeg = Files.Written(".jpg", Images.Noise(SampleType.UInt8, new(16, 16)));
        float[] values = folder.Read(jpeg).Image.Values();
        int scan = jpeg.AsSpan().IndexOf([(byte)0xFF, (byte)0xDA]);
        jpeg[scan + 8] = 0;
        Assert.Equal(values, folder.Read([.. jpeg[..scan], 1, 2, 3, .. jpeg[scan..]]).Image.Values());
    }

    private static byte[] Bmp(int width, int height, int bits, int compression, byte[] table, byte[] data)
    {
        int[] fields =
        [
            54 + table.Length + data.Length,
            0,
            54 + table.Length,
            40,
            width,
            height,
            1 + (bits << 16),
            compression,
            data.Length,
            0,
            0,
            0,
            0,
        ];
        return [.. "BM"u8, .. fields.SelectMany(BitConverter.GetBytes), .. table, .. data];
    }
}
