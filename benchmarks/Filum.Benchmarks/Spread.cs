namespace Filum.Benchmarks;

/// <summary>The median of some runs' times in milliseconds, and the quartiles between which half of them lie.</summary>
internal readonly record struct Spread(double Lower, double Median, double Upper)
{
    public static Spread Of(IEnumerable<double> times)
    {
        double[] sorted = [.. times.Order()];
        int quarter = sorted.Length / 4;
        return new(sorted[quarter], sorted[sorted.Length / 2], sorted[^(quarter + 1)]);
    }

    /// <summary>A time to three digits, or to the millisecond.</summary>
    public static string Format(double time) =>
        time < 10 ? $"{time:0.00}"
        : time < 100 ? $"{time:0.0}"
        : $"{time:N0}";

    /// <summary>The median, and then the quartiles in brackets.</summary>
    public override string ToString() => $"{Format(Median)} ({Format(Lower)}–{Format(Upper)})";
}
