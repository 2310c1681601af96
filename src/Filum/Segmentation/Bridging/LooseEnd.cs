using System.Numerics;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Where a line of a mask stops, in samples.</summary>
/// <param name="place">Its tip.</param>
/// <param name="heading">The way in which it would go on.</param>
/// <param name="width">Its width shortly before the tip.</param>
/// <param name="piece">The piece of the mask that it belongs to.</param>
internal sealed class LooseEnd(Vector3 place, Vector3 heading, float width, int piece)
{
    /// <summary>An end is described by this many widths of its line, and at least so many samples.</summary>
    private const double StretchInWidths = 3;
    private const double LeastStretch = 9;
    private const int Poses = 6;

    public Vector3 Place { get; set; } = place;

    public Vector3 Heading { get; set; } = heading;

    public float Width => width;

    public int Piece => piece;

    /// <summary>Places on its last stretch, from the tip inward.</summary>
    public Vector3[] Stretch { get; set; } = [];

    public bool IsJoined { get; set; }

    /// <summary>The free ends of a network whose samples are cubes.</summary>
    /// <param name="network">The network.</param>
    /// <param name="pieceAt">The piece that a node lies in, or -1 for one whose ends do not count.</param>
    public static List<LooseEnd> AllOf(Network network, Func<Node, int> pieceAt)
    {
        List<LooseEnd> ends = [];
        foreach (var branch in network.Branches)
        {
            if (branch.Start.Kind == NodeKind.End && pieceAt(branch.Start) is >= 0 and int first)
                ends.Add(AtStartOf(branch.Line, first));
            if (branch.End.Kind == NodeKind.End && pieceAt(branch.End) is >= 0 and int second)
                ends.Add(AtStartOf(branch.Line.Reversed(), second));
        }

        return ends;
    }

    private static LooseEnd AtStartOf(Polyline line, int piece)
    {
        double rough = line.At(LeastStretch / 2).Width;
        double length = Math.Min(line.Length, Math.Max(LeastStretch, StretchInWidths * rough));
        var poses = Enumerable.Range(0, Poses).Select(i => line.At(length * i / (Poses - 1))).ToList();
        Vector3[] stretch =
        [
            .. poses.Select(pose => new Vector3(
                (float)pose.Position.X,
                (float)pose.Position.Y,
                (float)pose.Position.Z
            )),
        ];
        var outward = stretch[0] + stretch[1] - stretch[^2] - stretch[^1];
        float width = (float)poses.Skip(1).Select(pose => pose.Width).Order().ElementAt((Poses - 1) / 2);
        return new(
            stretch[0],
            outward == default ? Vector3.UnitX : Vector3.Normalize(outward),
            Math.Max(1, width),
            piece
        )
        {
            Stretch = stretch,
        };
    }
}
