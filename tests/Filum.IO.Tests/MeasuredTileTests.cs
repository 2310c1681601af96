using Filum.Measurement;

namespace Filum.IO.Tests;

/// <summary>Public masks give the same network in tiles that are far smaller than any real one.</summary>
public class MeasuredTileTests
{
    [Theory]
    [InlineData("coronary/truth/nj_1_LCA_LAO.png")]
    [InlineData("membranes/truth/0.png")]
    [InlineData("octa/truth/201.png")]
    [InlineData("micro-ct/truth/V2.tif")]
    public void Real_masks_show_no_seams(string file)
    {
        var mask = ImageFile.Read(Folders.Shared($"data/kinds/{file}")).Image.ToGray();
        var whole = Network.Of(mask);
        var tiled = Network.Of(mask, new() { TileSide = 64 });
        Assert.Equal(Counts(whole), Counts(tiled));
        Assert.Equal(whole.Length, tiled.Length, 0.005 * whole.Length);
        Assert.True(whole.Skeleton().HasSamplesOf(tiled.Skeleton()));
    }

    private static int[] Counts(Network network) =>
        [network.Branches.Count, network.ComponentCount, .. Enum.GetValues<NodeKind>().Select(network.Count)];
}
