using System.Text.Json;
using Filum.Measurement;

namespace Filum.IO.Tests;

public sealed class NetworkFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("n.graphml")]
    [InlineData("n.swc")]
    public void Any_masks_network_reads_back_with_the_same_numbers(string name) => Laws.ForSeeds(60, random =>
        {
            var size = random.Pick<ImageSize>(new(70, 50), new(16, 14, 12));
            double share = 0.5 * random.NextDouble() / (size.IsVolume ? 3 : 1);
            var mask = TestImages.Of<byte>(size, (_, _, _) => random.NextDouble() < share ? 255 : 0);
            var geometry = new Geometry(size, random.Pick(Spacing.Pixels, new(0.3, 0.5, size.IsVolume ? 1.1 : 1, "um")))
            {
                Placement = random.Pick(
                    null,
                    new Placement(new(5, 6, 7), new(1, 0, 0), new(0, 1, 0), new(0, 0.6, 0.8))
                ),
            };
            var network = Network.Of(mask.WithGeometry(geometry));
            if (random.Next(2) == 0 && network.Nodes.Count > 0)
                network = RootedNetwork.Of(network, new(8, 8)).Network;
            NetworkFile.Write(folder[name], network);
            var loaded = NetworkFile.Read(folder[name]);
            Assert.Empty(loaded.Notes);
            AssertAlike(network, loaded.Network);
        });

    [Theory]
    [InlineData("n.graphml")]
    [InlineData("n.swc")]
    public void A_cell_body_stays_one(string name)
    {
        var neuron = Read("1 1 0 0 0 5 -1\n2 3 9 0 0 1 1\n3 3 30 0 0 1 2\n4 3 0 4 0 1 1\n5 3 0 20 0 1 4").Network;
        NetworkFile.Write(folder[name], neuron);
        var again = NetworkFile.Read(folder[name]).Network;
        AssertAlike(neuron, again);
        Assert.Equal(5, RootedNetwork.Of(again).BodyRadius);
    }

    [Fact]
    public void NetworkX_and_VTK_read_what_was_written()
    {
        var placement = new Placement(new(100, 200, 300), new(0, 1, 0), new(-1, 0, 0), new(0, 0, 1));
        var builder = new NetworkBuilder(new(new(50, 50, 50), new(1, 2, 3, "µm")) { Placement = placement });
        int[] nodes =
        [
            .. new Position[] { new(0, 0, 0), new(10, 0, 0), new(10, 2, 1), new(7, 8, 9) }.Select(at =>
                builder.AddNode(at, 3)
            ),
        ];
        builder.AddBranch(nodes[1], nodes[0]);
        builder.AddBranch(nodes[2], nodes[1]);
        builder.AddBranch(nodes[1], nodes[2], [new(10, 0, 0), new(10, 2, 0), new(10, 2, 1)], [3, 8, 3]);
        var network = builder.Build();
        string[] paths = [folder["n.graphml"], folder["n.swc"], folder["n.vtp"]];
        string note = Assert.Single(paths.SelectMany(path => NetworkFile.Write(path, network)));
        Assert.Contains("1 loop was cut, at pixel 10,2,", note);

        var read = Python([.. paths, folder["again.graphml"]]);
        Assert.Equal([2], Numbers("graphml", "components"));
        Assert.Equal([1, 3, 0], Numbers("graphml", "degrees"));
        Assert.Equal(
            [22, 22, 22],
            [.. Numbers("graphml", "stated"), .. Numbers("graphml", "length"), .. Numbers("swc", "length")]
        );
        Assert.True(read.GetProperty("swc").GetProperty("is_forest").GetBoolean());
        Assert.Equal([2, 1, 8], [.. Numbers("swc", "roots"), .. Numbers("vtp", "spots"), .. Numbers("vtp", "widest")]);
        Assert.Equal([0, 10, 12], Numbers("vtp", "lengths"));
        Assert.Equal([0, 10, 12], Numbers("vtp", "stated"));
        Assert.Equal([84, 207, 327], Numbers("vtp", "first"));
        Assert.Equal("µm", read.GetProperty("vtp").GetProperty("unit").GetString());
        AssertAlike(network, NetworkFile.Read(folder["again.graphml"]).Network);

        double[] Numbers(string format, string name) =>
            read.GetProperty(format).GetProperty(name) is { ValueKind: JsonValueKind.Array } list
                ? list.Deserialize<double[]>()
                : [read.GetProperty(format).GetProperty(name).GetDouble()];
    }

    [Fact]
    public void Other_programs_habits_are_read()
    {
        var network = Read(
            "\uFEFF# a comment\r\n\r\n 30\t3\t-10\t8\t0\t1\t20  # a tip\r\n20.0 3 -1e1 0 0 1 10 extra 7\r\n10,3,0,0,0,1,0\r\n"
                + "21 3 -10 0 0 2 20\r\n22 3 -15 0 0 2 21\r\n23 3 -10 0 0 1 20\r\n40 2 50 50 0 1 40\r\n41 2 53 54 0 1 40"
        ).Network;
        Assert.Equal(
            [(5, 2), (5, 4), (8, 2), (10, 2)],
            network.Branches.Select(branch => (branch.Length, branch.Width)).Order()
        );
        Assert.Equal((1, 2, double.NaN), (network.Count(NodeKind.Junction), network.ComponentCount, network.Density));
        Assert.Equal(new(0, 0), RootedNetwork.Of(network).Root.Position);
    }

    [Theory]
    [InlineData("1 1 0 0 0 5 -1")]
    [InlineData("1 1 0 0 0 5 -1\n2 1 0 -5 0 5 1\n3 1 0 5 0 5 1")]
    [InlineData("1 1 5 0 0 0.1 -1\n2 1 0 5 0 0.1 1\n3 1 -5 0 0 0.1 2\n4 1 0 -5 0 0.1 3")]
    public void A_soma_of_any_form_is_one_node_and_no_length(string soma)
    {
        var loaded = Read(soma + "\n11 3 8 0 0 1 1\n12 3 25 0 0 1 11\n13 2 -4 0 0 1 1\n14 2 -14 0 0 1 13");
        Assert.Equal(
            [(10, 2), (20, 2)],
            loaded.Network.Branches.Select(branch => (branch.Length, branch.MaxWidth)).Order()
        );
        Assert.Equal(5, RootedNetwork.Of(loaded.Network).BodyRadius);
        Assert.Contains("soma", Assert.Single(loaded.Notes));
    }

    [Fact]
    public void A_file_that_is_all_soma_or_has_no_radii_gets_a_note()
    {
        var loaded = Read("1 1 0 0 0 0 -1\n2 1 1 0 0 0 1\n3 1 2 0 0 0 2\n4 1 3 0 0 0 3");
        Assert.Equal((3, 2), (loaded.Network.Length, loaded.Notes.Count));
    }

    [Theory]
    [InlineData("# nothing", "no points")]
    [InlineData("#\n1 2 0 0 0 1", "Line 2: a point needs 7 numbers")]
    [InlineData("1 2 0 NaN 0 1 -1", "Line 1: the y is not")]
    [InlineData("1.5 2 0 0 0 1 -1", "Line 1: the id is not a whole")]
    [InlineData("1 2 0 0 0 -1 -1", "Line 1: the radius is negative")]
    [InlineData("1 2 0 0 0 1 -1\n\n1 2 0 0 0 1 -1", "Line 3: the id 1 is already that of line 1")]
    [InlineData("1 2 0 0 0 1 -1\n2 2 0 0 0 1 9", "Line 2: the parent 9 is no point")]
    [InlineData("1 2 0 0 0 1 2\n2 2 1 0 0 1 1", "Line 2: point 2 is its own ancestor")]
    [InlineData("# filum.spacing_x 0\n1 2 0 0 0 1 -1", "spacing_x must be a number above 0")]
    public void A_wrong_SWC_is_refused_with_its_line(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ImageFileException>(() => Read(text)).Message);

    [Theory]
    [InlineData("</graphml>", "", "not valid XML")]
    [InlineData("attr.name=\"spacing_x\"", "attr.name=\"other\"", "Filum did not write it")]
    [InlineData("target=\"n1\"", "target=\"n7\"", "this edge has a target that is no node")]
    [InlineData("<node id=\"n1\"", "<node id=\"n0\"", "the id of an earlier one")]
    [InlineData(">2 2<", ">2<", "as many of each")]
    [InlineData(">0 3<", ">0 x<", "points_x that is not a finite number")]
    public void A_wrong_GraphML_is_refused(string part, string replacement, string cause)
    {
        NetworkFile.Write(folder["n.graphml"], Read("1 2 0 0 0 1 -1\n2 2 3 4 0 1 1").Network);
        File.WriteAllText(folder["n.graphml"], File.ReadAllText(folder["n.graphml"]).Replace(part, replacement));
        Assert.Contains(cause, Assert.Throws<ImageFileException>(() => NetworkFile.Read(folder["n.graphml"])).Message);
    }

    [Fact]
    public void Decimal_commas_are_refused() =>
        Assert.Contains(
            "decimal comma",
            Assert.ThrowsAny<IOException>(() => Read("1 0 0,5 0,5 0 1 -1\n2 0 10,5 0,5 0 1 1")).Message
        );

    [Fact]
    public void An_edited_tracing_loses_the_sizes_of_its_mask()
    {
        var ring = TestImages.Of<byte>(60, 60, (x, y) => Math.Abs(double.Hypot(x - 30, y - 30) - 20) < 2 ? 255 : 0);
        NetworkFile.Write(folder["n.swc"], Network.Of(ring));
        var loaded = Read(string.Join('\n', File.ReadAllLines(folder["n.swc"]).SkipLast(20)));
        Assert.Equal((0, double.NaN, 2), (loaded.Network.LoopCount, loaded.Network.Coverage, loaded.Notes.Count));
        Assert.Equal(loaded.Network.Length * loaded.Network.Width.Value, loaded.Network.Size, 1e-6);
    }

    [Fact]
    public void A_histogram_is_a_table_a_drawing_or_a_picture()
    {
        var network = Read("1 2 0 0 0 1 -1\n2 2 0 25 0 1 1").Network;
        ChartFile.Write(folder["s.csv"], ShollProfile.Of(network, default, 10));
        Assert.Equal("radius,crossings\n10,1\n20,1\n30,0\n", File.ReadAllText(folder["s.csv"]));
        foreach (string name in new[] { "o.csv", "o.svg", "o.png" })
            ChartFile.Write(folder[name], NetworkHistogram.OfOrientations(network));
        Assert.Equal(
            ["orientation,length", "90,25"],
            File.ReadLines(folder["o.csv"]).Where(line => !line.EndsWith(",0", StringComparison.Ordinal))
        );
        var parts = System.Xml.Linq.XElement.Load(folder["o.svg"]).Elements().ToList();
        Assert.Single(parts.Single(part => part.Name.LocalName == "g").Elements());
        Assert.Contains(parts, part => part.Value == "length (pixels)");
        Assert.True(ImageFile.Read(folder["o.png"]).Image.IsColor);
    }

    private static void AssertAlike(Network expected, Network actual)
    {
        Assert.Equal(expected.Geometry, actual.Geometry);
        Assert.Equal(
            expected.Nodes.Select(node => (node.Kind, node.Degree)).Order(),
            actual.Nodes.Select(node => (node.Kind, node.Degree)).Order()
        );
        Assert.Equal(Figures(expected), Figures(actual), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-6);

        static IEnumerable<double> Figures(Network network) =>
            [
                network.FieldSize,
                network.Coverage,
                network.Size,
                network.Surface,
                network.LoopCount,
                .. network.Branches.Select(branch => branch.Length).Order(),
                .. network.Branches.Select(branch => branch.Width).Order(),
                .. network.Branches.Select(branch => branch.MaxWidth).Order(),
                .. NetworkObject.Of(network).Select(one => one.Size).Order(),
            ];
    }

    private static JsonElement Python(string[] arguments) =>
        JsonElement.Parse(Oracle.Output("networks.py", "numpy, NetworkX and VTK", arguments));

    private LoadedNetwork Read(string swc)
    {
        File.WriteAllText(folder["given.swc"], swc);
        return NetworkFile.Read(folder["given.swc"]);
    }
}
