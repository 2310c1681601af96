using System.Globalization;
using Filum.Measurement;

namespace Filum.IO.Networks;

/// <summary>
/// Writes a network as SWC, a tree for each component, with every parent before its children. A branch that would
/// close a loop is cut in its middle. Comments hold what SWC cannot, so that Filum reads the same network back.
/// </summary>
internal sealed class SwcWriter
{
    /// <summary>SWC's type for a line of no stated kind.</summary>
    private const int UndefinedType = 0;

    /// <summary>A note names no more places than this; the file has them all.</summary>
    private const int MostCutsInNote = 3;

    private readonly Network network;

    /// <summary>A point's id is its index and 1.</summary>
    private readonly List<(int Type, Position Position, double Radius, int Parent)> points = [];
    private readonly List<(int One, int Other)> cuts = [];
    private readonly List<int> starts = [];
    private readonly List<int> jumps = [];
    private readonly int[] idOfNode;

    public SwcWriter(Network network, Action<string> note)
    {
        this.network = network;
        idOfNode = new int[network.Nodes.Count];
        var paths = new ShortestPaths(network);
        foreach (var component in network.Nodes.GroupBy(network.ComponentOf))
        {
            AddTree(
                paths,
                component.MaxBy(node => (IsStatedRoot(node), node.IsRoot, node.Kind == NodeKind.End, RadiusAt(node)))!
            );
        }
        if (cuts.Count > 0)
            note(CutsInWords());
    }

    public void Write(TextWriter text)
    {
        string unit = network.Unit.ReplaceLineEndings(" ");
        text.WriteLine($"# Written by Filum. Positions and radii are in {unit}, from the center of the first sample,");
        text.WriteLine("# along the image's axes: x to the right, y down, and z through the slices.");
        foreach (var (name, value) in NetworkHeader.Of(network))
            Comment(name, Convert.ToString(value, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" "));
        if (cuts.Count > 0)
            text.WriteLine("# Loops were cut. Each of these pairs of points is one place:");
        foreach (var (one, other) in cuts)
            Comment(SwcText.Cut, $"{one} {other}");
        foreach (int id in jumps)
            Comment(SwcText.Jump, $"{id}");
        foreach (var (id, piece) in starts.Zip(network.Pieces ?? []))
            Comment(SwcText.Piece, Table.Listed(new[] { id, piece.Size, piece.Surface, piece.Label }.OfType<double>()));
        foreach (var node in network.Nodes.Where(node => node.Kind == NodeKind.Junction))
            Comment(SwcText.Junction, Table.Listed([idOfNode[node.Index], node.Radius]));

        text.WriteLine("# id type x y z radius parent");
        foreach (var (index, (type, position, radius, parent)) in points.Index())
        {
            var (x, y, z) = network.Metric.Place(position);
            text.WriteLine(
                FormattableString.Invariant($"{index + 1} {type} {x:G12} {y:G12} {z:G12} {radius:G12} {parent}")
            );
        }

        void Comment(string name, string value) => text.WriteLine($"# {SwcText.Prefix}{name} {value}");
    }

    private bool IsStatedRoot(Node node) => node.Position == network.StatedRoot;

    private Polyline LineFrom(int end) => Incidence.From(end, network.Branches[Incidence.BranchOf(end)].Line);

    private double RadiusAt(Node node) =>
        node.Kind is NodeKind.Spot or NodeKind.Root
            ? node.Radius
            : LineFrom(network.Incidence[node.Index][0]).Widths[0] / 2;

    private void AddTree(ShortestPaths paths, Node root)
    {
        idOfNode[root.Index] = Add(root.IsRoot ? SwcText.SomaType : UndefinedType, root.Position, RadiusAt(root), -1);
        starts.Add(idOfNode[root.Index]);
        paths.SearchFrom(root.Index);
        HashSet<int> written = [];
        foreach (int index in paths.Reached.Skip(1))
        {
            int departure = Incidence.Opposite(paths.Arrivals[index]);
            var line = LineFrom(departure);
            int last = AddLine(departure, line, line.Points.Length);
            var node = network.Nodes[index];
            idOfNode[index] = node.IsRoot ? Add(SwcText.SomaType, node.Position, node.Radius, last) : last;
            written.Add(Incidence.BranchOf(departure));
        }

        foreach (int end in paths.Reached.SelectMany(node => network.Incidence[node]))
        {
            if (written.Add(Incidence.BranchOf(end)))
                AddHalves(end);
        }
    }

    private void AddHalves(int end)
    {
        var line = LineFrom(end);
        if (line.Points.Length == 2)
            line = Polyline.Joined([line.Part(0, line.Length / 2), line.Part(line.Length / 2, line.Length)]);
        int middle = line.Points.Length / 2;
        int one = AddLine(end, line, middle + 1);
        int other = AddLine(Incidence.Opposite(end), line.Reversed(), line.Points.Length - middle);
        cuts.Add((one, other));
    }

    /// <summary>Adds the first points of a line from an end, and returns the id of the last.</summary>
    private int AddLine(int end, Polyline line, int count)
    {
        var node = network.NodeAt(end);
        int id = idOfNode[node.Index];

        // A point has one radius, so a branch of another width than its junction's repeats that place.
        bool isThere =
            !node.IsRoot && points[id - 1].Position == line.Points[0] && 2 * points[id - 1].Radius == line.Widths[0];
        if (!node.IsRoot && points[id - 1].Position != line.Points[0])
            jumps.Add(points.Count + 1);
        for (int i = isThere ? 1 : 0; i < count; i++)
            id = Add(UndefinedType, line.Points[i], line.Widths[i] / 2, id);
        return id;
    }

    private int Add(int type, Position position, double radius, int parent)
    {
        points.Add((type, position, radius, parent));
        return points.Count;
    }

    private string CutsInWords()
    {
        var places = cuts.Take(MostCutsInNote).Select(cut => InWords(points[cut.One - 1].Position));
        string loops = cuts.Count == 1 ? "1 loop was" : $"{cuts.Count} loops were";
        string more = cuts.Count > MostCutsInNote ? " and others" : "";
        return $"SWC holds only trees, so {loops} cut, at pixel {string.Join("; ", places)}{more}. "
            + "The file's comments list the cuts, and Filum closes them when it reads it.";

        string InWords(Position at) =>
            string.Join(
                ',',
                new[] { at.X, at.Y, at.Z }.Take(network.Geometry.Size.IsVolume ? 3 : 2).Select(x => (long)Math.Round(x))
            );
    }
}
