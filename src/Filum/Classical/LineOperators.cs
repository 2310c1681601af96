using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>See <see cref="Morphology.Lines"/>.</summary>
internal sealed class LineOperators : Morphology
{
    internal const int MaxDirections = 1000;

    private readonly int radius;
    private readonly int directions;

    public LineOperators(int radius, int directions)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(directions);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(directions, MaxDirections);
        this.radius = radius;
        this.directions = directions;
    }

    public override bool HasDilation => false;

    /// <summary>
    /// The distinct segments. Each takes one sample for each step along its longest axis, rounding halves away from its
    /// middle.
    /// </summary>
    internal List<GridStep[]> Segments(ImageSize size)
    {
        int reach = Math.Min(radius, size.LongestSide - 1);
        var segments = (size.IsVolume ? InSpace() : InPlane()).Select(direction =>
        {
            double longest = Math.Max(Math.Max(Math.Abs(direction.X), Math.Abs(direction.Y)), Math.Abs(direction.Z));
            int Part(int k, double part) => (int)Math.Round(k * part / longest, MidpointRounding.AwayFromZero);
            return Enumerable
                .Range(-reach, (2 * reach) + 1)
                .Select(k => new GridStep(Part(k, direction.X), Part(k, direction.Y), Part(k, direction.Z)))
                .ToHashSet();
        });
        return [.. segments.Distinct(HashSet<GridStep>.CreateSetComparer()).Select(segment => segment.ToArray())];
    }

    internal override Image Apply(BasicOperator which, Image image, Execution execution) =>
        which is BasicOperator.Open or BasicOperator.Close
            ? image.Apply(new Application(which, Segments(image.Size), execution))
            : throw new NotSupportedException(
                "A family of lines has openings and closings, but no dilation or erosion."
            );

    private IEnumerable<(double X, double Y, double Z)> InPlane() =>
        Enumerable
            .Range(0, directions)
            .Select(i => (double.CosPi((double)i / directions), -double.SinPi((double)i / directions), 0.0));

    private IEnumerable<(double X, double Y, double Z)> InSpace()
    {
        const int Far = 9;
        var all = (
            from x in Enumerable.Range(0, Far + 1)
            from y in Enumerable.Range(-Far, (2 * Far) + 1)
            from z in Enumerable.Range(-Far, (2 * Far) + 1)
            where
                (x, y, z).CompareTo((0, 0, 0)) > 0
                && !Enumerable.Range(2, Far - 1).Any(factor => x % factor == 0 && y % factor == 0 && z % factor == 0)
            let squared = (x * x) + (y * y) + (z * z)
            orderby squared
            select (squared, direction: ((double)x, (double)y, (double)z))
        ).ToList();
        return all.TakeWhile(entry => entry.squared <= all[directions - 1].squared).Select(entry => entry.direction);
    }

    private sealed class Application(BasicOperator which, List<GridStep[]> segments, Execution execution)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var result = FlatMorphology.Apply(
                which,
                image,
                StructuringElement.Of(segments[0]),
                execution.Step(0, segments.Count)
            );
            using var scratch = new AlignedBuffer<T>(2 * image.Size.Count, clear: false);
            int count = image.Memory.Length;
            for (int i = 1; i < segments.Count; i++)
            {
                var element = StructuringElement.Of(segments[i]);
                var part = execution.Step(i, segments.Count);
                FlatMorphology.Filter(
                    image.Samples,
                    scratch.Span(0, count),
                    image.Geometry,
                    element,
                    which == BasicOperator.Close,
                    part.Step(0, 2)
                );
                FlatMorphology.Filter(
                    scratch.Span(0, count),
                    scratch.Span(count, count),
                    image.Geometry,
                    element,
                    which == BasicOperator.Open,
                    part.Step(1, 2)
                );
                LevelImage.InBlocks(count, execution, block =>
                {
                    if (which == BasicOperator.Open)
                        Pointwise.Max(result.Samples[block], scratch.Span(count, count)[block]);
                    else
                        Pointwise.Min(result.Samples[block], scratch.Span(count, count)[block]);
                });
            }

            return result;
        }
    }
}
