using System.Text;

namespace Filum.Cli.Tests;

public class GraphCommandTests : CommandTest
{
    private const string Values = "vertex,value\na,1\nb,5.5\nc,2\nd,9\n",
        Edges = "from,to,weight\na,b,-1\nb,c,-0.25\nc,a,0\nc,d,-3\n";

    public GraphCommandTests()
    {
        File.WriteAllText(Folder["v.csv"], Values);
        File.WriteAllText(Folder["e.csv"], Edges);
        File.WriteAllText(Folder["m.csv"], "vertex,value\nd,9\n");
    }

    [Theory]
    [InlineData("dilate", "4.5 5.5 6 9")]
    [InlineData("dilate --steps inf", "4.75 5.75 6 9")]
    [InlineData("erode", "1 2 2 5")]
    [InlineData("erode --undirected", "1 2 1 5")]
    [InlineData("open", "1 2 2 5")]
    [InlineData("close", "4.5 5.5 5.75 9")]
    [InlineData("asf --first mean", "2.75 3.75 3.875 6.875")]
    [InlineData("reconstruct --marker @m.csv", "1 1.75 2 9")]
    [InlineData("path-open --length 3", "1 2 2 2")]
    [InlineData("cycle-close", "5.5 5.5 5.5 9")]
    public void Each_operator_gives_the_values_worked_out_from_its_definition(string command, string expected) =>
        Assert.Equal(expected, Filtered(command));

    [Fact]
    public void The_transform_counts_the_vertices_of_the_longest_path_and_refuses_a_cycle()
    {
        Assert.Contains("e.csv: it has a cycle", Run("graph path-transform @v.csv --edges @e.csv -o @out.csv").Error);
        File.WriteAllText(Folder["v.csv"], "vertex,value\na,1\nb,1\nc,7\nd,0\ne,1\n");
        File.WriteAllText(Folder["e.csv"], "from,to\na,b\nb,c\nc,d\ne,c\n");
        Assert.Equal("3 3 3 0 2", Filtered("path-transform"));
    }

    [Theory]
    [InlineData("utf-8", "\uFEFFVertex , VALUE\r\n\r\n a ,1\r\n\"b\",\"5,5\"\r\n,\r\nc,2\r\nd,9e0")]
    [InlineData("utf-16", "\uFEFFMy \"graph\n\nvalue\tnote\tvertex\n1\t\ta\n5.5\tx\tb\n2\t\tc\n9\t\td\n")]
    [InlineData("utf-16BE", "sep=;\rvertex;value;;\ra;1;;\rb;5,5;;\r;;;\rc;2\rd;9\r")]
    [InlineData("latin1", "Größe;\nvertex;value\na;1\nb;5,500\nc;2\nd;9\n")]
    public void A_table_may_come_from_a_spreadsheet(string encoding, string text)
    {
        File.WriteAllBytes(Folder["v.csv"], Encoding.GetEncoding(encoding).GetBytes(text));
        Assert.Equal("4.5 5.5 6 9", Filtered("dilate"));
    }

    [Fact]
    public void Names_that_look_like_formulas_stay_text_and_are_read_back()
    {
        File.WriteAllText(Folder["v.csv"], "vertex,value\n=1+1,1\n@x,2\n-3,3\n\"é, \"\"x\"\"\",-inf\n");
        File.WriteAllText(Folder["e.csv"], "from,to\n=1+1,@x\n@x,-3\n");
        Succeed("graph dilate @v.csv --edges @e.csv -o @once.csv");
        Succeed("graph dilate @once.csv --edges @e.csv -o @twice.csv");
        Assert.Equal(
            "vertex,value\n'=1+1,3\n'@x,3\n-3,3\n\"é, \"\"x\"\"\",-Infinity\n",
            File.ReadAllText(Folder["twice.csv"])
        );
    }

    [Theory]
    [InlineData("e.csv", "Title\n\nfrom,to,weight\na,b,0\n\nb,c,0.5\n", "line 6", "positive")]
    [InlineData("e.csv", "from,to\na,b\nB,c\n", "line 3", "Did you mean b?")]
    [InlineData("e.csv", "from,to,weight\na,b,-1,5\n", "line 2", "4 cells")]
    [InlineData("e.csv", "from,to,weight\na,b\n", "line 2", "weight is empty")]
    [InlineData("e.csv", "from,to,cost\na,b,3\n", "cost", "none named weight")]
    [InlineData("e.csv", "a,b,0\n", "from and to", "header")]
    [InlineData("v.csv", "vertex,value\na,1\na,2\n", "line 3", "on line 2")]
    [InlineData("v.csv", "vertex,value\na,high\n", "line 2", "not a number")]
    [InlineData("v.csv", "vertex,value\na,1e999\n", "line 2", "not a number")]
    [InlineData("v.csv", "vertex,value\na,NaN\n", "line 2", "--nan")]
    [InlineData("v.csv", "vertex,value\n\"a,1\nb,2\n", "line 2", "quote")]
    [InlineData("v.csv", "vertex,value\na,\"1,234\"\n", "line 2", "thousands")]
    [InlineData("v.csv", "vertex;value\na;1.234\nb;2,5\n", "line 3", "one decimal mark")]
    [InlineData("v.csv", "vertex,value\n", "no rows", "header")]
    public void A_bad_table_is_refused_with_its_line(string file, string text, string line, string cause)
    {
        File.WriteAllText(Folder[file], text);
        Fail(1, "graph dilate @v.csv --edges @e.csv -o @out.csv", file, line, cause);
    }

    [Fact]
    public void Paths_convergence_and_powers_are_reported()
    {
        var explained = Json("graph explain @v.csv --edges @e.csv --vertex a --steps inf");
        Assert.Equal(
            ["a", "b", "c", "d"],
            explained.GetProperty("path").EnumerateArray().Select(row => row.GetProperty("vertex").GetString())
        );
        Assert.Equal(4.75, explained.GetProperty("result").GetDouble());
        var converged = Json("graph converge @v.csv --edges @e.csv --closure");
        Assert.Equal(
            [3, 1, 3],
            new[] { "dilation_steps", "dilation_invariant", "closure_steps" }.Select(name =>
                converged.GetProperty(name).GetInt32()
            )
        );
        Succeed("graph power @e.csv --steps 3 -o @cubed.csv");
        File.Move(Folder["cubed.csv"], Folder["e.csv"], overwrite: true);
        Assert.Equal("4.75 5.75 6 9", Filtered("dilate"));
        Fail(2, "graph explain @v.csv --edges @e.csv --vertex z", "--vertex", "'z'");
        Fail(2, "graph dilate @v.csv --edges @e.csv -o @e.csv", "would replace");
    }

    private string Filtered(string command)
    {
        Succeed($"graph {command} @v.csv --edges @e.csv -o @out.csv");
        return string.Join(' ', File.ReadAllLines(Folder["out.csv"])[1..].Select(line => line.Split(',')[1]));
    }
}
