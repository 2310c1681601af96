using Filum.Imaging;

namespace Filum.Paths;

/// <summary>
/// All the closed walks of one length from a pixel of a row, as layers of places relative to it: layer k holds where a
/// walk can be after k steps and still be back in time, and each place is linked to those before it.
/// </summary>
internal sealed class ClosedWalkPlan
{
    /// <summary>
    /// The most steps that the plans for all the rows may try, which bounds their memory, and what a layer counts for.
    /// </summary>
    private const long MaxTries = 1 << 23;
    private const long LayerTries = 64;

    private ClosedWalkPlan(Adjacency backward, int y, List<HashSet<GridStep>> layers)
    {
        Dictionary<GridStep, int> places = [];
        Dictionary<GridStep, int> previous = new() { [default] = 0 };
        List<int> code = [];
        foreach (var layer in layers.Skip(1))
        {
            code.Add(layer.Count);
            var current = new Dictionary<GridStep, int>(layer.Count);
            foreach (var place in layer.OrderBy(place => (place.Z, place.Y, place.X)))
            {
                places.TryAdd(place, places.Count);
                current.Add(place, current.Count);
                int[] links =
                [
                    .. Next(backward, y, place).Where(previous.ContainsKey).Select(before => previous[before]),
                ];
                code.AddRange([places[place], links.Length, .. links]);
            }

            previous = current;
            Widest = Math.Max(Widest, layer.Count);
        }

        Places = [.. places.OrderBy(place => place.Value).Select(place => place.Key)];
        Code = [.. code];
    }

    /// <summary>Every place that some layer has.</summary>
    public GridStep[] Places { get; }

    /// <summary>
    /// For each layer after the start, its number of places. Then for each of those its index in <see cref="Places"/>,
    /// its number of links, and their indices in the layer before. Empty if there is no walk.
    /// </summary>
    public int[] Code { get; }

    /// <summary>The most places in one layer.</summary>
    public int Widest { get; } = 1;

    /// <summary>
    /// A plan for each row until the steps repeat. Places too far away to be in the same image are left out.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The walks are too many to plan.</exception>
    public static ClosedWalkPlan[] ForRows(Adjacency adjacency, ImageSize size, int length)
    {
        var backward = adjacency.Reversed();
        long tries = 0;
        return
        [
            .. Enumerable
                .Range(0, Math.Min(adjacency.Period, size.Height))
                .Select(y => new ClosedWalkPlan(backward, y, Layers(y))),
        ];

        List<HashSet<GridStep>> Layers(int y)
        {
            List<HashSet<GridStep>> outward = Spread(adjacency, y, length / 2);
            List<HashSet<GridStep>> homeward = Spread(backward, y, length - (length / 2));
            outward[^1].IntersectWith(homeward[^1]);
            if (outward[^1].Count == 0)
                return [];
            homeward[^1] = outward[^1];
            Narrow(outward, backward, y);
            Narrow(homeward, adjacency, y);
            return [.. outward, .. Enumerable.Reverse(homeward).Skip(1)];
        }

        // Where walks of 0, 1, 2, … steps end, until there are none.
        List<HashSet<GridStep>> Spread(Adjacency steps, int y, int count)
        {
            List<HashSet<GridStep>> layers =
            [
                [default],
            ];
            while (layers.Count <= count && layers[^1].Count > 0)
            {
                tries += LayerTries + layers[^1].Sum(place => (long)steps.StepsFrom(y + place.Y).Count);
                if (tries > MaxTries)
                    throw CycleOpening.OutOfReach(length, "memory");
                layers.Add([
                    .. layers[^1]
                        .SelectMany(place => Next(steps, y, place))
                        .Where(place => size.Contains(Math.Abs(place.X), Math.Abs(place.Y), Math.Abs(place.Z))),
                ]);
            }

            return layers;
        }
    }

    /// <summary>Keeps only the places that lead to the last layer.</summary>
    private static void Narrow(List<HashSet<GridStep>> layers, Adjacency back, int y)
    {
        for (int k = layers.Count - 1; k > 0; k--)
            layers[k - 1].IntersectWith(layers[k].SelectMany(place => Next(back, y, place)));
    }

    private static IEnumerable<GridStep> Next(Adjacency adjacency, int y, GridStep place) =>
        adjacency
            .StepsFrom(y + place.Y)
            .Select(step => new GridStep(place.X + step.X, place.Y + step.Y, place.Z + step.Z));
}
