namespace Filum.Measurement;

/// <summary>How often the centerlines cross each of some circles, or in 3D spheres, around one center.</summary>
public sealed class ShollProfile
{
    /// <summary>More circles than this come from a step in the wrong unit.</summary>
    private const int MostCircles = 100_000;

    private ShollProfile(double step, int[] crossings, string unit)
    {
        Step = step;
        Crossings = crossings.AsReadOnly();
        Unit = unit;
    }

    /// <summary>Circle i has i + 1 times this radius.</summary>
    public double Step { get; }

    /// <summary>The crossings of each circle, up to the first that lies beyond the network.</summary>
    public IReadOnlyList<int> Crossings { get; }

    /// <summary>That of the radii, in words.</summary>
    internal string Unit { get; }

    /// <summary>Counts the crossings of all branches, whether they are connected or not.</summary>
    /// <param name="network">The network.</param>
    /// <param name="center">In pixels.</param>
    /// <param name="step">The distance between circles, in the units of the spacing.</param>
    /// <exception cref="ArgumentException">The step is not positive, or gives more than 100,000 circles.</exception>
    public static ShollProfile Of(Network network, Position center, double step)
    {
        ArgumentNullException.ThrowIfNull(network);
        network.RequireCenterlines();
        if (!(step > 0 && double.IsFinite(step)))
            throw new ArgumentOutOfRangeException(nameof(step), step, "The step must be positive and finite.");
        if (!double.IsFinite(center.X + center.Y + center.Z))
            throw new ArgumentException($"{center} is not finite.", nameof(center));
        var points = network.Branches.SelectMany(branch => branch.Points);
        double circles = points.Select(point => Offset(point).Length / step).DefaultIfEmpty(0).Max();
        if (circles > MostCircles)
            throw new ArgumentException($"The step gives more than {MostCircles} circles.", nameof(step));

        // Each entry is first the change from the circle before.
        int[] crossings = new int[(int)circles + 1];
        foreach (var branch in network.Branches)
        {
            for (int i = 1; i < branch.Points.Count; i++)
            {
                // A straight step nears the center up to one point and then leaves it, so it can cross a circle twice.
                var from = Offset(branch.Points[i - 1]);
                var to = Offset(branch.Points[i]);
                double turn = (from + ((to - from) * VecMath.NearestShare(to - from, from * -1))).Length;
                crossings[Within(Math.Min(turn, Math.Min(from.Length, to.Length)))] += 2;
                crossings[Within(from.Length)]--;
                crossings[Within(to.Length)]--;
            }
        }

        for (int i = 1; i < crossings.Length; i++)
            crossings[i] += crossings[i - 1];
        return new(step, crossings, network.Unit);

        Vec Offset(Position point) => network.Metric.Between(center, point);

        int Within(double distance) => (int)(distance / step);
    }
}
