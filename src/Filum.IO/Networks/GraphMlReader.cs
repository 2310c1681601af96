using System.Xml;
using System.Xml.Linq;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// Reads what <see cref="GraphMlWriter"/> or Filum 1.0 wrote, also after another program saved it again.
/// </summary>
internal static class GraphMlReader
{
    public static Network Read(Stream stream, Action<string> note)
    {
        var root = Load(stream);
        if (root.Name.LocalName != "graphml" || GraphMlElement.Children(root, "graph").ToList() is not [var graph])
            throw new InvalidDataException("This is not a GraphML file of one graph.");
        Dictionary<string, string> names = [];
        foreach (var key in GraphMlElement.Children(root, "key"))
            names[key.Attribute("id")?.Value ?? ""] = key.Attribute("attr.name")?.Value ?? "";
        var header = new NetworkHeader(new GraphMlElement(graph, names).Data);
        if (!header.IsOwn)
        {
            throw new InvalidDataException(
                "This graph states no spacing_x, so Filum did not write it. Give another program's tracing as SWC."
            );
        }

        var nodes = Elements("node");
        var draft = header.Start(nodes.ConvertAll(node => node.Position("", header.IsVolume)));
        Dictionary<string, int> numbers = [];
        foreach (var node in nodes)
        {
            if (!numbers.TryAdd(node.Attribute("id"), AddNode(draft, node)))
                throw node.Wrong("has the id of an earlier one");
        }

        var edges = Elements("edge");
        bool hasCenterlines = edges.Count == 0 || edges.Exists(edge => edge.Data.ContainsKey("points_x"));
        foreach (var edge in edges)
        {
            var branch = new DraftBranch(
                NodeOf(edge, "source"),
                NodeOf(edge, "target"),
                hasCenterlines ? Centerline(draft, edge) : Chord(draft, edge)
            )
            {
                StatedLength = hasCenterlines ? null : edge.Size("length") ?? throw edge.Wrong("has no length"),
            };
            draft.Branches.Add(Directed(draft, branch));
        }

        if (hasCenterlines)
        {
            draft.JoinLines();
        }
        else
        {
            note(
                "It holds no centerlines, as Filum 1.0 wrote none. The lengths and mean widths are those that it states, "
                    + "and what needs more is left empty. Measure its mask again for the rest."
            );
        }

        return header.Finish(draft, note);

        List<GraphMlElement> Elements(string name) =>
            [.. GraphMlElement.Children(graph, name).Select(element => new GraphMlElement(element, names))];

        int NodeOf(GraphMlElement edge, string end) =>
            numbers.TryGetValue(edge.Attribute(end), out int number)
                ? number
                : throw edge.Wrong($"has a {end} that is no node");
    }

    private static XElement Load(Stream stream)
    {
        try
        {
            using var xml = XmlReader.Create(stream, new() { DtdProcessing = DtdProcessing.Ignore });
            return XElement.Load(xml, LoadOptions.SetLineInfo);
        }
        catch (XmlException exception)
        {
            throw new InvalidDataException($"This is not valid XML. {exception.Message}", exception);
        }
    }

    private static int AddNode(NetworkDraft draft, GraphMlElement node)
    {
        var position = node.Position("", draft.Geometry.Size.IsVolume);
        int number = draft.AddNode(position, node.Size("radius") ?? 0, node.Data.GetValueOrDefault("kind") == "root");
        if (node.Size("component_size") is { } size)
        {
            double? label = node.Data.ContainsKey("label") ? node.Number("label") : null;
            draft.Nodes[number] = draft.Nodes[number] with
            {
                Piece = new(size, node.Size("component_surface") ?? double.NaN, label),
            };
        }

        return number;
    }

    private static Polyline Centerline(NetworkDraft draft, GraphMlElement edge)
    {
        double[] xs = edge.Numbers("points_x");
        double[] ys = edge.Numbers("points_y");
        double[] zs = draft.Geometry.Size.IsVolume ? edge.Numbers("points_z") : new double[xs.Length];
        double[] widths = edge.Numbers("widths");
        if (xs.Length < 2 || ys.Length != xs.Length || zs.Length != xs.Length || widths.Length != xs.Length)
            throw edge.Wrong("needs two or more points, with as many of each coordinate as widths");
        if (widths.Min() < 0)
            throw edge.Wrong("has a negative width");
        return new([.. xs.Select((x, i) => new Position(x, ys[i], zs[i]))], widths, draft.Metric);
    }

    private static Polyline Chord(NetworkDraft draft, GraphMlElement edge)
    {
        bool isVolume = draft.Geometry.Size.IsVolume;
        double width = edge.Size("width") ?? throw edge.Wrong("has no width");
        return new([edge.Position("start_", isVolume), edge.Position("end_", isVolume)], [width, width], draft.Metric);
    }

    /// <summary>The graph is undirected, so a program that saves it may swap an edge's nodes.</summary>
    private static DraftBranch Directed(NetworkDraft draft, DraftBranch branch)
    {
        bool isSwapped = Gaps(branch.End, branch.Start) < Gaps(branch.Start, branch.End);
        return isSwapped ? branch with { Start = branch.End, End = branch.Start } : branch;

        double Gaps(int start, int end) =>
            draft.Metric.Between(draft.Nodes[start].Position, branch.Line.Points[0]).Length
            + draft.Metric.Between(draft.Nodes[end].Position, branch.Line.Points[^1]).Length;
    }
}
