using Filum.IO;

namespace Filum.Cli.Tests;

/// <summary>Filum's results beside those of other people's programs.</summary>
public class ReferenceTests : CommandTest
{
    [Theory]
    [InlineData(
        "cocircular-open-anisotropy-binary.png",
        "cocircular open",
        "fundus.png",
        "--on anisotropy --cone first",
        1,
        0.999
    )]
    [InlineData(
        "cocircular-open-anisotropy-soft.png",
        "cocircular open",
        "fundus.png",
        "--on anisotropy --cone first --weights soft",
        1,
        0.999
    )]
    [InlineData(
        "cocircular-close-binary.png",
        "cocircular close",
        "fundus.png",
        "--sigma 4 --steps 2 --cone first",
        1,
        0.999
    )]
    [InlineData(
        "cocircular-asf-soft.png",
        "cocircular asf",
        "fundus.png",
        "--first close --sigma 2 --radius 3 --steps 5 --weights soft --cone first",
        1,
        0.999
    )]
    [InlineData("path-open.png", "path open", "vessels.png", "--length 40", 0, 1)]
    [InlineData("path-open-constrained.png", "path open", "vessels.png", "--length 40 --constrained", 0, 1)]
    [InlineData("aorta-path-open.npy", "path open", "aorta.npy", "--length 15", 0, 1)]
    [InlineData("aorta-rorpo.npy", "path rorpo", "aorta.npy", "--length 15 --gap 1", 0, 0.999)]
    [InlineData("reconstruct.png", "morph reconstruct", "vessels.png", "--marker {0}marker.png{1}", 0, 1)]
    [InlineData("area-open.png", "tree filter", "vessels.png", "--tree max --attribute area --min 200", 0, 1)]
    [InlineData("grain.png", "tree filter", "fundus.png", "--tree shapes --attribute area --min 200", 0, 1)]
    public void The_result_agrees(
        string reference,
        string command,
        string input,
        string options,
        double tolerance,
        double fraction
    )
    {
        var expected = ImageFile.Read(Folders.Shared($"expected/{reference}")).Image.ToGray();
        var actual = Result(
            $"{command} \"{Folders.Shared($"expected/{input}")}\" {options.Replace("{0}", $"\"{Folders.Shared("expected")}/").Replace("{1}", "\"")}",
            reference
        );
        Assert.Equal(expected.Size, actual.Size);
        Assert.InRange(
            expected
                .Values()
                .Zip(actual.Values())
                .Average(pair => Math.Abs(pair.First - pair.Second) <= tolerance ? 1.0 : 0),
            fraction,
            1
        );
        Assert.InRange(Correlation(expected.Values(), actual.Values()), 0.99, 1 + 1e-9);
    }

    private static double Correlation(double[] a, double[] b)
    {
        var (meanA, meanB) = (a.Average(), b.Average());
        return a.Zip(b, (x, y) => (x - meanA) * (y - meanB)).Sum()
            / Math.Sqrt(a.Sum(x => Math.Pow(x - meanA, 2)) * b.Sum(y => Math.Pow(y - meanB, 2)));
    }
}
