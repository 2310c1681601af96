using System.Numerics;
using Filum.Graphs;
using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>Random graphs, adjacencies and values.</summary>
internal static class WalkCases
{
    /// <summary>Corridors and rings with a few more edges, or edges alone.</summary>
    public static DirectedGraph Graph(Random random, int count, bool acyclic = false)
    {
        int[] names = [.. Enumerable.Range(0, count)];
        random.Shuffle(names);
        bool hasCorridors = random.Next(2) == 0;
        int reach = random.Pick(4, count);
        var corridors = Enumerable
            .Range(1, hasCorridors ? count - 1 : 0)
            .Where(_ => random.Next(12) > 0)
            .Select(i => (From: i - 1, To: i));
        var others = Enumerable
            .Range(0, random.Next(hasCorridors ? 2 + (count / 4) : 2 * count))
            .Select(_ => random.Next(count))
            .Select(from => (From: from, To: (from + (4 * count) + random.Next(-reach, reach)) % count));
        return new(
            count,
            corridors
                .Concat(others)
                .Where(edge => !acyclic || edge.From < edge.To)
                .Select(edge => (names[edge.From], names[edge.To]))
        );
    }

    /// <summary>Most of them have cycles, and some are symmetric.</summary>
    public static Adjacency Adjacency(Random random, ImageSize size)
    {
        return random.Next(6) == 0 && Steps(2) is var half
            ? Filum.Paths.Adjacency.Of([.. half, .. half.Select(step => -step)])
            : Filum.Paths.Adjacency.Periodic(
                Enumerable
                    .Range(0, size.IsVolume ? 1 : random.Pick(1, 2, 3))
                    .Select(_ => Closed(Steps(random.Next(1, 4))))
            );

        GridStep[] Steps(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => new GridStep(
                        random.Pick(-2, -1, -1, 0, 0, 1, 1),
                        random.Next(-1, 2),
                        size.IsVolume ? random.Next(-1, 2) : 0
                    ))
                    .Select(step => step == default ? new(1, 0) : step),
            ];

        static IEnumerable<GridStep> Closed(GridStep[] steps) =>
            steps
                .Append(new(-steps.Sum(step => step.X), -steps.Sum(step => step.Y), -steps.Sum(step => step.Z)))
                .Where(step => step != default);
    }

    /// <summary>Distinct values, a few levels with the type's limits among them, or a mask.</summary>
    public static T[] Values<T>(Random random, long count)
        where T : INumber<T>, IMinMaxValue<T>
    {
        Func<double> next = random.Pick<Func<double>>(
            () => 250 * random.NextDouble(),
            () => (60000 * random.NextDouble()) - 20000,
            () => random.Pick(double.NegativeInfinity, 3, 4, 5, 5, double.PositiveInfinity, double.PositiveInfinity),
            () => random.Next(5) == 0 ? 1 : 255
        );
        return [.. Enumerable.Range(0, (int)count).Select(_ => T.CreateSaturating(next()))];
    }

    public static double[] Doubles<T>(this T[] values)
        where T : INumber<T> => Array.ConvertAll(values, double.CreateChecked);

    public static double[] Negated(this double[] values) => Array.ConvertAll(values, value => -value);

    /// <summary>
    /// Checks that an operator leaves its input alone, and is anti-extensive, idempotent and increasing.
    /// </summary>
    public static void IsOpening(Func<double[], double[]> open, Random random, int count)
    {
        double[] f = Values<double>(random, count),
            before = [.. f],
            opened = open(f);
        Assert.Equal(before, f);
        AtMost(opened, f);
        Assert.Equal(opened, open(opened));
        AtMost(opened, open([.. f.Zip(Values<double>(random, count), Math.Max)]));
    }

    public static void AtMost(double[] lower, double[] upper) =>
        Assert.DoesNotContain(lower.Zip(upper), pair => pair.First > pair.Second);
}
