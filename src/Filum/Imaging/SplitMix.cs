using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Imaging;

/// <summary>The SplitMix64 generator, whose sequence is fixed and can be read at any index.</summary>
internal sealed class SplitMix(ulong seed)
{
    private ulong _drawn;

    /// <summary>The number at an index in the sequence of a key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong At(ulong key, ulong index)
    {
        ulong bits = key + ((index + 1) * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Turns 64 random bits into a standard normal value, by the Box–Muller transform.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Normal(ulong bits) =>
        MathF.Sqrt(-2 * MathF.Log(1 - Fraction(bits))) * MathF.Cos(MathF.Tau * Fraction(bits << 24));

    /// <summary>The next 64 bits.</summary>
    public ulong Next() => At(seed, _drawn++);

    /// <summary>A standard normal value.</summary>
    public float Normal() => Normal(Next());

    /// <summary>A uniform value between two others.</summary>
    public float Between(float from, float to) => float.Lerp(from, to, Fraction(Next()));

    /// <summary>A value between two others, nearer to the first as a rule.</summary>
    public float Skewed(float common, float rare) => float.Lerp(common, rare, MathF.Pow(Between(0, 1), 2.5f));

    /// <summary>True with a probability.</summary>
    public bool Chance(float probability) => Fraction(Next()) < probability;

    /// <summary>A uniform point in the box from the origin to a corner.</summary>
    public Vector3 Within(Vector3 corner) => new Vector3(Between(0, 1), Between(0, 1), Between(0, 1)) * corner;

    /// <summary>A uniform unit vector, in space or in the xy plane.</summary>
    public Vector3 Direction(bool inSpace)
    {
        float z = inSpace ? Between(-1, 1) : 0;
        var (sin, cos) = MathF.SinCos(Between(0, MathF.Tau));
        return new(new Vector2(cos, sin) * MathF.Sqrt(1 - (z * z)), z);
    }

    /// <summary>A uniform unit vector at a right angle to another, in space or in the xy plane.</summary>
    public Vector3 Across(Vector3 direction, bool inSpace)
    {
        while (true)
        {
            var other = Direction(inSpace);
            other -= Vector3.Dot(other, direction) * direction;
            if (other.LengthSquared() > 0.01f)
                return Vector3.Normalize(other);
        }
    }

    /// <summary>A unit vector turned by an angle in radians, to any side.</summary>
    public Vector3 Turn(Vector3 direction, float angle, bool inSpace) =>
        Vector3.Normalize((MathF.Cos(angle) * direction) + (MathF.Sin(angle) * Across(direction, inSpace)));

    private static float Fraction(ulong bits) => (int)(bits >> 40) / (float)(1 << 24);
}
