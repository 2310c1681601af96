using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging.Vectors;

/// <summary>
/// Sample-by-sample operations on runs of samples or <see cref="Levels"/>, in place. Memory bounds them, so they use
/// <see cref="Vector{T}"/>.
/// </summary>
internal static class Pointwise
{
    private interface IOperation
    {
        static abstract Vector<T> Apply<T>(Vector<T> a, Vector<T> b);
    }

    /// <summary>Raises each level to the other run's.</summary>
    public static void Max<T>(Span<T> target, ReadOnlySpan<T> other) => Apply<T, Greater>(target, other);

    /// <summary>Lowers each level to the other run's.</summary>
    public static void Min<T>(Span<T> target, ReadOnlySpan<T> other) => Apply<T, Lesser>(target, other);

    /// <summary>Adds the other run.</summary>
    public static void Add<T>(Span<T> target, ReadOnlySpan<T> other) => Apply<T, Plus>(target, other);

    /// <summary>Reverses the order of the levels.</summary>
    public static void Complement<T>(Span<T> target) => Apply<T, Not>(target, target);

    /// <summary>The other run may overlap the target if it starts no earlier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Apply<T, TOperation>(Span<T> target, ReadOnlySpan<T> other)
        where TOperation : struct, IOperation
    {
        other = other[..target.Length];
        int i = 0;
        for (; i <= target.Length - Vector<T>.Count; i += Vector<T>.Count)
            TOperation.Apply(Vector.Create<T>(target[i..]), Vector.Create(other[i..])).CopyTo(target[i..]);
        for (; i < target.Length; i++)
            target[i] = TOperation.Apply(Vector.Create(target[i]), Vector.Create(other[i]))[0];
    }

    private readonly struct Greater : IOperation
    {
        public static Vector<T> Apply<T>(Vector<T> a, Vector<T> b) => Vector.MaxNative(a, b);
    }

    private readonly struct Lesser : IOperation
    {
        public static Vector<T> Apply<T>(Vector<T> a, Vector<T> b) => Vector.MinNative(a, b);
    }

    private readonly struct Plus : IOperation
    {
        public static Vector<T> Apply<T>(Vector<T> a, Vector<T> b) => a + b;
    }

    private readonly struct Not : IOperation
    {
        public static Vector<T> Apply<T>(Vector<T> a, Vector<T> b) => ~a;
    }
}
