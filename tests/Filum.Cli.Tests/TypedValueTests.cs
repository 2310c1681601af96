using System.Text.Json;
using Filum.Measurement;
using Filum.Operations.Catalog;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Cli.Tests;

/// <summary>Tables and networks, as steps pass them.</summary>
public class TypedValueTests : CommandTest
{
    public TypedValueTests()
    {
        Directory.CreateDirectory(Folder["in"]);
        File.WriteAllText(Folder["in/one.csv"], "vertex,value\na,1\n=b,7\nc,3\nd,0.1");
        File.WriteAllText(Folder["in/two.csv"], "vertex,value\na,9\n=b,2\nc,inf\nd,4");
        File.WriteAllText(Folder["edges.csv"], "from,to,weight\na,=b,-0.5\n=b,c,0\nc,d,-1");
    }

    private string Edges => Folder["edges.csv"].Replace('\\', '/');

    [Fact]
    public void Graph_steps_give_what_their_commands_give()
    {
        SaveRecipe(
            "r.json",
            $"{{'run': 'graph erode', 'edges': '{Edges}', 'as': 'low'}}, "
                + $"{{'run': 'graph reconstruct', 'from': 'input', 'marker': '@low', 'edges': '{Edges}'}}, "
                + $"{{'run': 'graph dilate', 'edges': '{Edges}'}}"
        );
        Succeed("run @r.json @in -o @out");
        foreach (string name in new[] { "one", "two" })
        {
            Succeed($"graph erode @in/{name}.csv --edges @edges.csv -o @low.csv");
            Succeed($"graph reconstruct @in/{name}.csv --marker @low.csv --edges @edges.csv -o @grown.csv");
            Succeed($"graph dilate @grown.csv --edges @edges.csv -o @end.csv");
            Assert.Equal(File.ReadAllText(Folder["end.csv"]), File.ReadAllText(Folder[$"out/{name}.csv"]));
        }

        Assert.StartsWith("input,status,step1_vertices", File.ReadAllText(Folder["out/summary.csv"]));
        Assert.Equal(2, Json("run @r.json @in -o @out --resume").GetProperty("skipped").GetInt32());
    }

    [Fact]
    public void A_step_after_measure_takes_the_last_image_and_the_record_names_no_idle_network()
    {
        Save("a.png", Photo);
        SaveRecipe("r.json", "{'run': 'threshold', 'dark': true}, {'run': 'measure'}, {'run': 'invert'}");
        Succeed("run @r.json @a.png -o @out");
        var steps = JsonElement.Parse(File.ReadAllText(Folder["out/record.json"])).GetProperty("steps");
        Assert.Equal(JsonValueKind.Null, steps[1].GetProperty("as").ValueKind);
        Assert.Equal("1", steps[2].GetProperty("from").GetString());
    }

    [Fact]
    public void An_operation_on_a_network_takes_an_earlier_one_or_measures_a_mask()
    {
        var mask = new Image<byte>(new byte[40 * 9], 40, 9);
        mask.Samples.Slice((4 * 40) + 5, 30).Fill(255);
        var earlier = Network.Of(mask);
        var sources = new JobSources(
            (_, _, _) => new(new(mask), SourceImage.Memory),
            new Dictionary<string, TableProduct> { ["net"] = new NetworkProduct(earlier, [], []) }
        );
        var probe = new Probe("length");

        Compute(probe, "net", sources);
        Assert.Same(earlier, probe.Seen);
        Assert.Equal(earlier.Length, Compute(probe, "mask", sources).Facts["length"]);
        Assert.NotSame(earlier, probe.Seen);

        var fault = Assert.Throws<InvalidOperationException>(() => Compute(new Probe("other"), "net", sources));
        Assert.Contains("reports other", fault.Message);
    }

    [Fact]
    public void The_folders_of_the_operations_depend_one_way() =>
        Layers.Check(
            typeof(Operation).Assembly,
            "src/Filum.Operations",
            "Model",
            "Jobs",
            "Catalog",
            "Chains",
            "Recipes",
            "Studies"
        );

    private static Outcome Compute(Operation operation, string input, JobSources sources) =>
        new Job(new(operation, new Dictionary<string, string>()), input, null).Compute(
            sources,
            MemoryLimit.None,
            default,
            _ => { }
        );

    private sealed class Probe(string reported) : NetworkOperation("probe", "", "")
    {
        public Network Seen { get; private set; }

        public override IReadOnlyList<Fact> Facts => [new("length", FactKind.Number, "")];

        protected override Outcome Run(Network network, OperationContext context)
        {
            Seen = network;
            return new(null) { Facts = { [reported] = network.Length } };
        }
    }
}
