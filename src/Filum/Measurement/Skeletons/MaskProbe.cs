using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// Measures a mask along rays. Its outline is where the linear interpolation of its samples is one half.
/// </summary>
internal static class MaskProbe
{
    private const int LeastRays = 12;
    private const int MostRays = 96;

    /// <summary>The rays that a section needs for each time that it is longer than wide.</summary>
    private const int RaysPerRatio = 8;

    /// <summary>The step along a ray, in samples.</summary>
    private const double Stride = 0.4;

    private static readonly (double Sin, double Cos)[] Around =
    [
        .. Enumerable.Range(0, MostRays).Select(i => double.SinCosPi(2.0 * i / MostRays)),
    ];

    /// <summary>
    /// How far the mask reaches from a place along a unit direction; <paramref name="limit"/> if it is further.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Reach(this MaskGrid grid, Vec from, Vec direction, double limit)
    {
        var start = grid.InPixels(from);
        var along = grid.InPixels(direction);
        double step = Stride / along.Length;
        double before = Cover(grid, start);
        if (before < 0.5)
            return 0;
        for (double distance = 0; distance < limit; distance += step)
        {
            // Where all the samples around are set, the outline is more than a step away.
            while (before == 1 && distance < limit && Cover(grid, start + (along * (distance + (2 * step)))) == 1)
            {
                distance += 2 * step;
            }

            double cover = Cover(grid, start + (along * (distance + step)));
            if (cover < 0.5)
                return Math.Min(limit, distance + (step * (before - 0.5) / (before - cover)));
            before = cover;
        }

        return limit;
    }

    /// <summary>
    /// How far a cut can reach across a branch of some depth, with room for a point that is off its center.
    /// </summary>
    public static double LongestCut(this MaskGrid grid, double depth) =>
        ((grid.IsVolume ? 2.5 : 1.5) * depth) + (1.5 * grid.Coarsest);

    /// <summary>Whether the straight line between two places lies in the mask.</summary>
    public static bool Sees(this MaskGrid grid, Vec from, Vec to)
    {
        double distance = (to - from).Length;
        return grid.Reach(from, (to - from).Unit, distance) >= distance;
    }

    /// <summary>The cut across a unit direction at a place; null where it runs off along something else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CrossSection? Section(
        this MaskGrid grid,
        Vec place,
        Vec tangent,
        double limit,
        bool isThorough = false
    )
    {
        var (u, v) = grid.Across(tangent);
        if (!grid.IsVolume)
        {
            double left = grid.Reach(place, u, limit);
            double right = grid.Reach(place, u * -1, limit);
            double longer = Math.Max(left, right);
            return longer < limit && longer > 0 ? new(u * ((left - right) / 2), left + right, longer) : null;
        }

        Vec moment = default;
        double squares = 0;
        double longest = 0;
        double shortest = limit;
        int rays = 0;

        // A flat section needs more rays, which go between the earlier ones.
        do
        {
            int stride = MostRays / Math.Max(rays, LeastRays);
            for (int i = rays == 0 ? 0 : stride / 2; i < MostRays; i += stride)
            {
                var ray = (u * Around[i].Cos) + (v * Around[i].Sin);
                double reach = grid.Reach(place, ray, limit);
                if (reach >= limit || reach == 0)
                    return null;
                squares += reach * reach;
                moment += ray * (reach * reach * reach);
                longest = Math.Max(longest, reach);
                shortest = Math.Min(shortest, reach);
                rays++;
            }
        } while (
            rays < MostRays
            && (rays * (shortest + grid.Finest) < RaysPerRatio * longest || (isThorough && rays == LeastRays))
        );
        return new(moment * (2 / (3 * squares)), 2 * Math.Sqrt(squares / rays), longest);
    }

    /// <summary>Whether the cut across a unit direction ends somewhere at the edge of what was seen.</summary>
    public static bool IsCutOff(this MaskGrid grid, Vec place, Vec tangent, double limit)
    {
        var (u, v) = grid.Across(tangent);
        for (int i = 0; i < MostRays; i += MostRays / (grid.IsVolume ? LeastRays : 2))
        {
            var ray = (u * Around[i].Cos) + (v * Around[i].Sin);
            if (grid.LeavesView(place, ray, grid.Reach(place, ray, limit)))
                return true;
        }

        return false;
    }

    /// <summary>Whether a ray that reaches so far ends at the edge of what was seen.</summary>
    public static bool LeavesView(this MaskGrid grid, Vec from, Vec direction, double reach) =>
        grid.IsUnseen(from + (direction * (reach + (grid.PixelAlong(direction) / 2))));

    /// <summary>Two unit directions across one. In 2D the second is 0.</summary>
    public static (Vec U, Vec V) Across(this MaskGrid grid, Vec tangent)
    {
        if (!grid.IsVolume)
            return (new(-tangent.Y, tangent.X, 0), default);
        var u = tangent.Cross(Math.Abs(tangent.Z) < 0.7 ? new(0, 0, 1) : new(1, 0, 0)).Unit;
        return (u, tangent.Cross(u));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cover(MaskGrid grid, Vec at)
    {
        int x = (int)Math.Floor(at.X);
        int y = (int)Math.Floor(at.Y);
        int z = grid.IsVolume ? (int)Math.Floor(at.Z) : 0;
        int corner = grid.CornerAt(x, y, z);
        if (corner < 0)
            return 0;
        var bits = grid.Bits;
        double near = InSlice(bits, corner, at.X - x, at.Y - y);
        if (!grid.IsVolume)
            return near;
        double far = InSlice(bits, corner + bits.Strides[2], at.X - x, at.Y - y);
        return near + ((at.Z - z) * (far - near));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double InSlice(MaskBits bits, int corner, double x, double y)
    {
        int corners = (int)((bits.From(corner) & 3) | ((bits.From(corner + bits.Strides[1]) & 3) << 2));
        if (corners == 15)
            return 1;
        double upper = ((corners & 1) * (1 - x)) + (((corners >> 1) & 1) * x);
        double lower = (((corners >> 2) & 1) * (1 - x)) + ((corners >> 3) * x);
        return upper + (y * (lower - upper));
    }
}

/// <summary>A cut across a branch.</summary>
/// <param name="Shift">The step to its center.</param>
/// <param name="Width">Its width, which in 3D is the diameter of a disk of its area.</param>
/// <param name="Longest">How far it reaches at most.</param>
internal readonly record struct CrossSection(Vec Shift, double Width, double Longest);
