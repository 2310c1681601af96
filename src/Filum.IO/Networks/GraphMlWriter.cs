using System.Globalization;
using System.Xml;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// Writes a network as an undirected graph in GraphML. Positions are in pixels, with all their digits.
/// </summary>
internal static class GraphMlWriter
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    public static void Write(TextWriter text, Network network, Table branches)
    {
        var graph = new Table(1);
        foreach (var (name, value) in NetworkHeader.Of(network))
            graph.Add(name, _ => value);
        var nodes = Nodes(network);
        var edges = Edges(network, branches);
        XmlText.Write(text, xml =>
        {
            xml.WriteStartElement("graphml", Namespace);
            Declare(xml, "graph", graph);
            Declare(xml, "node", nodes);
            Declare(xml, "edge", edges);
            xml.Start("graph", ("id", "network"), ("edgedefault", "undirected"));
            WriteData(xml, "graph", graph, 0);
            foreach (var node in network.Nodes)
            {
                xml.Start("node", ("id", $"n{node.Index}"));
                WriteData(xml, "node", nodes, node.Index);
                xml.WriteEndElement();
            }

            foreach (var branch in network.Branches)
            {
                xml.Start(
                    "edge",
                    ("id", $"e{branch.Index}"),
                    ("source", $"n{branch.Start.Index}"),
                    ("target", $"n{branch.End.Index}")
                );
                WriteData(xml, "edge", edges, branch.Index);
                xml.WriteEndElement();
            }
        });
    }

    private static Table Nodes(Network network)
    {
        var nodes = network.Nodes;
        var table = new Table(nodes.Count);
        table.Add("kind", i => BranchTable.KindOf(nodes[i]));
        table.Add("degree", i => nodes[i].Degree);
        foreach (var (name, coordinate) in Axes(network))
            table.Add(name, i => coordinate(nodes[i].Position));
        table.AddWorld(network, i => nodes[i].Position);
        table.Add("radius", i => nodes[i].Radius);
        table.Add("component", i => network.ComponentOf(nodes[i]));
        table.Add("component_size", i => PieceOf(i)?.Size);
        table.Add("component_surface", i =>
            PieceOf(i)?.Surface is { } surface && double.IsFinite(surface) ? surface : null
        );
        table.Add("label", i => PieceOf(i)?.Label);
        return table;

        MaskPiece? PieceOf(int node) => network.Pieces?[network.ComponentOf(nodes[node])];
    }

    private static Table Edges(Network network, Table branches)
    {
        var table = new Table(branches.Count);
        foreach (var (column, name) in branches.Columns.Index().Skip(BranchTable.Keys))
            table.Add(name, i => branches[i][column]);
        foreach (var (name, coordinate) in Axes(network))
            table.Add($"points_{name}", i => Table.Listed(network.Branches[i].Points.Select(coordinate)));
        table.Add("widths", i => Table.Listed(network.Branches[i].Widths));
        return table;
    }

    private static IEnumerable<(string Name, Func<Position, double> Coordinate)> Axes(Network network)
    {
        yield return ("x", at => at.X);
        yield return ("y", at => at.Y);
        if (network.Geometry.Size.IsVolume)
            yield return ("z", at => at.Z);
    }

    /// <summary>Declares the columns that have a value.</summary>
    private static void Declare(XmlWriter xml, string owner, Table table)
    {
        foreach (var (column, name) in table.Columns.Index())
        {
            string? type = table.Select(row => row[column]).FirstOrDefault(cell => cell is not "") switch
            {
                null => null,
                string => "string",
                int => "int",
                _ => "double",
            };
            if (type is null)
                continue;
            xml.Start("key", ("id", $"{owner}_{name}"), ("for", owner), ("attr.name", name), ("attr.type", type));
            xml.WriteEndElement();
        }
    }

    private static void WriteData(XmlWriter xml, string owner, Table table, int row)
    {
        foreach (var (column, cell) in table[row].Index().Where(cell => cell.Item is not ""))
        {
            xml.Start("data", ("key", $"{owner}_{table.Columns[column]}"));
            xml.WriteString(
                cell is string word ? XmlText.Legal(word) : Convert.ToString(cell, CultureInfo.InvariantCulture)
            );
            xml.WriteEndElement();
        }
    }
}
