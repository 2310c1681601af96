using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging.Vectors;

/// <summary>The maximum or the minimum, so that a dilation and an erosion are one loop.</summary>
internal interface IExtremum
{
    /// <summary>The value that is never picked over another: what lies outside the image.</summary>
    static abstract T Identity<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T>;

    static abstract TV Pick<TV, T>(TV a, TV b)
        where TV : struct, IVector<TV, T>
        where T : unmanaged;
}

internal readonly struct Maximum : IExtremum
{
    public static T Identity<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Sample.Lowest<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TV Pick<TV, T>(TV a, TV b)
        where TV : struct, IVector<TV, T>
        where T : unmanaged => TV.Max(a, b);
}

internal readonly struct Minimum : IExtremum
{
    public static T Identity<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Sample.Highest<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TV Pick<TV, T>(TV a, TV b)
        where TV : struct, IVector<TV, T>
        where T : unmanaged => TV.Min(a, b);
}

/// <summary>
/// The extremum of several runs of samples. It reads and writes nothing past <c>count</c>: the last vector overlaps the
/// one before, which is harmless since picking twice changes nothing. So the target may be one of the runs, but no
/// other part of one.
/// </summary>
internal static unsafe class Extrema<T, TV, TExtremum>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TV : struct, IVector<TV, T>
    where TExtremum : struct, IExtremum
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of(T* a, T* b, T* target, nint count)
    {
        if (count < TV.Count)
        {
            if (count > 0)
                Extrema<T, Scalar<T>, TExtremum>.Of(a, b, target, count);
            return;
        }

        nint last = count - TV.Count;
        for (nint x = 0; x < last; x += TV.Count)
            Pick(TV.Load(a + x), TV.Load(b + x)).Store(target + x);
        Pick(TV.Load(a + last), TV.Load(b + last)).Store(target + last);
    }

    /// <summary>With no runs at all, the target gets the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of(T** runs, nint number, T* target, nint count)
    {
        int n = TV.Count;
        if (number == 0)
        {
            new Span<T>(target, (int)count).Fill(TExtremum.Identity<T>());
        }
        else if (count < n)
        {
            if (count > 0)
                Extrema<T, Scalar<T>, TExtremum>.Of(runs, number, target, count);
        }
        else if (number <= 4)
        {
            Few(runs, number, target, count);
        }
        else
        {
            nint x = 0;
            for (; x + (4 * n) <= count; x += 4 * n)
            {
                T* run = runs[0] + x;
                TV a = TV.Load(run);
                TV b = TV.Load(run + n);
                TV c = TV.Load(run + (2 * n));
                TV d = TV.Load(run + (3 * n));
                for (nint i = 1; i < number; i++)
                {
                    run = runs[i] + x;
                    a = Pick(a, TV.Load(run));
                    b = Pick(b, TV.Load(run + n));
                    c = Pick(c, TV.Load(run + (2 * n)));
                    d = Pick(d, TV.Load(run + (3 * n)));
                }

                a.Store(target + x);
                b.Store(target + x + n);
                c.Store(target + x + (2 * n));
                d.Store(target + x + (3 * n));
            }

            for (; x < count; x += n)
            {
                x = Math.Min(x, count - n);
                TV a = TV.Load(runs[0] + x);
                for (nint i = 1; i < number; i++)
                    a = Pick(a, TV.Load(runs[i] + x));
                a.Store(target + x);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Few(T** runs, nint number, T* target, nint count)
    {
        T* a = runs[0];
        T* b = runs[(number - 1) >> 1];
        T* c = runs[number >> 1];
        T* d = runs[number - 1];
        nint last = count - TV.Count;
        if (number < 4)
        {
            for (nint x = 0; x < last; x += TV.Count)
                Pick(Pick(TV.Load(a + x), TV.Load(c + x)), TV.Load(d + x)).Store(target + x);
        }
        else if (number == 4)
        {
            for (nint x = 0; x < last; x += TV.Count)
                Pick(Pick(TV.Load(a + x), TV.Load(b + x)), Pick(TV.Load(c + x), TV.Load(d + x))).Store(target + x);
        }
        Pick(Pick(TV.Load(a + last), TV.Load(b + last)), Pick(TV.Load(c + last), TV.Load(d + last)))
            .Store(target + last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Pick(TV a, TV b) => TExtremum.Pick<TV, T>(a, b);
}
