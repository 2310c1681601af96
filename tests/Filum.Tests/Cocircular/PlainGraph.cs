using Filum.Cocircular;
using Filum.Graphs;
using Filum.Tensors;
using Filum.Tests.Graphs;
using Filum.Tests.Tensors;

namespace Filum.Tests.Cocircular;

/// <summary>The co-circularity graph as a list of edges, and its operators, straight from the definitions.</summary>
internal sealed class PlainGraph
{
    public PlainGraph(Image guide, double sigma, CocircularOptions options)
    {
        var tensors = PlainTensor.Field(guide, sigma);
        double aspect = guide.Spacing.Y / guide.Spacing.X,
            cosAlpha = double.CosPi(options.Alpha / 180) - 1e-13,
            cosBeta = double.CosPi(options.Beta / 180) - 1e-13;
        for (int i = 0; i < tensors.Length; i++)
        {
            for (int j = 0; j < tensors.Length; j++)
            {
                int dx = (j % guide.Width) - (i % guide.Width),
                    dy = (j / guide.Width) - (i / guide.Width);
                if (
                    i == j
                    || Math.Max(Math.Abs(dx), Math.Abs(dy)) > (options.Radius ?? 7)
                    || tensors[i].Anisotropy == 0
                    || tensors[j].Anisotropy == 0
                )
                {
                    continue;
                }
                (double X, double Y) d =
                        (dx / double.Hypot(dx, dy * aspect), dy * aspect / double.Hypot(dx, dy * aspect)),
                    vi = tensors[i].Direction,
                    vj = tensors[j].Direction;
                double c = Math.Min(1, Math.Abs((2 * Dot(vi, d) * Dot(d, vj)) - Dot(vi, vj)));
                bool atI = Math.Abs(Dot(d, vi)) >= cosBeta,
                    atJ = Math.Abs(Dot(d, vj)) >= cosBeta;
                bool inCone = options.Cone switch
                {
                    ConeRule.Either => atI || atJ,
                    ConeRule.Both => atI && atJ,
                    ConeRule.Directed => atI,
                    _ => dx > 0 || (dx == 0 && dy < 0) ? atI : atJ,
                };
                if (inCone && options.Weights == CocircularWeights.Soft)
                    Edges.Add((i, j, options.Range.Value * Math.Log(c)));
                else if (inCone && c >= cosAlpha)
                    Edges.Add((i, j, 0));
            }
        }

        static double Dot((double X, double Y) a, (double X, double Y) b) => (a.X * b.X) + (a.Y * b.Y);
    }

    /// <summary>The graph of given tensors, in any dimension, at several scales, and with any weights.</summary>
    public PlainGraph(StructureTensor[] scales, CocircularOptions options, Image anisotropy = null)
    {
        var (size, spacing) = scales[0].Geometry;
        foreach (var tensors in scales)
        {
            double[][] parts =
            [
                .. tensors.Directions().Channels.Select(channel => channel.Values()),
                new double[size.Count],
            ];
            double[] own = tensors.Anisotropy().Values(),
                a = anisotropy?.Values() ?? own;
            int[] directed = [.. Enumerable.Range(0, own.Length).Where(i => own[i] > 0)];
            foreach (var (i, j) in directed.SelectMany(i => directed.Select(j => (i, j))))
            {
                var (p, q) = (size.PositionOf(i), size.PositionOf(j));
                var (dx, dy, dz) = (q.X - p.X, q.Y - p.Y, q.Z - p.Z);
                if (i == j || Math.Max(Math.Abs(dx), Math.Max(Math.Abs(dy), Math.Abs(dz))) > options.Radius)
                    continue;
                double[] d = Unit([dx * spacing.X, dy * spacing.Y, dz * spacing.Z]),
                    vi = Unit([parts[0][i], parts[1][i], parts[2][i]]),
                    vj = Unit([parts[0][j], parts[1][j], parts[2][j]]);
                double c = Math.Min(1, Math.Abs((2 * Dot(vi, d) * Dot(d, vj)) - Dot(vi, vj))),
                    cosBeta = double.CosPi(options.Beta / 180) - 5e-7;
                bool atI = Math.Abs(Dot(d, vi)) >= cosBeta,
                    atJ = Math.Abs(Dot(d, vj)) >= cosBeta,
                    isFirst = dx != 0 ? dx > 0
                    : dy != 0 ? dy < 0
                    : dz > 0;
                double weight = options.Weights switch
                {
                    CocircularWeights.Binary => c >= double.CosPi(options.Alpha / 180) - 5e-7
                        ? 0
                        : double.NegativeInfinity,
                    CocircularWeights.Soft => options.Range.Value * Math.Log(c),
                    _ => options.Range.Value / 4 * Math.Log(Math.Max(Math.Sqrt(c * Math.Min(a[i], a[j])), 1 - a[i])),
                };
                if (
                    double.IsFinite(weight)
                    && options.Cone switch
                    {
                        ConeRule.Either => atI || atJ,
                        ConeRule.Both => atI && atJ,
                        ConeRule.Directed => atI,
                        _ => isFirst ? atI : atJ,
                    }
                )
                {
                    Edges.Add((i, j, weight));
                }
            }
        }

        static double Dot(double[] a, double[] b) => (a[0] * b[0]) + (a[1] * b[1]) + (a[2] * b[2]);
        static double[] Unit(double[] v) =>
            [v[0] / Math.Sqrt(Dot(v, v)), v[1] / Math.Sqrt(Dot(v, v)), v[2] / Math.Sqrt(Dot(v, v))];
    }

    public List<(int I, int J, double Weight)> Edges { get; } = [];

    public PlainOperators Operators => new(Dilate, Erode);

    public double[] Apply(GraphOperator which, double[] x, int steps) => Operators.Apply(which, x, steps);

    private double[] Dilate(double[] x)
    {
        double[] result = [.. x];
        foreach (var (i, j, weight) in Edges)
            result[i] = Math.Max(result[i], x[j] + weight);
        return result;
    }

    private double[] Erode(double[] x)
    {
        double[] result = [.. x];
        foreach (var (i, j, weight) in Edges)
            result[j] = Math.Min(result[j], x[i] - weight);
        return result;
    }
}
