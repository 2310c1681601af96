using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>The field of view of a fundus. That of a large photograph is found and measured on a reduced copy.</summary>
internal static class FundusView
{
    /// <summary>The most pixels of that copy.</summary>
    private const double MostPixels = 1 << 20;

    private const float Half = byte.MaxValue / 2f;

    /// <summary>The view as 0 and 255, found from the brightest of some channels, and its diameter.</summary>
    public static (ImageSource View, double Diameter) Find(Subject subject, IReadOnlyList<ImageSource> channels, Execution execution)
    {
        var reduction = ReductionOf(subject.Size);
        var found = subject.Cache.Once(Patch<byte>.Storage with { FinishedName = "view" }, () =>
        {
            var all = Box.All(reduction.Coarse);
            var brightest = reduction.Reduced(all, (box, part) => Brightest(subject, channels, box, part), subject.Cache, execution);
            return new Patch<byte>(all, FieldOfView.Find(new(brightest), execution)).Kept(all);
        });
        var small = found.Over(Box.All(reduction.Coarse));
        if (reduction.Factor == 1)
            return (ImageSource.Of(small), FieldOfView.Diameter(small));
        var view = subject.Stage<byte>(subject.Size, (box, part) => Enlarged(found, reduction, box, part), isCostly: false);
        return (view, reduction.Factor * FieldOfView.Diameter(small));
    }

    /// <summary>That of the view that a subject was given.</summary>
    public static double DiameterOf(Subject subject, Execution execution)
    {
        using var scope = subject.Cache.Recycler.Open();
        var reduction = ReductionOf(subject.Size);
        var small = reduction.Reduced(
            Box.All(reduction.Coarse),
            (box, part) => subject.View!.Read(box, part).AsFloat(),
            subject.Cache,
            execution
        );
        return reduction.Factor * FieldOfView.Diameter(AsMask(small, execution));
    }

    private static Reduction ReductionOf(ImageSize size) => new(size, (int)Math.Ceiling(Math.Sqrt(size.Count / MostPixels)));

    private static Image<byte> AsMask(Image<float> shares, Execution execution) =>
        new Steps(execution).Change(shares, share => Steps.Above(share, Half)).ConvertTo<byte>(byte.MaxValue);

    /// <summary>Only a box that holds some of the rim needs to be interpolated.</summary>
    private static Patch<byte> Enlarged(Patch<byte> small, Reduction reduction, Box box, Execution execution)
    {
        var around = small.Over(reduction.CoarseOf(box));
        return around.IsConstant()
            ? new(default, null, around.Samples[0])
            : new(box, AsMask(reduction.Enlarged(box, _ => around.AsFloat()), execution));
    }

    private static Image<float> Brightest(Subject subject, IReadOnlyList<ImageSource> channels, Box box, Execution execution)
    {
        Image? brightest = null;
        foreach (var channel in channels)
        {
            var samples = channel.Read(box, execution);
            subject.RequireFinite(samples, null, box);
            if (brightest is not null)
                ImageArithmetic.Bound(brightest, samples, atLeast: true, execution);
            brightest ??= samples;
        }

        return brightest!.AsFloat();
    }
}
