using System.Globalization;

namespace Filum.Adaptive;

/// <summary>The sizes m, m + k, …, M of a decomposition.</summary>
public sealed record Scales
{
    /// <summary>Makes the scales m:k:M.</summary>
    /// <exception cref="ArgumentException">They are not positive, or the steps do not end on the largest.</exception>
    public Scales(int smallest, int step, int largest)
    {
        if (!AreValid(smallest, step, largest))
        {
            throw new ArgumentException(
                $"{smallest}:{step}:{largest} are not scales: steps of k ≥ 1 must lead from m ≥ 1 to M."
            );
        }
        Smallest = smallest;
        Step = step;
        Largest = largest;
    }

    /// <summary>2:2:8.</summary>
    public static Scales Default { get; } = new(2, 2, 8);

    /// <summary>m.</summary>
    public int Smallest { get; }

    /// <summary>k.</summary>
    public int Step { get; }

    /// <summary>M.</summary>
    public int Largest { get; }

    /// <summary>How many there are.</summary>
    public int Count => ((Largest - Smallest) / Step) + 1;

    /// <summary>Each of them, from the smallest up.</summary>
    public IEnumerable<int> Sizes => Enumerable.Range(0, Count).Select(i => Smallest + (i * Step));

    /// <summary>Reads <c>m:k:M</c>.</summary>
    /// <exception cref="FormatException">The text is not of that form, or its numbers are not scales.</exception>
    public static Scales Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        int[] numbers = Array.ConvertAll(text.Split(':'), part =>
            int.TryParse(part, CultureInfo.InvariantCulture, out int number) ? number : 0
        );
        if (numbers is [var m, var k, var last] && AreValid(m, k, last))
            return new(m, k, last);
        throw new FormatException($"'{text}' are not scales m:k:M, in which steps of k ≥ 1 lead from m ≥ 1 to M.");
    }

    /// <summary><c>m:k:M</c>.</summary>
    public override string ToString() => $"{Smallest}:{Step}:{Largest}";

    private static bool AreValid(int smallest, int step, int largest) =>
        smallest >= 1 && step >= 1 && largest >= smallest && (largest - smallest) % step == 0;
}
