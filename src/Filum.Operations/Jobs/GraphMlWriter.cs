using System.Globalization;
using System.Xml;
using Filum.Operations.Model;

namespace Filum.Operations.Jobs;

/// <summary>Writes an undirected graph as GraphML, from tables of its nodes and edges.</summary>
internal static class GraphMlWriter
{
    public const string Extension = ".graphml";

    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    /// <param name="text">Receives the document.</param>
    /// <param name="graph">One row, of what holds for the whole graph.</param>
    /// <param name="nodes">A row for each node, with its number first.</param>
    /// <param name="edges">
    /// A row for each edge, with its number and those of its two nodes first. Empty cells are left out.
    /// </param>
    public static void Write(TextWriter text, TableProduct graph, TableProduct nodes, TableProduct edges)
    {
        using var xml = XmlWriter.Create(text, new() { Indent = true, NewLineChars = "\n" });
        xml.WriteStartElement("graphml", Namespace);
        Declare("graph", graph, 0);
        Declare("node", nodes, 1);
        Declare("edge", edges, 3);
        Start("graph", ("id", "network"), ("edgedefault", "undirected"));
        Data("graph", graph, graph.Rows[0], 0);
        foreach (object[] row in nodes.Rows)
        {
            Start("node", ("id", $"n{Words(row[0])}"));
            Data("node", nodes, row, 1);
            xml.WriteEndElement();
        }

        foreach (object[] row in edges.Rows)
        {
            Start(
                "edge",
                ("id", $"e{Words(row[0])}"),
                ("source", $"n{Words(row[1])}"),
                ("target", $"n{Words(row[2])}")
            );
            Data("edge", edges, row, 3);
            xml.WriteEndElement();
        }

        xml.WriteEndDocument();

        void Start(string name, params ReadOnlySpan<(string Name, string Value)> attributes)
        {
            xml.WriteStartElement(name, Namespace);
            foreach (var attribute in attributes)
                xml.WriteAttributeString(attribute.Name, attribute.Value);
        }

        void Declare(string owner, TableProduct table, int first)
        {
            foreach (var (i, column) in table.Columns.Index().Skip(first))
            {
                string type = table.Rows.Select(row => row[i]).FirstOrDefault(cell => cell is not "") switch
                {
                    string => "string",
                    int => "int",
                    _ => "double",
                };
                Start("key", ("id", $"{owner}_{column}"), ("for", owner), ("attr.name", column), ("attr.type", type));
                xml.WriteEndElement();
            }
        }

        void Data(string owner, TableProduct table, object[] row, int first)
        {
            foreach (var (i, cell) in row.Index().Skip(first).Where(cell => cell.Item is not ""))
            {
                Start("data", ("key", $"{owner}_{table.Columns[i]}"));
                xml.WriteString(Words(cell));
                xml.WriteEndElement();
            }
        }
    }

    /// <summary>A unit comes from a file's header, and may hold characters that XML cannot.</summary>
    private static string Words(object cell) =>
        cell is string word
            ? string.Concat(word.Where(XmlConvert.IsXmlChar))
            : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";
}
