using Filum.Imaging;

namespace Filum.Paths;

/// <summary>
/// How a path may grow, as a small automaton that every algorithm here follows. A path that ends at a pixel is of a
/// <i>kind</i>, and has some number of pixels missing; the two make its <i>state</i>. Free paths have one kind.
/// Constrained ones have two: any path, and those whose last step was the main one, or that have none yet.
/// </summary>
internal sealed class PathRules
{
    public const int AnyKind = 0;
    public const int MainKind = 1;

    private readonly Link[][] forward;
    private readonly Link[][] backward;

    public PathRules(Adjacency adjacency, bool constrained, int missing)
    {
        Adjacency = adjacency;
        Kinds = constrained ? 2 : 1;
        Missing = missing;
        forward = LinksOf(adjacency.Reversed());
        backward = LinksOf(adjacency);
    }

    public Adjacency Adjacency { get; }

    public int Kinds { get; }

    public int Missing { get; }

    /// <summary>
    /// The states, numbered kind + Kinds · missing. A path of one state can be followed by a reversed path of
    /// <see cref="Partner"/>.
    /// </summary>
    public int States => Kinds * (Missing + 1);

    /// <summary>The other kind, and as many missing pixels as are left: which is the states in reverse order.</summary>
    public int Partner(int state) => States - 1 - state;

    /// <summary>Where a path of a kind that ends in a row can come from; or, not going forward, go on to.</summary>
    public Link[] Links(bool isForward, int y, int kind) =>
        (isForward ? forward : backward)[(Adjacency.PhaseOf(y) * Kinds) + kind];

    private Link[][] LinksOf(Adjacency neighbors)
    {
        var links = new Link[neighbors.Period * Kinds][];
        for (int i = 0; i < links.Length; i++)
        {
            var (y, kind) = Math.DivRem(i, Kinds);
            links[i] =
            [
                .. from step in neighbors.StepsFrom(y)
                where kind == AnyKind || step == neighbors.MainStep
                select new Link(step, Kinds == 1 || step == neighbors.MainStep ? AnyKind : MainKind),
            ];
        }

        return links;
    }
}

/// <summary>The step to a neighbor, and the kind of path that must end there.</summary>
internal readonly record struct Link(GridStep Step, int Kind);
