using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>Adds an axis to squared distances, by the lower envelope of a parabola at each sample of a line.</summary>
/// <param name="length">The most samples of a line.</param>
/// <param name="weight">The square of the step between them.</param>
internal sealed class Parabolas(int length, double weight)
{
    private readonly int[] apexes = new int[length];
    private readonly double[] heights = new double[length];
    private readonly double[] starts = new double[length];

    /// <summary>
    /// Lowers the squared distances of a line, whose samples lie a stride apart, from one up to another.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lower(Span<float> line, int stride, int first, int last)
    {
        int top = -1;
        for (int i = first; i <= last; i++)
        {
            double height = line[i * stride];
            double start = double.NegativeInfinity;
            if (double.IsInfinity(height))
                continue;
            for (; top >= 0; top--)
            {
                start = (((height - heights[top]) / (weight * (i - apexes[top]))) + i + apexes[top]) / 2;
                if (start > starts[top])
                    break;
            }

            top++;
            apexes[top] = i;
            heights[top] = height;
            starts[top] = top == 0 ? double.NegativeInfinity : start;
        }

        for (int i = first, k = 0; i <= last && top >= 0; i++)
        {
            while (k < top && starts[k + 1] < i)
                k++;
            line[i * stride] = (float)(heights[k] + (weight * (i - apexes[k]) * (i - apexes[k])));
        }
    }
}
