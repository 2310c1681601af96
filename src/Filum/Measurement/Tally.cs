using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Measurement;

/// <summary>
/// The range, the mean and the share that is set of an image that arrives in slabs, the same however it is cut.
/// </summary>
internal sealed class Tally
{
    private double sum;
    private double samples;

    public ValueRange Range { get; private set; } = new(double.PositiveInfinity, double.NegativeInfinity);

    public double Mean => sum / samples;

    /// <summary>How many samples are not 0.</summary>
    public long NonZero { get; private set; }

    public void Add(MultichannelImage slab)
    {
        Range = slab.Channels.Aggregate(Range, (range, channel) => range.Union(channel.Range()));
        samples += (double)slab.Size.Count * slab.Channels.Count;
        double[] row = new double[Simd.RoundUp(slab.Size.Width, Vector<double>.Count)];
        for (int start = 0; start < slab.Size.Count; start += slab.Size.Width)
        {
            foreach (var channel in slab.Channels)
            {
                Rows.ToDouble(channel, start, row.AsSpan(0, slab.Size.Width));
                AddRow(row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(ReadOnlySpan<double> row)
    {
        var sums = Vector<double>.Zero;
        var zeros = Vector<long>.Zero;
        for (int x = 0; x < row.Length; x += Vector<double>.Count)
        {
            var values = Vector.Create(row[x..]);
            sums = sums + values;
            zeros = zeros - Vector.Equals(values, Vector<double>.Zero);
        }

        sum += Vector.Sum(sums);
        NonZero += row.Length - Vector.Sum(zeros);
    }
}
