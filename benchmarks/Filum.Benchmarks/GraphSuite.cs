using System.Numerics;
using Filum.Graphs;

namespace Filum.Benchmarks;

/// <summary>Steps and limits on general graphs.</summary>
internal static class GraphSuite
{
    private const int Vertices = 1_000_000,
        Edges = 10_000_000;

    public static void Run(Bench bench)
    {
        foreach (
            var (name, reach) in new[] { ("edges anywhere", Vertices), ("edges to nearby vertices", 2000) }.Where(_ =>
                bench.Wants("graph, one step")
            )
        )
        {
            var random = new Random(0);
            WeightedEdge[] edges =
            [
                .. Enumerable
                    .Range(0, Edges)
                    .Select(_ =>
                        random.Next(Vertices) is var from
                            ? new WeightedEdge(from, (from + random.Next(1, reach)) % Vertices, -random.NextDouble())
                            : default
                    ),
            ];
            var graph = new WeightedGraph(Vertices, edges);
            double[] values = [.. Enumerable.Range(0, Vertices).Select(_ => 10 * random.NextDouble())];

            // A call also checks and copies the values, once however many steps it takes.
            double[] times = Bench.Medians([
                () => graph.Dilate(values, 1),
                () => graph.Dilate(values, 5),
                PlainPass(graph, values),
                () => graph.Dilate(values, GraphSteps.Infinite),
            ]);
            double step = (times[1] - times[0]) / 4;
            bench.Results.Limit(
                $"graph of 10 million {name}: one step, {step:0.0} ms",
                step / times[2],
                3,
                "times a plain pass"
            );
            bench.Results.Figure($"the same: a whole call of one step {times[0]:0.0} ms, of inf steps", times[3], "ms");
        }

        if (bench.Wants("graph, line"))
        {
            double large = LineTime(10 * Vertices);
            bench.Results.Limit(
                $"inf steps on a line: time per vertex at 10 million, {large * 1e6:0} ns",
                large / LineTime(Vertices),
                1.5,
                "times that at 1"
            );
        }
    }

    /// <summary>
    /// Both cores add up, a vector at a time, arrays of the sizes that a step reads, and copy the values to another.
    /// </summary>
    private static Action PlainPass(WeightedGraph graph, double[] values)
    {
        int[] ends = [.. graph.Edges.Select(edge => edge.To)],
            starts = [.. Enumerable.Range(0, Vertices)];
        double[] weights = [.. graph.Edges.Select(edge => edge.Weight)],
            sums = new double[100],
            result = new double[Vertices];
        return () => Parallel.For(0, sums.Length, part =>
            {
                sums[part] = Sum(Part(ends)) + Sum(Part(starts)) + Sum(Part(weights));
                Part(values).CopyTo(Part(result));

                Span<T> Part<T>(T[] array) =>
                    array.AsSpan(part * (array.Length / sums.Length), array.Length / sums.Length);
            });

        static T Sum<T>(Span<T> items)
        {
            Vector<T> sum = default;
            for (int i = 0; i <= items.Length - Vector<T>.Count; i += Vector<T>.Count)
                sum += Vector.Create<T>(items[i..]);
            return Vector.Sum(sum);
        }
    }

    /// <summary>
    /// Every vertex takes its value from the far end, so plain steps would take as many rounds as there are vertices.
    /// </summary>
    private static double LineTime(int length)
    {
        var graph = new WeightedGraph(
            length,
            Enumerable.Range(1, length - 1).Select(i => new WeightedEdge(i - 1, i, -0.25))
        );
        double[] values = [.. Enumerable.Range(0, length).Select(i => (double)i)];
        return graph.Dilate(values, GraphSteps.Infinite)[0] == 0.75 * (length - 1)
            ? Bench.Time(() => graph.Dilate(values, GraphSteps.Infinite)) / length
            : throw new InvalidOperationException("The dilation did not cross the line.");
    }
}
