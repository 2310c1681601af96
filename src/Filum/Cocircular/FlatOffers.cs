using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>Binary weights, on unsigned levels: a neighbor offers its own value.</summary>
internal readonly unsafe struct FlatOffers<T> : IOffers<T>
    where T : unmanaged, IMinMaxValue<T>, IUnsignedNumber<T>
{
    public static T Reversal => T.MaxValue;

    public static int PlaneCount => 0;

    public T* Planes => null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare<TV>(out Registers<TV> held)
        where TV : struct, IVector<TV, T> => held = default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold<TV>(T* planes, nint stride, ref Registers<TV> held)
        where TV : struct, IVector<TV, T> { }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TV Along<TV>(T* values, T* planes, nint stride, nint distance, in Registers<TV> held)
        where TV : struct, IVector<TV, T> => TV.Load(values + (distance * BlockLayout.BlockHeight));
}
