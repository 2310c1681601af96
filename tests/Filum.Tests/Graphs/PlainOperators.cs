using Filum.Graphs;

namespace Filum.Tests.Graphs;

/// <summary>The composite operators of one dilation and one erosion, with no shortcut.</summary>
internal sealed record PlainOperators(Func<double[], double[]> Dilate, Func<double[], double[]> Erode)
{
    public double[] Apply(GraphOperator which, double[] x, int steps) =>
        which switch
        {
            GraphOperator.Dilate => Repeat(Dilate, x, steps),
            GraphOperator.Erode => Repeat(Erode, x, steps),
            GraphOperator.Open => Repeat(Dilate, Repeat(Erode, x, steps), steps),
            GraphOperator.Close => Repeat(Erode, Repeat(Dilate, x, steps), steps),
            GraphOperator.AlternateOpenFirst => Enumerable
                .Range(1, Math.Min(steps, x.Length))
                .Aggregate(x, (y, k) => Apply(GraphOperator.Close, Apply(GraphOperator.Open, y, k), k)),
            _ => Enumerable
                .Range(1, Math.Min(steps, x.Length))
                .Aggregate(x, (y, k) => Apply(GraphOperator.Open, Apply(GraphOperator.Close, y, k), k)),
        };

    public double[] Reconstruct(double[] mask, double[] marker, bool dilate)
    {
        double[] Bounded(double[] x) => [.. x.Zip(mask, (a, b) => dilate ? Math.Min(a, b) : Math.Max(a, b))];
        return Repeat(x => Bounded(dilate ? Dilate(x) : Erode(x)), Bounded(marker), int.MaxValue);
    }

    private static double[] Repeat(Func<double[], double[]> step, double[] x, int steps)
    {
        for (double[] before = []; steps-- > 0 && !before.SequenceEqual(x); )
            (before, x) = (x, step(x));
        return x;
    }
}
