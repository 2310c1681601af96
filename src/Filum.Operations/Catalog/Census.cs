using System.Numerics;
using Filum.IO.Tiles;

namespace Filum.Operations.Catalog;

/// <summary>What one pass over an image without NaN tells of it as a mask or as labels.</summary>
internal sealed class Census
{
    /// <summary>No more values than this are told apart.</summary>
    private const int ManyValues = 3;

    private readonly SortedSet<double> values = [];
    private readonly Lock gate = new();

    private Census() { }

    /// <summary>Whether it has 0 and at most one other value, or just one.</summary>
    public bool IsMask => values.Count(value => value != 0) <= 1;

    public bool IsBlank => values.All(value => value == 0);

    /// <summary>The higher of its values, if it has just two, and they are finite and not 0.</summary>
    public double? HigherOfTwo =>
        values.Count == 2 && values.All(value => value != 0 && double.IsFinite(value)) ? values.Max : null;

    /// <summary>Whether all its samples are whole numbers.</summary>
    public bool IsWhole { get; private set; } = true;

    /// <summary>The greatest sample of an image of floats.</summary>
    public double GreatestFloat { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether it is a mask as Filum makes them, of 0 and 255.</summary>
    public bool HasOnlyByteLimits => values.All(value => value is byte.MinValue or byte.MaxValue);

    public static Census Of(ImageSource source, Execution execution)
    {
        var census = new Census();
        if (source.Held is { } held)
            census.Add(held);
        else
            source.EachPiece(Box.All(source.Size), execution with { Progress = null }, (_, piece) => census.Add(piece));
        return census;
    }

    /// <summary>How many samples of a mask of 0 and 255 are set.</summary>
    public static long CountSet(ImageSource mask, Execution execution)
    {
        if (mask.Held is Image<byte> held)
            return held.Samples.Count(byte.MaxValue);
        long count = 0;
        mask.EachPiece(Box.All(mask.Size), execution with { Progress = null }, (_, piece) =>
            Interlocked.Add(ref count, piece is Image<byte> bytes ? bytes.Samples.Count(byte.MaxValue) : 0)
        );
        return count;
    }

    private static bool AreWhole(ReadOnlySpan<float> samples)
    {
        foreach (float sample in samples)
        {
            if (!float.IsInteger(sample))
                return false;
        }

        return true;
    }

    /// <summary>Null stands for zeros.</summary>
    private void Add(Image? piece)
    {
        double[] found = piece?.Apply(new FirstValues()) ?? [0];
        bool isWhole = piece is not Image<float> floats || AreWhole(floats.Samples);
        double greatest = piece is Image<float> ? piece.Range().Max : double.NegativeInfinity;
        lock (gate)
        {
            if (values.Count < ManyValues)
                values.UnionWith(found);
            IsWhole &= isWhole;
            GreatestFloat = Math.Max(GreatestFloat, greatest);
        }
    }

    private sealed class FirstValues : IImageFunction<double[]>
    {
        public double[] Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            ReadOnlySpan<T> samples = image.Samples;
            int second = Math.Max(0, samples.IndexOfAnyExcept(samples[0]));
            int third = Math.Max(0, samples.IndexOfAnyExcept(samples[0], samples[second]));
            return
            [
                double.CreateTruncating(samples[0]),
                double.CreateTruncating(samples[second]),
                double.CreateTruncating(samples[third]),
            ];
        }
    }
}
