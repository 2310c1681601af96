using Filum.Imaging;

namespace Filum.Classical;

/// <summary>
/// A flat structuring element B: δ(f)(p) = max f(p − h) and ε(f)(p) = min f(p + h), over the h in B that stay inside
/// the image. The named shapes take their dimension, and the disk its proportions, from the image that they are used
/// on.
/// </summary>
public sealed class StructuringElement
{
    /// <summary>A ratio of spacings counts as at most this, so that its square is finite.</summary>
    private const double MostSpacingRatio = 1e100;

    private readonly Func<Geometry, bool, FlatPlan[]> plan;
    private readonly Func<Geometry, int?>? squareRadius;

    private StructuringElement(
        Func<Geometry, bool, FlatPlan[]> plan,
        bool holdsOrigin = true,
        Func<Geometry, int?>? squareRadius = null
    )
    {
        this.plan = plan;
        HoldsOrigin = holdsOrigin;
        this.squareRadius = squareRadius;
    }

    /// <summary>Whether the origin is in it. Only then is the dilation never below the image.</summary>
    public bool HoldsOrigin { get; }

    /// <summary>
    /// |h|² ≤ r², so that radius 1 is the cross; a ball in a volume. It is round in physical space, where spacings
    /// within 0.5% of each other count as equal, and r is in pixels along x.
    /// </summary>
    public static StructuringElement Disk(double radius)
    {
        if (!(radius >= 0 && double.IsFinite(radius)))
        {
            throw new ArgumentOutOfRangeException(
                nameof(radius),
                radius,
                "A radius must be finite, and cannot be negative."
            );
        }
        return Symmetric(
            (spacing, dy, dz) =>
            {
                // The slack is for ratios that a file has rounded, and for radii such as √2.
                double y = dy * Ratio(spacing.Y / spacing.X);
                double z = dz * Ratio(spacing.Z / spacing.X);
                double slack = (y, z) == (dy, dz) ? 1e-12 : 1e-6;
                double rest = (radius * radius * (1 + slack)) - (y * y) - (z * z);
                return rest < 0 ? -1 : Math.Floor(Math.Sqrt(rest));
            }
        );

        // A scanner's square pixels differ in the last digits, which must not cost the disk its top and bottom.
        static double Ratio(double ratio) => Math.Abs(ratio - 1) <= 0.005 ? 1 : Math.Min(ratio, MostSpacingRatio);
    }

    /// <summary>A square, or a cube, of side 2r + 1 samples.</summary>
    public static StructuringElement Square(int radius)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        return new(Symmetric((_, dy, dz) => Math.Max(dy, dz) <= radius ? radius : -1).plan, squareRadius: _ => radius);
    }

    /// <summary>|x| + |y| + |z| ≤ r, in samples.</summary>
    public static StructuringElement Diamond(int radius)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        return Symmetric((_, dy, dz) => (double)radius - dy - dz);
    }

    /// <summary>For 2D images: r steps on the six-neighbor grid whose odd rows sit half a pixel to the right.</summary>
    public static StructuringElement Hexagon(int radius)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(radius);
        return new(
            (geometry, _) =>
                geometry.Size.IsVolume
                    ? throw new ArgumentException("A hexagon needs a 2D image.", nameof(geometry))
                    : [ForRows(geometry.Size, odd: 0), ForRows(geometry.Size, odd: 1)],
            squareRadius: geometry => Covers(geometry.Size) ? geometry.Size.LongestSide : null
        );

        bool Covers(ImageSize size) =>
            !size.IsVolume && radius >= size.Height - 1 && radius - (size.Height / 2) >= size.Width - 1;

        // In half pixels, a row dy away reaches 2r − |dy| to either side, and an odd dy shifts it by one.
        FlatPlan ForRows(ImageSize size, int odd) => FlatPlan.OfNestedRuns(size, (dy, _) =>
            {
                int half = radius - (Math.Abs(dy) / 2);
                int shifted = dy & 1;
                return Math.Abs(dy) > radius ? null : (-half + (shifted * odd), half - (shifted * (1 - odd)));
            });
    }

    /// <summary>Any offsets from the origin, which need not be among them.</summary>
    public static StructuringElement Of(params IEnumerable<GridStep> offsets)
    {
        ArgumentNullException.ThrowIfNull(offsets);
        GridStep[] distinct = [.. offsets.Distinct()];
        if (distinct.Length == 0)
            throw new ArgumentException("A structuring element needs at least one offset.", nameof(offsets));
        return new(
            (geometry, dilate) =>
                [FlatPlan.OfOffsets(geometry.Size, distinct.Select(offset => dilate ? -offset : offset))],
            distinct.Contains(default)
        );
    }

    /// <summary>The samples of a mask that are not 0.</summary>
    /// <param name="mask">The shape.</param>
    /// <param name="origin">Its origin; by default its middle, or on an even side the sample after the middle.</param>
    public static StructuringElement FromMask(Image mask, GridStep? origin = null)
    {
        ArgumentNullException.ThrowIfNull(mask);
        var set = mask.ToMask();
        return Of(
            Enumerable
                .Range(0, (int)mask.Size.Count)
                .Where(i => set.Samples[i] != 0)
                .Select(OffsetsWithin(mask.Size, origin))
        );
    }

    /// <summary>Each sample's offset from an origin, which is by default the middle.</summary>
    internal static Func<int, GridStep> OffsetsWithin(ImageSize size, GridStep? origin)
    {
        var from = origin ?? new(size.Width / 2, size.Height / 2, size.Depth / 2);
        return index => size.PositionOf(index) is var (x, y, z) ? new(x - from.X, y - from.Y, z - from.Z) : default;
    }

    /// <summary>
    /// The radius of a square or a cube that acts on an image as this does, where one is known. A shape that covers the
    /// image from every sample has one.
    /// </summary>
    internal int? SquareRadiusIn(Geometry geometry) => squareRadius?.Invoke(geometry);

    /// <summary>
    /// The offsets that a dilation or an erosion reads: one plan, or one for even rows and one for odd.
    /// </summary>
    internal FlatPlan[] PlansFor(Geometry geometry, bool dilate) => plan(geometry, dilate);

    /// <summary>
    /// A shape given by how far its row at |dy|, |dz| reaches to either side; negative where there is none.
    /// </summary>
    private static StructuringElement Symmetric(Func<Spacing, int, int, double> halfWidth) =>
        new(
            (geometry, _) =>
                [
                    FlatPlan.OfNestedRuns(geometry.Size, (dy, dz) =>
                        int.CreateSaturating(halfWidth(geometry.Spacing, Math.Abs(dy), Math.Abs(dz)))
                            is >= 0
                                and int half
                            ? (-half, half)
                            : null
                    ),
                ],
            squareRadius: geometry =>
            {
                var (size, spacing) = geometry;
                bool covers = halfWidth(spacing, size.Height - 1, size.Depth - 1) >= size.Width - 1;
                return covers ? size.LongestSide : null;
            }
        );
}
