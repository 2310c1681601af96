using System.Text;
using Filum.IO.Nifti;
using static Filum.IO.Tests.ScanFiles;

namespace Filum.IO.Tests;

public sealed class ScanReadingTests : IDisposable
{
    private const string Cube = "type: uchar|dimension: 3|sizes: 2 2 2|",
        RawCube = Cube + "encoding: raw|",
        MetaCube = "NDims = 3|DimSize = 2 2 2|ElementType = MET_UCHAR|";

    private static readonly float[] Eight = [0, 1, 2, 3, 4, 5, 6, 7];

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Skips_and_encodings_lead_to_the_same_samples()
    {
        byte[] data = Counting(8),
            led = [9, 9, 9, .. data],
            deflated = Files.Deflate(data);
        byte[][] files =
        [
            NrrdOf(RawCube + "line skip: 2|byteskip: 3", [.. "a\n\r\n"u8, .. led]),
            NrrdOf(RawCube + "byte skip: -1", led),
            NrrdOf(Cube + "encoding: gz|lineskip: 1|byte skip: 3", [.. "a\n"u8, .. Gzip(led)]),
            NrrdOf(Cube + "encoding: gzip|byte skip: -1", Gzip(led)),
            NrrdOf(Cube + "encoding: gzip", [.. Gzip(data[..3]), .. Gzip(data[3..]), 0, 0]),
            NrrdOf(Cube + "encoding: bz2", [.. Bzip2(data[..3]), .. Bzip2(data[3..])]),
            NrrdOf(Cube + "ENCODING: Hex|# a: b|a: b:=c", [.. "00 0102\n0 30405 0607\n"u8]),
            NrrdOf(Cube + "encoding: txt|byte skip: 2", [.. "990,1, 2\t3\r\n+4 5 6 7"u8]),
            [.. "NRRD0001\r\ntype: uchar\r\ndimension: 1\r\nsizes: 8\r\nencoding: raw\r\n\r\n"u8, .. data],
            MetaOf(MetaCube + "HeaderSize = -1", led),
            MetaOf(MetaCube + "CompressedData = True", deflated),
            MetaOf(MetaCube + "CompressedData = True", Gzip(data)),
            MetaOf(
                MetaCube + $"CompressedData = True|HeaderSize = -1|CompressedDataSize = {deflated.Length}",
                [9, .. deflated]
            ),
            MetaOf(MetaCube + "BinaryData = False", [.. "0 1 2 3 4 5 6 7\n"u8]),
            MetaOf(
                "NDims = 1|DimSize = 8|ElementType = MET_LONG|ElementByteOrderMSB = True",
                [.. data.SelectMany(value => new byte[] { 0, 0, 0, value })]
            ),
            NiftiOf([2, 2, 2], header => header.SetReal(new(108, 4, 0, 0), 0)),
        ];
        Assert.All(files, file =>
        {
            var loaded = folder.Read(file);
            Assert.Equal(Eight, loaded.Image.Values());
            Assert.Empty(loaded.Notes);
        });
    }

    [Theory]
    [InlineData(RawCube + "line skip: 1|data file: LIST|s08|s10")]
    [InlineData(RawCube + "byte skip: 2|data file: LIST 3|s08|./s10")]
    [InlineData(RawCube + "byte skip: -1|data file: s%02d 8 10 2")]
    [InlineData(RawCube + "byte skip: 2|datafile: s%02d 8 11 2 2")]
    [InlineData(MetaCube + "HeaderSize = 2|ElementDataFile = LIST 2D|s08|s10")]
    [InlineData(MetaCube + "HeaderSize = -1|ElementDataFile = s%02d 8 10 2")]
    public void Slices_come_from_a_list_or_a_pattern(string fields)
    {
        File.WriteAllBytes(folder["s08"], [9, 10, 0, 1, 2, 3]);
        File.WriteAllBytes(folder["s10"], [9, 10, 4, 5, 6, 7]);
        byte[] header = fields.Contains('=') ? MetaOf(fields) : NrrdOf(fields);
        var loaded = folder.Read(header);
        Assert.Equal(Eight, loaded.Image.Values());
        Assert.Equal(["input", "s08", "s10"], loaded.Files.Select(Path.GetFileName));
        folder.Refuses(header, "may not be opened", new() { FollowsReferences = false });
        File.WriteAllBytes(folder["s10"], [9, 10, 4]);
        folder.Refuses(header, "s10 cannot be used. The file is truncated");
        File.Delete(folder["s10"]);
        folder.Refuses(header, "s10 is missing");
    }

    [Theory]
    [InlineData(new byte[] { 0x1F, 0x8B, 8, 0 })]
    [InlineData(new byte[] { (byte)'P', (byte)'5', 10, 0 })]
    public void A_pair_is_read_by_either_name_whatever_its_samples_look_like(byte[] samples)
    {
        var image = new MultichannelImage(new Image<byte>(samples, 2, 2));
        ImageFile.Write(folder["a.hdr"], image);
        foreach (string name in new[] { "a.hdr", "a.img" })
        {
            Images.AssertSame(image, ImageFile.Read(folder[name]).Image);
            Assert.Throws<ImageFileException>(() => ImageFile.Read(folder[name], new() { FollowsReferences = false }));
        }

        File.Delete(folder["a.img"]);
        Assert.Contains(
            "a.img is missing",
            Assert.Throws<ImageFileException>(() => ImageFile.Read(folder["a.hdr"])).Cause
        );
        File.WriteAllBytes(folder["a.IMG.gz"], Gzip(samples));
        Images.AssertSame(image, ImageFile.Read(folder["a.hdr"]).Image);
    }

    [Theory]
    [InlineData(
        "space: LAS|space directions: (2,0,0) (0,3,0) (0,0,4)|space origin: (5,6,7)",
        new double[] { -2, 0, 0, -5, 0, 3, 0, 6, 0, 0, 4, 7 }
    )]
    [InlineData(
        "space: RAS|space directions: (0, 2, 0) (3,0,0) (0,0,4000)|space units: \"mm\" \"mm\" \"µm\"",
        new double[] { 0, 3, 0, 0, 2, 0, 0, 0, 0, 0, 4, 0 }
    )]
    [InlineData(
        "spacings: 2 -3 nan|axis mins: 0 0 1|axis maxs: nan nan 5|centers: cell cell node",
        new double[] { -2, 0, 0, -1, 0, 3, 0, 1.5, 0, 0, 4, 1 }
    )]
    [InlineData("space dimension: 3|space directions: (2,0,0) (0,3,0) (0,0,4)", null)]
    [InlineData(
        "TransformMatrix = 0 1 0 -1 0 0 0 0 1|Position = 5 6 7|ElementSpacing = 2 3 4",
        new double[] { 0, 3, 0, -5, -2, 0, 0, -6, 0, 0, 4, 7 }
    )]
    [InlineData("ElementSpacing = -2 3 4|ElementSize = 9 9 9", new double[] { 2, 0, 0, 0, 0, -3, 0, 0, 0, 0, 4, 0 })]
    [InlineData("ElementSize = 2 3 4", null)]
    public void A_header_gives_its_affine_in_RAS(string fields, double[]? affine)
    {
        var geometry = folder.Read(WithFields(fields)).Image.Geometry;
        Assert.Equal(affine, geometry.Affine());
        Assert.Equal((2, 3, 4), (geometry.Spacing.X, geometry.Spacing.Y, geometry.Spacing.Z));
    }

    [Theory]
    [InlineData("space: RAS|space directions: (1,0,0) (1,0,0) (0,0,1)", "no usable affine")]
    [InlineData("spacings: 1 1 nan", "no usable spacing along z")]
    [InlineData("spacings: 1 1 1|byte skp: 3", "unknown field 'byte skp'")]
    [InlineData("TransformMatrix = 0 0 0 0 0 0 0 0 0", "no usable affine")]
    [InlineData("TransformMatrix = 2 0 0 0 1 0 0 0 1", "although its")]
    [InlineData("AnatomicalOrientation = LPS", "was ignored")]
    [InlineData("ElementToIntensityFunctionOffset = -1024", "not applied")]
    public void What_is_ignored_or_guessed_is_noted(string fields, string note) =>
        Assert.Contains(note, Assert.Single(folder.Read(WithFields(fields)).Notes));

    [Fact]
    public void A_surplus_unnamed_axes_and_forms_at_odds_are_noted()
    {
        Assert.Contains("More data", Assert.Single(folder.Read(NiftiOf([2, 2])).Notes));
        Assert.Contains("More data", Assert.Single(folder.Read(Gzip(NiftiOf([2, 2]))).Notes));
        Assert.Contains(
            "taken for x",
            Assert.Single(folder.Read(NrrdOf("type: uchar|encoding: raw|dimension: 3|sizes: 3 2 1", Counting(6))).Notes)
        );
        Assert.Contains(
            "for channels",
            Assert.Single(
                folder.Read(NrrdOf("type: uchar|encoding: raw|dimension: 4|sizes: 3 2 1 1", Counting(6))).Notes
            )
        );
        Assert.Contains(
            "sform was ignored",
            Assert.Single(folder.Read(NiftiOf([8], header => header.Set(NiftiHeader.SFormCode, 1))).Notes)
        );
        var loaded = folder.Read(NiftiOf([2, 2, 2], header =>
            {
                header.Set(NiftiHeader.SFormCode, 1);
                header.Set(NiftiHeader.QFormCode, 1);
                foreach (int index in new[] { 0, 5, 10 })
                    header.SetReal(NiftiHeader.SForm, -2, index);
            }));
        Assert.Equal(new(2, 2, 2), loaded.Image.Geometry.Spacing);
        Assert.Collection(
            loaded.Notes,
            note => Assert.Contains("mirror image", note),
            note => Assert.Contains("pixdim says 1x1x1", note)
        );
    }

    [Theory]
    [InlineData(0, 5, SampleType.UInt8, 7)]
    [InlineData(double.NaN, double.NaN, SampleType.UInt8, 7)]
    [InlineData(1, -1024, SampleType.Int16, -1017)]
    [InlineData(0.5, 0, SampleType.Float32, 3.5)]
    public void Scaled_values_take_the_narrowest_type(double slope, double intercept, SampleType type, float last)
    {
        var image = folder
            .Read(NiftiOf([8], header =>
                {
                    header.SetReal(NiftiHeader.Slope, slope);
                    header.SetReal(NiftiHeader.Intercept, intercept);
                }))
            .Image;
        Assert.Equal((type, last), (image.SampleType, image.Values()[^1]));
    }

    [Fact]
    public void A_fourth_axis_needs_a_frame()
    {
        byte[][] files =
        [
            NiftiOf([2, 1, 2, 2]),
            MetaOf("NDims = 4|DimSize = 2 1 2 2|ElementType = MET_UCHAR", Counting(8)),
            NrrdOf(
                "type: uchar|encoding: raw|dimension: 4|sizes: 2 1 2 2|kinds: domain domain domain domain",
                Counting(8)
            ),
            NrrdOf(
                "type: uchar|encoding: raw|dimension: 3|sizes: 2 2 2|space: RAST|space directions: (1,0,0,0) (0,1,0,0) (0,0,0,5)",
                Counting(8)
            ),
        ];
        Assert.All(files, file =>
        {
            Assert.Equal(ImageFileProblem.NeedsFrame, folder.Refuses(file, "2 frames").Problem);
            Assert.Equal(Eight[4..], folder.Read(file, new() { Frame = 1 }).Image.Values());
        });
    }

    [Fact]
    public void Alpha_is_dropped_and_text_may_be_infinite()
    {
        var loaded = folder.Read(
            NrrdOf(
                "type: float|encoding: text|dimension: 2|sizes: 4 2|kinds: RGBA-color domain",
                [.. "1e3 -inf NaN 9 .5 Inf 2 9"u8]
            )
        );
        Assert.Equal([1000, 0.5f, float.NegativeInfinity, float.PositiveInfinity, float.NaN, 2], loaded.Image.Values());
        Assert.Contains("transparency", Assert.Single(loaded.Notes));
    }

    [Theory]
    [InlineData("type: short|dimension: 1|sizes: 2|encoding: raw", "no 'endian'")]
    [InlineData("type: block|dimension: 1|sizes: 2|encoding: raw", "'block' are not supported")]
    [InlineData(Cube + "encoding: zrl", "'zrl' is not supported")]
    [InlineData(Cube + "encoding: text", "'256', which is no uint8")]
    [InlineData(RawCube + "sizes: 1 1 1", "twice")]
    [InlineData(RawCube + "spacings: 1 1", "'1 1' for 'spacings'")]
    [InlineData(RawCube + "kinds: list vector domain", "more axes")]
    [InlineData(RawCube + "space: RAS|space directions: (1,0) (0,1) none", "'space directions'")]
    [InlineData(RawCube + "data file: LIST|a|b|c", "4 data files")]
    [InlineData(RawCube + "data file: s%d 1 2 0", "cannot be counted")]
    [InlineData(RawCube + "data file: input", "header itself")]
    [InlineData(RawCube + "data file: .", "folder")]
    [InlineData(RawCube + "data file: empty", "empty")]
    [InlineData(MetaCube + "HeaderSize = 3", "'HeaderSize'")]
    [InlineData(MetaCube + "BinaryDataByteOrderMSB = True|ElementByteOrderMSB = False", "twice")]
    [InlineData("NDims = 1|DimSize = 2|ElementType = MET_STRING", "'MET_STRING' are not supported")]
    public void A_bad_header_is_refused_by_name(string fields, string cause)
    {
        File.WriteAllBytes(folder["empty"], []);
        byte[] data = [.. "256 1 2 3 4 5 6 7"u8];
        folder.Refuses(fields.Contains('=') ? MetaOf(fields, data) : NrrdOf(fields, data), cause);
    }

    [Fact]
    public void Unsupported_variants_are_refused_by_name()
    {
        folder.Refuses(NiftiOf([1], header => header.Set(NiftiHeader.DataType, 32)), "complex");
        folder.Refuses(NiftiOf([1], header => header.Set(NiftiHeader.IntentCode, 3006), isVersion2: true), "CIFTI");
        folder.Refuses(NiftiOf([2, 2, 1, 1, 1, 2]), "more axes");
        folder.Refuses(Encoding.ASCII.GetBytes("ObjectType = Tube\nNDims = 3\n"), "'Tube'");
        folder.Refuses(Gzip(Counting(200)), "not an image");
    }

    [Fact]
    public void A_promise_that_the_file_cannot_keep_is_refused_before_allocating()
    {
        const string Large = "type: uchar|dimension: 3|sizes: 1000 1000 1000|encoding: ";
        byte[] nifti = NiftiOf([1000, 1000, 1000]);
        byte[][] files =
        [
            nifti,
            Gzip(nifti),
            NrrdOf(Large + "raw", 1),
            NrrdOf(Large + "text", 49),
            NrrdOf(Large + "hex", 49),
            NrrdOf(Large + "gzip", Gzip([1])),
            NrrdOf(Large + "bzip2", Bzip2([1])),
            MetaOf(
                "NDims = 3|DimSize = 1000 1000 1000|ElementType = MET_UCHAR|CompressedData = True",
                Files.Deflate([1])
            ),
        ];
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.All(files, file => folder.Refuses(file, "truncated"));
        folder.Refuses(NiftiOf([1L << 40, 1L << 40], isVersion2: true), "past the limit");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8 << 20);
        folder.Refuses(Gzip([.. NiftiOf([8]), .. new byte[4 << 20]]), "far more");
    }

    [Fact]
    public void A_wrong_checksum_is_refused_whichever_frame_is_read()
    {
        byte[] bytes = Gzip(NiftiOf([200, 200, 1, 3], bytes: 120000));
        bytes[^6] ^= 1;
        folder.Refuses(bytes, "checksum", new() { Frame = 0 });
    }

    [Fact]
    public void Bzip2_data_with_a_damaged_signature_is_refused() =>
        folder.Refuses(
            NrrdOf("type: uchar|dimension: 2|sizes: 1 1|encoding: bzip2", [(byte)'4', .. Bzip2([1])[1..]]),
            "damaged"
        );

    private static byte[] WithFields(string fields) =>
        fields.Contains('=') ? MetaOf(MetaCube + fields, Counting(8)) : NrrdOf(RawCube + fields, Counting(8));
}
