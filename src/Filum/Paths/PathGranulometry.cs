using System.Numerics;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Paths;

/// <summary>The distribution of an image's structures over path lengths.</summary>
public static class PathGranulometry
{
    /// <summary>
    /// Measures the openings of an image at several lengths. That takes at most one opening each, or for a mask one
    /// transform in all.
    /// </summary>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="lengths">The lengths, in increasing order.</param>
    /// <param name="options">Which paths count.</param>
    /// <param name="dark">Whether to measure dark structures, by closings.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Granulometry Measure(
        Image image,
        IReadOnlyList<int> lengths,
        PathOptions? options = null,
        bool dark = false,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(lengths);
        options ??= new();
        if (
            lengths.Count == 0
            || lengths[0] <= options.Missing
            || lengths.Zip(lengths.Skip(1)).Any(pair => pair.First >= pair.Second)
        )
        {
            throw new ArgumentException(
                "The lengths must increase, from more than the number of missing pixels.",
                nameof(lengths)
            );
        }
        image.ThrowIfNotFinite();
        var range = image.Range();
        double ground = dark ? range.Max : range.Min;
        bool byTransform = options is { Missing: 0, Gap: 0, Adjacency: null } && range.Length > 0 && image.IsMask();
        int opened = 0;
        double[] volumes = byTransform
            ? FromTransform(
                PathMorphology.Transform(image.ConvertTo<float>(1, -ground), options, execution),
                lengths,
                range.Length
            )
            : ByHalving(lengths.Count, VolumeAt);
        execution.Report(1);
        return new(Granulometry.VolumeOf(image, ground), lengths, volumes);

        double VolumeAt(int index)
        {
            var part = execution.Step(opened++, lengths.Count);
            return Granulometry.VolumeOf(image.Apply(new Filter(lengths[index], options, dark, part)), ground);
        }
    }

    /// <summary>The volume never grows with the length, so between two that are equal none needs measuring.</summary>
    private static double[] ByHalving(int count, Func<int, double> volumeAt)
    {
        double[] volumes = new double[count];
        volumes[0] = volumeAt(0);
        if (count > 1)
            volumes[^1] = volumeAt(count - 1);
        FillBetween(0, count - 1);
        return volumes;

        void FillBetween(int first, int last)
        {
            if (volumes[first] == volumes[last])
            {
                volumes.AsSpan(first..last).Fill(volumes[last]);
            }
            else if (last - first > 1)
            {
                int middle = first + ((last - first) / 2);
                volumes[middle] = volumeAt(middle);
                FillBetween(first, middle);
                FillBetween(middle, last);
            }
        }
    }

    private static double[] FromTransform(Image<float> transform, IReadOnlyList<int> lengths, double height)
    {
        // Each pixel is counted at the last length that keeps it, and then at all those before.
        int[] sorted = [.. lengths];
        double[] volumes = new double[sorted.Length];
        foreach (float longest in transform.Samples)
        {
            if (longest >= sorted[0])
            {
                volumes[
                    Array.BinarySearch(sorted, int.CreateSaturating(longest)) is var at && at >= 0 ? at : ~at - 1
                ] += height;
            }
        }

        for (int i = volumes.Length - 2; i >= 0; i--)
            volumes[i] += volumes[i + 1];
        return volumes;
    }

    private sealed class Filter(int length, PathOptions options, bool dark, Execution execution) : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
            dark
                ? PathMorphology.Close(image, length, options, execution)
                : PathMorphology.Open(image, length, options, execution);
    }
}
