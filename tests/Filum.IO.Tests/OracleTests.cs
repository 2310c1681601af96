using Filum.IO.Tiff;

namespace Filum.IO.Tests;

/// <summary>Filum against tifffile, pypng, Pillow, NumPy and libtiff, in both directions.</summary>
public sealed class OracleTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("formats/tiff", "*.tif*")]
    [InlineData("formats/png", "*.png")]
    [InlineData("formats/jpeg", "*.jpg")]
    [InlineData("volumes", "*.tif")]
    [InlineData("drive", "*.tif")]
    [InlineData("drive", "*.gif")]
    public void Public_files_have_the_values_that_Python_reads(string data, string pattern)
    {
        string[] files = Directory.GetFiles(Folders.Shared($"data/{data}"), pattern, SearchOption.AllDirectories);
        var expectations = Oracle.Run(["read", folder.Root, .. files]);
        Assert.Equal(files, expectations.Select(expectation => expectation.Path).Distinct());
        AssertNone(expectations.Select(expectation => expectation.Difference()));
    }

    [Fact]
    public void Every_variant_that_Python_and_libtiff_write_is_read()
    {
        var expectations = Oracle.Run("make", folder.Root);
        AssertNone(expectations.Select(expectation => expectation.Difference()));
        SlabChecks.CompareAll(expectations.Select(expectation => (expectation.Path, expectation.Frame)));
    }

    [Fact]
    public void Python_reads_what_Filum_writes()
    {
        Dictionary<string, MultichannelImage> written = [];
        foreach (
            var format in ImageFormat.All.Where(format =>
                format is { CanWrite: true, IsLossy: false, HoldsPlacement: false }
            )
        )
        {
            foreach (var type in Enum.GetValues<SampleType>().Where(format.Holds))
            {
                foreach (string axes in new[] { "YX", "YXS", "YXC", "ZYX", "ZYXS", "ZYXC" })
                {
                    var size = new ImageSize(axes == "ZYX" ? 3 : 13, 7, axes[0] == 'Z' ? 5 : 1);
                    var image = Images.Noise(
                        type,
                        size,
                        axes[^1] switch
                        {
                            'S' => 3,
                            'C' => 2,
                            _ => 1,
                        },
                        axes[^1] == 'S',
                        new(0.325, 0.65, 2.5, "um")
                    );
                    if (format.Refusal(format.Extensions[0], image) is not null)
                        continue;
                    string path = folder[$"{type}-{axes}{format.Extensions[0]}"];
                    ImageFile.Write(path, image);

                    // Colors that ImageJ cannot open as RGB pixels are three channels to other programs.
                    written[path] =
                        format is not TiffFormat || (type, axes) is (SampleType.UInt8, _) or (SampleType.UInt16, "YXS")
                            ? image
                            : new(image.Channels);
                }
            }
        }

        // The layouts of files past 4 GiB: one directory, and BigTIFF.
        foreach (int maxOffset in new[] { 3000, 1000 })
        {
            string path = folder[$"large-{maxOffset}.tif"];
            File.WriteAllBytes(
                path,
                Files.LargeTiff(
                    written[path] = Images.Noise(SampleType.UInt16, new(20, 20, 6), 2, spacing: new(1, 2, 3, "mm")),
                    maxOffset
                )
            );
        }

        var expectations = Oracle.Run(["read", folder.Root, .. written.Keys]);
        Assert.Equal(written.Count, expectations.Length);
        Assert.All(expectations, expectation =>
            Assert.Equal(expectation.Path.EndsWith(".tif", StringComparison.Ordinal), expectation.Spacing is not null)
        );
        AssertNone(
            expectations.Select(expectation =>
                expectation.Difference(written[expectation.Path]) is { } difference
                    ? $"{expectation.Path}: {difference}"
                    : null
            )
        );
    }

    private static void AssertNone(IEnumerable<string?> comparisons)
    {
        var results = comparisons.ToList();
        Assert.NotEmpty(results);
        Assert.True(results.TrueForAll(result => result is null), string.Join('\n', results.OfType<string>()));
    }
}
