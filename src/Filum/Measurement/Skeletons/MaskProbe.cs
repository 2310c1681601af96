using System.Runtime.CompilerServices;

namespace Filum.Measurement;

/// <summary>
/// Measures a mask along rays. Its outline is where the linear interpolation of its samples is one half.
/// </summary>
internal static class MaskProbe
{
    private const int RaysAround = 12;

    /// <summary>The step along a ray, in samples.</summary>
    private const double Stride = 0.4;

    private static readonly (double Sin, double Cos)[] Around =
    [
        .. Enumerable.Range(0, RaysAround).Select(i => double.SinCosPi(2.0 * i / RaysAround)),
    ];

    /// <summary>
    /// How far the mask reaches from a place along a unit direction; <paramref name="limit"/> if it is further.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Reach(this MaskGrid grid, Vec from, Vec direction, double limit)
    {
        var depths = grid.Depths;
        Vec start = new(from.X, from.Y / grid.Scale.Y, from.Z / grid.Scale.Z);
        Vec along = new(direction.X, direction.Y / grid.Scale.Y, direction.Z / grid.Scale.Z);
        double step = Stride / along.Length;
        double before = Cover(grid, depths, start);
        if (before < 0.5)
            return 0;
        for (double distance = 0; distance < limit; distance += step)
        {
            double cover = Cover(grid, depths, start + (along * (distance + step)));
            if (cover < 0.5)
                return Math.Min(limit, distance + (step * (before - 0.5) / (before - cover)));
            before = cover;
        }

        return limit;
    }

    /// <summary>
    /// The cut across a unit direction at a pixel: the step to its center, and its width, which in 3D is the diameter
    /// of a disk of its area. Null where the cut runs off along something else.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (Vec Shift, double Width)? Section(this MaskGrid grid, int pixel, Vec tangent)
    {
        var place = grid.PlaceOf(pixel);
        double depth = grid.Depths[pixel];
        double limit = ((grid.IsVolume ? 3 : 1.5) * depth) + (1.5 * grid.Coarsest);
        if (!grid.IsVolume)
        {
            Vec normal = new(-tangent.Y, tangent.X, 0);
            double left = grid.Reach(place, normal, limit);
            double right = grid.Reach(place, normal * -1, limit);
            return Math.Max(left, right) < limit ? (normal * ((left - right) / 2), left + right) : null;
        }

        Vec u = tangent.Cross(Math.Abs(tangent.Z) < 0.7 ? new(0, 0, 1) : new(1, 0, 0)).Unit;
        Vec v = tangent.Cross(u);
        Vec moment = default;
        double squares = 0;
        foreach (var (sin, cos) in Around)
        {
            var ray = (u * cos) + (v * sin);
            double reach = grid.Reach(place, ray, limit);
            if (reach >= limit)
                return null;
            squares = squares + (reach * reach);
            moment = moment + (ray * (reach * reach * reach));
        }

        return (moment * (2 / (3 * squares)), 2 * Math.Sqrt(squares / RaysAround));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cover(MaskGrid grid, ReadOnlySpan<float> depths, Vec at)
    {
        var size = grid.Size;
        int x = (int)Math.Floor(at.X);
        int y = (int)Math.Floor(at.Y);
        int z = grid.IsVolume ? (int)Math.Floor(at.Z) : 0;
        if (
            (uint)(x + 1) >= size.Width - 1
            || (uint)(y + 1) >= size.Height - 1
            || (grid.IsVolume && (uint)(z + 1) >= size.Depth - 1)
        )
        {
            return 0;
        }
        int corner = grid.IndexOf(x, y, z);
        double near = InSlice(depths[corner..], size.Width, at.X - x, at.Y - y);
        return grid.IsVolume
            ? near
                + (
                    (at.Z - z)
                    * (InSlice(depths[(corner + (size.Width * size.Height))..], size.Width, at.X - x, at.Y - y) - near)
                )
            : near;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double InSlice(ReadOnlySpan<float> depths, int width, double x, double y) =>
        ((1 - y) * ((depths[0] > 0 ? 1 - x : 0) + (depths[1] > 0 ? x : 0)))
        + (y * ((depths[width] > 0 ? 1 - x : 0) + (depths[width + 1] > 0 ? x : 0)));
}
