namespace Filum.Drawing;

/// <summary>A scale from 0 in round steps.</summary>
internal sealed record Axis(double Step, int Steps)
{
    public static Axis Covering(double most, double leastStep = 0)
    {
        most = most > 0 ? most : 1;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(most / 6)));
        double step = Math.Max(leastStep, decade * Array.Find([1.0, 2, 5, 10], factor => 6 * factor * decade >= most));
        return new(step, (int)Math.Ceiling((most / step) - 1e-9));
    }

    public IEnumerable<double> Ticks => Enumerable.Range(0, Steps + 1).Select(i => i * Step);

    public double Fraction(double value) => value / (Step * Steps);
}
