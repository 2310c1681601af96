namespace Filum.Segmentation;

/// <summary>The histogram of some evidence over <see cref="LogLevels"/>, and what the surveys read from it.</summary>
internal sealed class Distribution(double[] counts)
{
    private readonly double total = counts.Sum();

    private double[] Counts => counts;

    /// <summary>That of all their samples together.</summary>
    public static Distribution Sum(IEnumerable<Distribution> parts)
    {
        double[] sums = new double[LogLevels.Count];
        foreach (var part in parts)
        {
            for (int level = 0; level < sums.Length; level++)
                sums[level] += part.Counts[level];
        }

        return new(sums);
    }

    /// <summary>The value that a share of the samples lie below, interpolated between the levels.</summary>
    public double Quantile(double share)
    {
        double rest = share * total;
        for (int level = 0; level < LogLevels.Count - 1; level++)
        {
            if (rest < counts[level])
            {
                return level == 0
                    ? 0
                    : double.Lerp(LogLevels.Values[level], LogLevels.Values[level + 1], rest / counts[level]);
            }

            rest -= counts[level];
        }

        return total > 0 ? LogLevels.Values[^1] : 0;
    }

    /// <summary>
    /// The typical value of what stands above a floor: the mean in which each sample counts by a power of its excess.
    /// Unlike a quantile, it does not depend on how much of the image the structures cover.
    /// </summary>
    public double Strong(double floor, double power)
    {
        double weights = SumOfExcess(floor, power);
        return floor + (weights > 0 ? SumOfExcess(floor, power + 1) / weights : 0);
    }

    /// <summary>The share of the image that holds most of the energy above a floor: the participation ratio.</summary>
    public double Spread(double floor)
    {
        double fourth = SumOfExcess(floor, 4);
        return fourth > 0 ? Math.Pow(SumOfExcess(floor, 2), 2) / fourth / total : 1 / (total + 1);
    }

    private double SumOfExcess(double floor, double power)
    {
        double sum = 0;
        for (int level = LogLevels.Count - 1; level > 0 && LogLevels.Values[level] > floor; level--)
            sum += counts[level] > 0 ? counts[level] * Math.Pow(LogLevels.Values[level] - floor, power) : 0;
        return sum;
    }
}
