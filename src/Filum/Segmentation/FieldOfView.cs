using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Measurement;

namespace Filum.Segmentation;

/// <summary>Finds the lit part of a photograph that was taken through an aperture.</summary>
public static class FieldOfView
{
    /// <summary>
    /// The largest region that is clearly brighter than the picture's surround, with its holes filled, as 255 on 0. It
    /// is the whole picture where there is no surround: no part of its margin that is either under a third of the lit
    /// part's brightness, or darker and flat.
    /// </summary>
    /// <param name="photograph">
    /// A 2D image of finite samples. Of several channels, the brightest counts at each pixel.
    /// </param>
    /// <param name="execution">Cancellation and threads.</param>
    public static Image<byte> Find(MultichannelImage photograph, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(photograph);
        if (photograph.Size.IsVolume)
        {
            throw new ArgumentException(
                $"A field of view is found in photographs, and this is a {photograph.Size} volume.",
                nameof(photograph)
            );
        }
        var steps = new Steps(execution);
        var brightest = photograph.Channels[0].ConvertTo(photograph.SampleType);
        foreach (var channel in photograph.Channels.Skip(1))
            ImageArithmetic.Bound(brightest, channel, atLeast: true, steps.Quiet);
        var light = steps.Smooth(brightest.AsFloat(), 1);
        float[] sorted = Sampling.Sorted(light);
        double split = Thresholds.Otsu(new Image<float>(sorted, sorted.Length, 1));
        int side = Math.Min(light.Width, light.Height);

        // Lines at several distances from the border, since a screenshot or a figure may have a light frame.
        List<float> lines = [];
        for (int k = 0; k < 4; k++)
        {
            int inset = k * side / 60;
            lines.AddRange(light.Row(inset));
            lines.AddRange(light.Row(light.Height - 1 - inset));
            for (int y = 0; y < light.Height; y++)
                lines.AddRange(light[inset, y], light[light.Width - 1 - inset, y]);
        }

        float[] border = LevelSort.Sorted([.. lines]);
        float lit = Sampling.Quantile(
            sorted[
                (Array.FindIndex(sorted, value => value >= split) is >= 0 and int first ? first : sorted.Length - 1)..
            ],
            0.5
        );
        float dark = Sampling.Quantile(border, 0.05);
        float zero = Math.Min(sorted[0], 0);
        float threshold = dark + (0.15f * (lit - dark));
        if (dark - zero >= (lit - zero) / 3 && Sampling.Quantile(border, 0.4) - dark >= 0.03 * (lit - dark))
            return light.ConvertTo<byte>(0, byte.MaxValue);

        var bright = steps.Change(light, value => Steps.Above(value, threshold)).ConvertTo<byte>(byte.MaxValue);
        var opened = FlatMorphology.Open(bright, StructuringElement.Square(side / 40), steps.Quiet);
        return Filled(Largest(RunMask.Of(opened, steps.Quiet)), steps.Quiet);
    }

    /// <summary>
    /// A copy of an image in which the samples outside a field of view continue those inside smoothly. A filter of that
    /// does not depend on what lay outside, and sees no edge at the rim.
    /// </summary>
    /// <param name="image">An image or a volume whose samples in view are finite.</param>
    /// <param name="fieldOfView">A mask of its size.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public static Image<float> FillOutside(Image image, Image fieldOfView, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(fieldOfView);
        if (fieldOfView.Size != image.Size)
        {
            throw new ArgumentException(
                $"The field of view is {fieldOfView.Size}, but the image is {image.Size}.",
                nameof(fieldOfView)
            );
        }

        var filled = Surround.Filled(Subject.Of(image, fieldOfView.ToGivenMask()));
        return filled.Over(Box.All(image.Size), execution).WithGeometry(image.Geometry);
    }

    /// <summary>
    /// That of a disk of the mask's area, in pixels; or, where the picture shows a clearly smaller part of a
    /// disk, nine tenths of that disk's.
    /// </summary>
    internal static double Diameter(Image<byte> view)
    {
        double byArea = 2 * Math.Sqrt(view.Samples.Count(byte.MaxValue) / Math.PI);
        List<(double X, double Y)> rim = [];
        for (int y = 0; y < view.Height; y++)
        {
            var row = view.Row(y);
            rim.AddRange(
                new[] { row.IndexOf(byte.MaxValue), row.LastIndexOf(byte.MaxValue) }
                    .Where(x => x > 0 && x < view.Width - 1)
                    .Select(x => ((double)x, (double)y))
            );
        }

        if (rim.Count < 50)
            return byArea;

        // The circle of Kåsa (1976), by least squares about the points' mean.
        double meanX = rim.Average(point => point.X);
        double meanY = rim.Average(point => point.Y);
        double Sum(Func<double, double, double> term) => rim.Sum(point => term(point.X - meanX, point.Y - meanY));
        double xx = Sum((x, _) => x * x);
        double yy = Sum((_, y) => y * y);
        double xy = Sum((x, y) => x * y);
        double u = Sum((x, y) => x * ((x * x) + (y * y))) / 2;
        double v = Sum((x, y) => y * ((x * x) + (y * y))) / 2;
        double centerX = ((u * yy) - (v * xy)) / ((xx * yy) - (xy * xy));
        double centerY = ((v * xx) - (u * xy)) / ((xx * yy) - (xy * xy));
        double radius = Sum((x, y) => double.Hypot(x - centerX, y - centerY)) / rim.Count;
        double misfit = Sum((x, y) => Math.Abs(double.Hypot(x - centerX, y - centerY) - radius)) / rim.Count;
        return misfit < 0.015 * radius && radius < 2 * byArea ? Math.Max(byArea, 1.8 * radius) : byArea;
    }

    /// <summary>The largest piece whose pixels touch at their sides, and any others of its size.</summary>
    private static RunMask Largest(RunMask mask)
    {
        var (pieceOf, count) = mask.Pieces(byCorners: false);
        long[] sizes = new long[count];
        for (int i = 0; i < pieceOf.Length; i++)
            sizes[pieceOf[i]] += mask.Runs[i].Length;
        long largest = sizes.DefaultIfEmpty().Max();
        return new(mask.Geometry, [.. mask.Runs.Where((_, i) => sizes[pieceOf[i]] == largest)]);
    }

    /// <summary>What the picture's border cannot reach through the dark is a hole.</summary>
    private static Image<byte> Filled(RunMask mask, Execution execution)
    {
        var image = Image.Uninitialized<byte>(mask.Geometry);
        image.Samples.Fill(byte.MaxValue);
        foreach (var run in mask.Runs)
            image.Row(run.Y)[run.Start..run.End].Clear();
        var dark = RunMask.Of(image, execution);
        var (pieceOf, count) = dark.Pieces(byCorners: true);
        bool[] isOpen = new bool[count];
        foreach (var (i, run) in dark.Runs.Index())
            isOpen[pieceOf[i]] |= run.Start == 0 || run.Y == 0 || run.End == image.Width || run.Y == image.Height - 1;
        image.Samples.Fill(byte.MaxValue);
        foreach (var run in dark.Runs.Where((_, i) => isOpen[pieceOf[i]]))
            image.Row(run.Y)[run.Start..run.End].Clear();
        return image;
    }
}
