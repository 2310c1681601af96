using Filum.IO;
using Filum.Measurement;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>An image with its truth, and the field of view within which it is scored.</summary>
internal sealed record Labeled(MultichannelImage Image, Image Truth, Image? View);

/// <summary>Public images of one kind, and how a mask of one is scored.</summary>
/// <param name="Name">Its folder.</param>
/// <param name="Images">Its images.</param>
internal sealed record LabeledSet(string Name, Labeled[] Images)
{
    /// <summary>In samples.</summary>
    private const double CenterlineTolerance = 3;

    /// <summary>The nine kinds in 2D and the three in 3D, each with the F1 that it is meant to reach.</summary>
    public static IReadOnlyList<(string Name, double Mark)> Planes { get; } =
    [
        ("concrete", 0.75),
        ("coronary", 0.66),
        ("endothelium", 0.95),
        ("masonry", 0.58),
        ("membranes", 0.72),
        ("mitochondria", 0.68),
        ("octa", 0.84),
        ("seedlings", 0.85),
        ("soil-roots", 0.35),
    ];

    public static IReadOnlyList<(string Name, double Mark, double Goal)> Volumes { get; } =
    [("axons", 0.87, 0.93), ("two-photon", 0.77, 0.85), ("micro-ct", 0.65, 0.8)];

    public Polarity Polarity { get; init; } = Polarity.Dark;

    /// <summary>Whether the truth is centerlines, which the mask's unpruned skeleton is compared with.</summary>
    public bool IsCenterlines { get; init; }

    public double Tolerance { get; init; }

    public static LabeledSet Read(Bench bench, string folder, string truths = "truth", string views = "fov")
    {
        string[] truth = Files(truths);
        string[] view = Directory.Exists(bench.Data($"{folder}/{views}")) ? Files(views) : [];
        return new(Path.GetFileName(folder), [.. Files("images").Select(Of)]);

        string[] Files(string part) =>
            [.. Directory.GetFiles(bench.Data($"{folder}/{part}")!).Order(StringComparer.Ordinal)];

        Labeled Of(string file, int i)
        {
            var image = ImageFile.Read(file).Image;
            var labels = truth[i].EndsWith(".swc", StringComparison.Ordinal)
                ? Regridding.Onto(NetworkFile.Read(truth[i]).Network, new(image.Size), isCalibrated: false).Skeleton()
                : ImageFile.Read(truth[i]).Image.ToGray();
            return new(image, labels, view.Length > 0 ? ImageFile.Read(view[i]).Image.ToGray() : null);
        }
    }

    public static LabeledSet OfKind(Bench bench, string kind)
    {
        bool isCenterlines = kind is "axons" or "endothelium" or "seedlings";
        return Read(bench, $"kinds/{kind}") with
        {
            Polarity = kind is "concrete" or "coronary" or "endothelium" or "masonry" or "membranes" or "micro-ct"
                ? Polarity.Dark
                : Polarity.Bright,
            IsCenterlines = isCenterlines,
            Tolerance = isCenterlines ? CenterlineTolerance : 0,
        };
    }

    public Scores Score(Labeled labeled, Image mask)
    {
        var cubes = new Geometry(mask.Size);
        mask = mask.WithGeometry(cubes);
        return Evaluation.Score(
            IsCenterlines ? Network.Of(mask, new() { Prune = 0 }).Skeleton() : mask,
            labeled.Truth.WithGeometry(cubes),
            labeled.View,
            Tolerance
        );
    }

    public Scores[] Score(Func<MultichannelImage, SegmentationResult> segment) =>
        Array.ConvertAll(Images, labeled => Score(labeled, segment(labeled.Image).Mask));

    /// <summary>The scores of a method that is told the polarity.</summary>
    public Scores[] Score(MethodPair methods) =>
        Score(image => methods.Segment(image.ToGray(), new() { Polarity = Polarity }, default));
}

/// <summary>Sums up scores.</summary>
internal static class MeanScores
{
    /// <summary>An empty mask has no precision, and counts as 0.</summary>
    public static double MeanF1(this IEnumerable<Scores> all) => all.Average(one => double.IsNaN(one.F1) ? 0 : one.F1);
}
