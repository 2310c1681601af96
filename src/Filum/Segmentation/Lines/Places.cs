using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Segmentation;

/// <summary>A place, or a heading, in each lane of three vectors.</summary>
internal readonly struct Places(Vector<float> x, Vector<float> y, Vector<float> z)
{
    public readonly Vector<float> X = x;
    public readonly Vector<float> Y = y;
    public readonly Vector<float> Z = z;

    public Vector3 this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X[lane], Y[lane], Z[lane]);
    }

    /// <summary>The same in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Places Of(Vector3 place) => new(new(place.X), new(place.Y), new(place.Z));

    /// <summary>One in each of the first lanes, and 0 in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Places Of(ReadOnlySpan<Vector3> places)
    {
        int n = Vector<float>.Count;
        Span<float> lanes = stackalloc float[3 * n];
        for (int i = 0; i < places.Length; i++)
        {
            lanes[i] = places[i].X;
            lanes[n + i] = places[i].Y;
            lanes[(2 * n) + i] = places[i].Z;
        }

        return new(new(lanes), new(lanes[n..]), new(lanes[(2 * n)..]));
    }

    /// <summary>Moved by a multiple of some steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Places Plus(Vector<float> times, in Places steps) =>
        new(X + (times * steps.X), Y + (times * steps.Y), Z + (times * steps.Z));

    /// <summary>See <see cref="Headings.NormalsOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Places Aside, Places Up) Normals()
    {
        var flat = Vector.SquareRoot((X * X) + (Y * Y));
        var isFlat = Vector.GreaterThan<float>(flat, new(Headings.Steepest));
        var across = Vector.ConditionalSelect(isFlat, -Y / flat, Vector<float>.One);
        var down = (X / flat) & isFlat;
        return (new(across, down, default), new(-Z * down, Z * across, (X * down) - (Y * across)));
    }
}
