using Filum.Graphs;

namespace Filum.Tests.Graphs;

/// <summary>A dense max-plus matrix and its operators, straight from the definitions.</summary>
internal sealed class PlainMatrix
{
    private readonly double[][] w;

    public PlainMatrix(int count, IEnumerable<WeightedEdge> edges)
    {
        w =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => Enumerable.Range(0, count).Select(j => i == j ? 0 : double.NegativeInfinity).ToArray()),
        ];
        foreach (var (from, to, weight) in edges)
            w[from][to] = Math.Max(w[from][to], weight);
    }

    public IEnumerable<int> Vertices => Enumerable.Range(0, w.Length);

    public IEnumerable<WeightedEdge> Edges =>
        from i in Vertices
        from j in Vertices
        where i != j && double.IsFinite(w[i][j])
        select new WeightedEdge(i, j, w[i][j]);

    public double this[int i, int j] => w[i][j];

    public PlainMatrix Times(PlainMatrix other) =>
        new(
            w.Length,
            from i in Vertices
            from j in Vertices
            select new WeightedEdge(i, j, Vertices.Max(k => w[i][k] + other[k, j]))
        );

    public PlainMatrix Power(int k) =>
        Enumerable
            .Range(0, Math.Min(k, w.Length))
            .Aggregate(new PlainMatrix(w.Length, []), (power, _) => power.Times(this));

    public double[] Dilate(double[] x) => [.. Vertices.Select(i => Vertices.Max(j => x[j] + w[i][j]))];

    public double[] Erode(double[] x) => [.. Vertices.Select(i => Vertices.Min(j => x[j] - w[j][i]))];
}
