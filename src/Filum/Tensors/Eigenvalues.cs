using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// The eigenvalues of symmetric 3×3 matrices, one in each lane, in closed form (Smith, 1961) and without a branch.
/// </summary>
internal static class Eigenvalues
{
    /// <summary>
    /// In descending order, for matrices whose entries have squares that neither overflow nor vanish. Two that are
    /// nearly equal are good to the square root of the precision, relative to the spread of all three.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Of<TV, T>(TV xx, TV yy, TV zz, TV xy, TV xz, TV yz, out TV greatest, out TV middle, out TV least)
        where TV : struct, IVector<TV, T>
        where T : unmanaged, INumber<T>
    {
        TV mean = (xx + yy + zz) * Constant<TV, T>(1.0 / 3);
        TV a = xx - mean;
        TV b = yy - mean;
        TV c = zz - mean;
        TV one = TV.Create(T.One);
        TV across = (xy * xy) + (xz * xz) + (yz * yz);
        TV spread = TV.Sqrt(((a * a) + (b * b) + (c * c) + across + across) * Constant<TV, T>(1.0 / 6));
        TV scale = one / TV.Max(spread, Constant<TV, T>(1e-18));
        a = a * scale;
        b = b * scale;
        c = c * scale;
        xy = xy * scale;
        xz = xz * scale;
        yz = yz * scale;
        TV determinant = (a * ((b * c) - (yz * yz))) - (xy * ((xy * c) - (yz * xz))) + (xz * ((xy * yz) - (b * xz)));

        // The eigenvalue that stands apart is mean ± spread · t, for the root t of t³ − 3t = |det| from √3 to 2.
        TV r = TV.Min(TV.Abs(determinant), one + one);
        TV three = Constant<TV, T>(3);
        TV t = TV.MultiplyAdd(
            r,
            TV.MultiplyAdd(r, Constant<TV, T>(-0.0136), Constant<TV, T>(0.1612)),
            Constant<TV, T>(1.7320508)
        );
        t = Newton<TV, T>(Newton<TV, T>(t, r, three), r, three);
        if (typeof(T) == typeof(double))
            t = Newton<TV, T>(t, r, three);
        TV apart = spread * t;
        TV halfGap = spread * TV.Sqrt(TV.Max(three - (Constant<TV, T>(0.75) * t * t), default));
        TV center = apart * Constant<TV, T>(0.5);
        TV isLeast = TV.LessThan(determinant, default);
        greatest = mean + TV.Select(isLeast, center + halfGap, apart);
        middle = mean + TV.Select(isLeast, center - halfGap, halfGap - center);
        least = mean - TV.Select(isLeast, apart, center + halfGap);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Newton<TV, T>(TV t, TV r, TV three)
        where TV : struct, IVector<TV, T>
        where T : unmanaged => t - (((t * ((t * t) - three)) - r) / ((three * t * t) - three));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Constant<TV, T>(double value)
        where TV : struct, IVector<TV, T>
        where T : unmanaged =>
        TV.Create(
            typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : Unsafe.BitCast<double, T>(value)
        );
}
