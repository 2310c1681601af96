using static Filum.IO.Tests.ScanFiles;

namespace Filum.IO.Tests;

public sealed class ScanMutationTests : IDisposable
{
    private const string Nrrd = "type: short|dimension: 3|sizes: 2 3 2|endian: big|",
        Meta = "NDims = 3|DimSize = 2 3 2|ElementType = MET_SHORT|";

    private static readonly MultichannelImage Scan = Images
        .Noise(SampleType.Int16, new(3, 2, 2), 2, spacing: new(0.5, 2, 3, "um"))
        .Placed(Oblique);

    /// <summary>Files of which no shorter part is whole.</summary>
    private static readonly Dictionary<string, Func<byte[]>> Binary = new()
    {
        ["NIfTI-1"] = () => Files.Written(".nii", Scan),
        ["NIfTI-2"] = () => NiftiOf([2, 2, 1, 2], isVersion2: true),
        ["NRRD"] = () => Files.Written(".nrrd", Scan),
        ["MetaImage"] = () => Files.Written(".mha", Scan),
        ["NIfTI gzip"] = () => Gzip(NiftiOf([20, 20], bytes: 400)),
        ["NRRD gzip"] = () => NrrdOf(Nrrd + "encoding: gzip|byte skip: -1", Gzip(Counting(30))),
        ["NRRD bzip2"] = () => NrrdOf(Nrrd + "encoding: bzip2", Bzip2(Counting(24))),
        ["NRRD hex"] = () =>
            NrrdOf(
                "type: uchar|dimension: 2|sizes: 2 2|spacings: 1 nan|axis mins: 0 1|axis maxs: 2 3|units: \"mm\" \"um\"|encoding: hex",
                [.. "0a0b0c0d"u8]
            ),
        ["NRRD text"] = () =>
            NrrdOf("type: double|dimension: 2|sizes: 2 2|line skip: 1|encoding: text", [.. "a\n1.5 nan -2e3 4"u8]),
        ["MetaImage zlib"] = () => MetaOf(Meta + "CompressedData = True", Files.Deflate(Counting(24))),
    };

    private static readonly Dictionary<string, Func<byte[]>> Originals = new(Binary)
    {
        ["NRRD list"] = () => NrrdOf(Nrrd + "encoding: raw|data file: LIST 2|s1|s2"),
        ["NRRD pattern"] = () => NrrdOf(Nrrd + "encoding: raw|data file: s%d 2 1 -1 2"),
        ["MetaImage pattern"] = () => MetaOf(Meta + "HeaderSize = -1|ElementDataFile = s%01d 1 2 1"),
    };

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Names => [.. Originals.Keys];

    public static TheoryData<string> BinaryNames => [.. Binary.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(BinaryNames))]
    public void A_file_that_is_cut_anywhere_is_refused(string name)
    {
        byte[] whole = Binary[name]();
        for (int length = 1; length < whole.Length; length++)
            folder.Refuses(whole[..length], length > whole.Length - 4 ? "truncated" : "", new() { Frame = 0 });
    }

    [Theory]
    [InlineData("NIfTI gzip", "")]
    [InlineData("NRRD gzip", "\n\n")]
    [InlineData("NRRD bzip2", "\n\n")]
    [InlineData("MetaImage zlib", "LOCAL\n")]
    public void No_flipped_bit_of_compressed_data_changes_a_value_unnoticed(string name, string headerEnd)
    {
        byte[] whole = Binary[name]();
        float[] values = folder.Read(whole).Image.Values();
        int start =
            System.Text.Encoding.Latin1.GetString(whole).IndexOf(headerEnd, StringComparison.Ordinal)
            + headerEnd.Length;
        for (int bit = 8 * start; bit < 8 * whole.Length; bit += whole.Length > 200 ? 5 : 1)
        {
            byte[] bytes = [.. whole];
            bytes[bit / 8] ^= (byte)(1 << (bit % 8));
            AssertClean(Record.Exception(() => Assert.Equal(values, folder.Read(bytes).Image.Values())), bit);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_mutated_file_is_cleanly_refused_or_can_be_written_again(string name)
    {
        File.WriteAllBytes(folder["s1"], Counting(12));
        File.WriteAllBytes(folder["s2"], Counting(12));
        byte[] original = Originals[name]();
        var options = new ReadOptions { MaxBytes = 1 << 20, Frame = 0 };
        folder.Read(original, options);
        for (int seed = 0; seed < 600; seed++)
        {
            MultichannelImage? image = null;
            AssertClean(Record.Exception(() => image = folder.Read(Mutate(original, new(seed)), options).Image), seed);
            if (image is not null)
            {
                Assert.Equal(
                    image.Values(),
                    folder
                        .Read(
                            Files.Written(
                                (seed % 3) switch
                                {
                                    0 => ".nii",
                                    1 => ".nrrd",
                                    _ => ".mha",
                                },
                                image
                            )
                        )
                        .Image.Values()
                );
            }
        }
    }

    private static void AssertClean(Exception? error, int seed) =>
        Assert.True(
            error is null or ImageFileException { InnerException: null or InvalidDataException },
            $"Seed {seed}: {error}"
        );

    /// <summary>Changes bytes, and puts in words that are hard on a parser of text.</summary>
    private static byte[] Mutate(byte[] original, Random random)
    {
        string[] words =
        [
            "",
            "-",
            "0",
            "e308",
            "e-320",
            "nan",
            "inf",
            "9999999999",
            "9223372036854775807",
            " 1",
            "\n",
            "none",
            "\"",
            "(",
            "%d",
        ];
        List<byte> bytes = [.. original];
        for (int changes = random.Next(1, 3); changes > 0; changes--)
        {
            int at = random.Next(bytes.Count),
                digit = bytes.FindIndex(at, value => char.IsAsciiDigit((char)value));
            switch (random.Next(4))
            {
                case 0:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                case 1 or 2 when digit >= 0 && original[0] is (byte)'N' or (byte)'O':
                    int replaced = random.Next(2);
                    bytes.RemoveRange(digit, replaced);
                    bytes.InsertRange(
                        digit + 1 - replaced,
                        words[random.Next(words.Length)].Select(character => (byte)character)
                    );
                    break;
                default:
                    byte fill = random.GetItems<byte>([0, 1, 0x7F, 0x80, 0xFF], 1)[0];
                    for (int end = Math.Min(bytes.Count, at + (1 << random.Next(4))); at < end; at++)
                        bytes[at] = fill;
                    break;
            }
        }

        return [.. bytes];
    }
}
