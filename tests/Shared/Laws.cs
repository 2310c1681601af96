using System.Runtime.CompilerServices;

namespace Filum.Testing;

/// <summary>Seeded property tests, and the comparisons of images that they make.</summary>
internal static class Laws
{
    /// <summary>Checks a property on seeds 0, 1, 2, …, the same at every run, and names the seed that fails.</summary>
    public static void ForSeeds(int count, Action<Random> property, [CallerMemberName] string name = "")
    {
        for (int seed = 0; seed < count; seed++)
        {
            try
            {
                property(new Random(seed));
            }
            catch (Exception exception)
            {
                throw new InvalidOperationException($"{name} fails for seed {seed}: {exception.Message}", exception);
            }
        }
    }

    public static T Pick<T>(this Random random, params T[] choices) => choices[random.Next(choices.Length)];

    public static void Equal(Image expected, Image actual, double tolerance = 0)
    {
        Assert.Equal(expected.Size, actual.Size);
        Equal(expected.Values(), actual, tolerance);
    }

    public static void Equal(double[] expected, Image actual, double tolerance = 0) =>
        Compare(expected, actual, (a, b) => a == b || Math.Abs(a - b) <= tolerance, "equal to");

    public static void AtMost(Image lower, Image upper, double tolerance = 0) =>
        Compare(lower.Values(), upper, (a, b) => a <= b + tolerance, "at most");

    public static bool IsAtMost(Image lower, Image upper, double tolerance = 0) =>
        lower.Values().Zip(upper.Values()).All(pair => pair.First <= pair.Second + tolerance);

    private static void Compare(double[] left, Image image, Func<double, double, bool> holds, string relation)
    {
        double[] right = image.Values();
        Assert.Equal(left.Length, right.Length);
        for (int i = 0; i < left.Length; i++)
        {
            if (!holds(left[i], right[i]))
                Assert.Fail($"At {image.Size.PositionOf(i)} of {image.Size}, {left[i]} is not {relation} {right[i]}.");
        }
    }
}
