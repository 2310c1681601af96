using System.Globalization;
using Filum.Operations.Catalog;
using Filum.Operations.Model;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>A huge size ends where the answer no longer changes, or is refused with its limit.</summary>
public class HugeSizeTests : CommandTest
{
    /// <summary>A command that would not end fails the test, and does not hold up the rest.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly Image<byte> Small = Phantom.Create(PhantomKind.Vessels, new() { Size = new(24, 20) }).Image;

    public HugeSizeTests()
    {
        foreach (string file in new[] { "photo.png", "photo.jpg", "photo.tif", "mask.png", "truth.png", "seeds.png" })
            Save(file, Small);
    }

    /// <summary>Operations of one class share their options, so each is tried on the last of them.</summary>
    [Fact]
    public void Every_number_at_its_greatest_ends_or_is_refused_by_name()
    {
        Save("tensors.nii", MatrixCommandTests.Field.ToImage());
        File.WriteAllText(Folder["values.csv"], "vertex,value\na,1\nb,2");
        File.WriteAllText(Folder["edges.csv"], "from,to\na,b\nb,a");
        var cases = OperationCatalog
            .All.SelectMany(operation => operation.OwnParameters, (operation, option) => (operation, option))
            .Where(one => one.option.Bounds is not null && one.operation.Name != "tune")
            .GroupBy(one => (one.operation.GetType(), one.option), (_, alike) => alike.Last());
        Assert.All(cases, one =>
        {
            using var timeout = new CancellationTokenSource(Patience);
            string command = WithGreatest(one.operation, one.option);
            var (code, _, error) = Run(command, timeout.Token);
            Assert.True(code == 0 || (code == 2 && error.Contains("--")), $"'{command}' exits with {code}: {error}");
        });
    }

    [Theory]
    [InlineData(
        "path open @photo.png --border infinite --constrained",
        "--length 2147483647 --missing 2147483646",
        "--length 100 --missing 43"
    )]
    [InlineData("cocircular erode @photo.png --radius 2", "--rounds 200000", "--rounds 100")]
    [InlineData("convert @photo.png --isotropic", "--new-spacing 1e308", "--new-spacing 1e12")]
    public void A_huge_value_gives_what_a_sufficient_one_does(string command, string huge, string sufficient) =>
        Laws.Equal(Result($"{command} {sufficient}"), Result($"{command} {huge}", "huge.npy"));

    [Theory]
    [InlineData("cocircular open @photo.png --rounds 200001", "--rounds can be at most 200000")]
    [InlineData("path open @photo.png --length 9 --pad 1000000000", "of at most 23159")]
    [InlineData(
        "path open @photo.png --successors \"1,0 -1,0\" --length 2000000000 --missing 999 --border compensate",
        "at most 4472 pixels"
    )]
    [InlineData(
        "path open @photo.png --successors \"1,0 -1,0\" --length 2000000000 --missing 1000000",
        "At most 559239 can be missing"
    )]
    public void A_refusal_names_the_limit(string command, string limit) => Fail(2, $"{command} -o @result.npy", limit);

    private static string WithGreatest(Operation operation, Parameter option)
    {
        bool isWhole = option.Kind is ParameterKind.WholeNumber or ParameterKind.WholeNumbers or ParameterKind.Steps;
        double greatest = Math.Min(option.Bounds.Max, isWhole ? int.MaxValue - 1 : 1e300);
        List<string> words = [.. Words(operation.Example)[1..]];
        if (words.IndexOf($"--{option.Name}") is >= 0 and int given)
            words.RemoveRange(given, 2);
        if (words.FindIndex(word => word is "--at" or "--points") is >= 0 and int places)
            words[places + 1] = words[places] == "--at" ? "2,3" : "2,3 20,15";
        var quoted = words.Select(word =>
            Path.GetExtension(word) is [_, >= 'a' and <= 'z', ..] || word == "parts" ? $"@{word}" : $"\"{word}\""
        );
        return $"{string.Join(' ', quoted)} --{option.Name} {greatest.ToString(CultureInfo.InvariantCulture)}";
    }
}
