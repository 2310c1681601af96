using System.Buffers;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Drawing;

/// <summary>
/// A small picture of an image that arrives in slabs, the same however it is cut: the means of squares of pixels, and
/// of a volume, those of its maxima along z. Of channels that are not colors it shows the first.
/// </summary>
/// <remarks>
/// Its means are rented: in a study, every 3 MB of new large arrays makes the collector stop all the workers.
/// </remarks>
internal sealed class Thumbnail : IDisposable
{
    private const int Side = 320;

    private readonly ImageSize whole;
    private readonly int cell;
    private readonly IMemoryOwner<float> rented;
    private readonly Image<float>[] means;
    private readonly double[][] columns;
    private readonly Image?[] maxima;
    private int rows;

    public Thumbnail(ImageSize whole, bool isColor)
    {
        this.whole = whole;
        cell = ParallelLoop.Blocks(Math.Max(whole.Width, whole.Height), Side);
        int width = ParallelLoop.Blocks(whole.Width, cell);
        int height = ParallelLoop.Blocks(whole.Height, cell);
        rented = MemoryPool<float>.Shared.Rent((isColor ? 3 : 1) * width * height);
        means =
        [
            .. Enumerable
                .Range(0, isColor ? 3 : 1)
                .Select(channel => new Image<float>(
                    rented.Memory.Slice(channel * width * height, width * height),
                    width,
                    height
                )),
        ];
        Array.ForEach(means, mean => mean.Samples.Clear());
        columns = Array.ConvertAll(means, _ => new double[whole.Width]);
        maxima = new Image?[means.Length];
    }

    /// <summary>Pictures in a row, and where each one starts.</summary>
    public static (MultichannelImage Strip, int[] Lefts) SideBySide(IReadOnlyList<MultichannelImage> pictures)
    {
        // Each starts on a block of JPEG's, so that none bleeds into the next.
        int[] lefts = new int[pictures.Count + 1];
        for (int i = 0; i < pictures.Count; i++)
            lefts[i + 1] = lefts[i] + Simd.RoundUp(pictures[i].Size.Width, 16);
        bool isColor = pictures.Any(picture => picture.IsColor);
        var strip = new MultichannelImage(
            Enumerable
                .Range(0, isColor ? 3 : 1)
                .Select(_ => new Image<byte>(lefts[^1], pictures.Max(picture => picture.Size.Height))),
            isColor
        );
        foreach (var (i, picture) in pictures.Index())
        {
            for (int row = 0; row < picture.Size.Height * strip.Channels.Count; row++)
            {
                var (channel, y) = Math.DivRem(row, picture.Size.Height);
                picture
                    .Channels[channel % picture.Channels.Count]
                    .RowBytes(y)
                    .CopyTo(strip.Channels[channel].RowBytes(y)[lefts[i]..]);
            }
        }

        return (strip, lefts[..^1]);
    }

    /// <summary>What it shows of some slices. NaN counts as 0, since a maximum with it would depend on their order.</summary>
    public static Image MaximaOf(Image slices) => slices.ReplaceNaN(0).MaxProjection();

    /// <summary>Takes the next layers.</summary>
    public void Add(MultichannelImage slab)
    {
        for (int channel = 0; channel < means.Length; channel++)
        {
            if (!whole.IsVolume)
            {
                AddRows(channel, slab.Channels[channel]);
            }
            else if (maxima[channel] is { } known)
            {
                ImageArithmetic.Bound(known, MaximaOf(slab.Channels[channel]), atLeast: true, new() { MaxThreads = 1 });
            }
            else
            {
                maxima[channel] = MaximaOf(slab.Channels[channel]);
            }
        }

        rows += whole.IsVolume ? 0 : slab.Size.Height;
    }

    /// <summary>
    /// The picture in 8 bits, from its darkest to its brightest. A constant one is white if it is above 0.
    /// </summary>
    public MultichannelImage Picture()
    {
        if (whole.IsVolume)
        {
            for (int channel = 0; channel < means.Length; channel++)
                AddRows(channel, maxima[channel] ?? throw new InvalidOperationException("No layer was added."));
        }
        var picture = new MultichannelImage(means.Select(mean => mean.ReplaceNaN(0)), means.Length == 3);
        var range = default(Execution).FiniteRangeOf(picture);
        range =
            range.Length > 0 ? range
            : range.Min > 0 ? new(0, range.Min)
            : new(0, 1);
        double zoom = Math.Floor((double)Side / Math.Max(means[0].Width, means[0].Height));
        return picture.Map(mean =>
            mean.Rescale(SampleType.UInt8, range, SampleType.UInt8.Limits()) is var bytes && zoom < 2
                ? bytes
                : bytes.ToIsotropic(1 / zoom, Interpolation.Nearest)
        );
    }

    public void Dispose() => rented.Dispose();

    private void AddRows(int channel, Image image)
    {
        double[] sums = columns[channel];
        double[] row = new double[whole.Width];
        for (int y = rows; y < rows + image.Height; y++)
        {
            if (image.RowBytes(y - rows).ContainsAnyExcept(byte.MinValue))
            {
                Rows.ToDouble(image, (y - rows) * whole.Width, row);
                Pointwise.Add<double>(sums, row);
            }

            if ((y + 1) % cell == 0 || y == whole.Height - 1)
                Shrink(sums, (y % cell) + 1, means[channel].Row(y / cell));
        }
    }

    private void Shrink(Span<double> sums, int height, Span<float> target)
    {
        for (int x = 0; x < target.Length; x++)
        {
            var run = sums.Slice(x * cell, Math.Min(cell, sums.Length - (x * cell)));
            double sum = 0;
            foreach (double column in run)
                sum += column;
            target[x] = (float)(sum / ((double)run.Length * height));
        }

        sums.Clear();
    }
}
