namespace Filum.Tests;

public class LayerTests
{
    private static readonly string[] Order =
    [
        "Imaging",
        "Classical",
        "Graphs",
        "Tensors",
        "Adaptive",
        "Cocircular",
        "Paths",
        "Trees",
        "Measurement",
        "Segmentation",
        "Drawing",
    ];

    [Fact]
    public void A_folder_uses_only_those_below_it() => Check(Order);

    [Fact]
    public void A_use_within_a_method_of_a_higher_folder_is_named()
    {
        // No signature in Adaptive has the generator.
        string message = Assert.ThrowsAny<Exception>(() => Check([.. Order[1..], "Imaging"])).Message;
        Assert.Contains("DenoisingExperiment in Adaptive uses Filum.Imaging.SplitMix in Imaging", message);
    }

    [Fact]
    public void A_folder_that_is_not_listed_is_named() =>
        Assert.Contains("Drawing, which is not listed", Assert.ThrowsAny<Exception>(() => Check(Order[..^1])).Message);

    private static void Check(string[] order) => Layers.Check(typeof(Image).Assembly, "src/Filum", order);
}
