using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>Single values of any sample type.</summary>
internal static class Sample
{
    /// <summary>The nearest value of the type. For integers, halves go up and values past a limit go to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Nearest<T>(double value)
        where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
        typeof(T) == typeof(float)
            ? T.CreateTruncating(value)
            : T.CreateTruncating(
                (int)
                    Math.Floor(
                        double.ClampNative(
                            value + 0.5,
                            double.CreateTruncating(T.MinValue),
                            double.CreateTruncating(T.MaxValue)
                        )
                    )
            );

    /// <summary>The value that no other is below: −∞ for floats.</summary>
    public static T Lowest<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Nearest<T>(double.NegativeInfinity);

    /// <summary>The value that no other is above: +∞ for floats.</summary>
    public static T Highest<T>()
        where T : unmanaged, INumber<T>, IMinMaxValue<T> => Nearest<T>(double.PositiveInfinity);
}
