using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// A phantom of fibers with gaps cut into its truth, which counts what a bridging closes and invents.
/// </summary>
internal sealed class CutPhantom
{
    /// <summary>In pixels: half of a gap, and how near another fiber an end must lie to count as near it.</summary>
    private const int LeastRadius = 3;
    private const int MostRadius = 8;
    private const double Near = 10;

    /// <summary>A gap leaves this many pixels of its branch to each side.</summary>
    private const double Stump = 8;

    private readonly Phantom phantom;
    private readonly List<(Position Before, Position After)> gaps = [];
    private readonly Position[] nearEnds;

    public CutPhantom(ImageSize size, int seed)
    {
        phantom = Phantom.Create(PhantomKind.Fibers, new() { Size = size, Seed = seed });
        Mask = phantom.Truth.Clone();
        CutImage = phantom.Image.Clone();
        var network = Network.Of(phantom.Truth);
        var random = new Random(seed);
        foreach (var line in network.Branches.Select(branch => branch.Line))
        {
            int radius = random.Next(LeastRadius, MostRadius + 1);
            var middle = line.At(line.Length / 2).Position;
            if (
                line.Length < 2 * (radius + Stump)
                || network.Branches.Any(other =>
                    other.Line != line && other.Line.Nearest(middle).Distance < radius + other.Width
                )
            )
            {
                continue;
            }

            gaps.Add(
                (line.At((line.Length / 2) - radius - 2).Position, line.At((line.Length / 2) + radius + 2).Position)
            );
            Cut(middle, radius, random);
        }

        nearEnds =
        [
            .. from node in network.Nodes
            where node.Kind == NodeKind.End
            where
                network.Branches.Any(other =>
                    other.Start != node && other.End != node && other.Line.Nearest(node.Position).Distance < Near
                )
            select node.Position,
        ];
    }

    public Image<byte> Truth => phantom.Truth;

    public Image<byte> Image => phantom.Image;

    /// <summary>The truth with the gaps.</summary>
    public Image<byte> Mask { get; }

    /// <summary>The image with the gaps too.</summary>
    public Image<byte> CutImage { get; }

    /// <summary>For each gap, whether a mask joins its two sides nearby.</summary>
    public IEnumerable<bool> Closed(Image<byte> joined) =>
        gaps.Select(gap => Reached(joined, gap.Before, 2 * (MostRadius + 4)).Contains(SetNear(gap.After)));

    /// <summary>
    /// For each true end near another fiber, whether a bridged truth joins it to more than the truth does.
    /// </summary>
    public IEnumerable<bool> Invented(Image<byte> joined) =>
        nearEnds.Select(end =>
            Reached(joined, end, Near).Count(at => Truth[at.X, at.Y, at.Z] != 0) > Reached(Truth, end, Near).Count
        );

    private static double Distance(Position from, (int X, int Y, int Z) to) =>
        new Vec(from.X - to.X, from.Y - to.Y, from.Z - to.Z).Length;

    private IEnumerable<(int X, int Y, int Z)> Around((int X, int Y, int Z) at, int reach) =>
        from z in Enumerable.Range(at.Z - reach, (2 * reach) + 1)
        where z >= 0 && z < Truth.Depth
        from y in Enumerable.Range(at.Y - reach, (2 * reach) + 1)
        from x in Enumerable.Range(at.X - reach, (2 * reach) + 1)
        where Truth.Size.Contains(x, y, z)
        select (x, y, z);

    private (int X, int Y, int Z) SetNear(Position place) =>
        Around(Painting.SampleAt(place), 3).MinBy(at => (Truth[at.X, at.Y, at.Z] == 0, Distance(place, at)));

    /// <summary>The samples of a mask that are connected to a place within a distance of it.</summary>
    private HashSet<(int X, int Y, int Z)> Reached(Image<byte> mask, Position from, double distance)
    {
        HashSet<(int X, int Y, int Z)> reached = [SetNear(from)];
        for (Stack<(int X, int Y, int Z)> open = new(reached); open.TryPop(out var at); )
        {
            foreach (
                var next in Around(at, 1)
                    .Where(next => mask[next.X, next.Y, next.Z] != 0 && Distance(from, next) <= distance)
                    .Where(reached.Add)
            )
            {
                open.Push(next);
            }
        }

        return reached;
    }

    /// <summary>The image gets samples of the background around the gap.</summary>
    private void Cut(Position middle, int radius, Random random)
    {
        var around = Around(Painting.SampleAt(middle), radius + 4).ToList();
        byte[] ground =
        [
            .. around
                .Where(at => Around(at, 1).All(near => Truth[near.X, near.Y, near.Z] == 0))
                .Select(at => Image[at.X, at.Y, at.Z]),
        ];
        foreach (var (x, y, z) in around.Where(at => Distance(middle, at) <= radius))
        {
            Mask[x, y, z] = 0;
            CutImage[x, y, z] = ground[random.Next(ground.Length)];
        }
    }
}
