using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>Unit vectors along lines.</summary>
internal static class Headings
{
    /// <summary>A heading that has less of its length in the plane of the slices runs along z.</summary>
    public const float Steepest = 1e-3f;

    private const int InPlane = 8;

    private static readonly Vector3[] Plane =
    [
        .. Enumerable
            .Range(0, InPlane)
            .Select(k => new Vector3(float.CosPi((float)k / InPlane), float.SinPi((float)k / InPlane), 0)),
    ];

    private static readonly Vector3[] Volume =
    [
        .. Plane,
        .. Plane
            .Where((_, k) => k % 2 == 0)
            .SelectMany(flat => new[] { flat + Vector3.UnitZ, flat - Vector3.UnitZ })
            .Select(Vector3.Normalize),
        Vector3.UnitZ,
    ];

    /// <summary>Directions all round, without their opposites.</summary>
    public static Vector3[] All(bool isVolume) => isVolume ? Volume : Plane;

    /// <summary>One of some offsets within a slice that cover a disk evenly.</summary>
    public static Vector3 OnSpiral(int index, int count, float reach)
    {
        const float GoldenAngle = 2.399963f;
        var (sin, cos) = MathF.SinCos(index * GoldenAngle);
        float radius = reach * MathF.Sqrt((index + 1f) / count);
        return new(radius * cos, radius * sin, 0);
    }

    /// <summary>Whether a place lies in a sample of an image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Holds(this ImageSize size, Vector3 place) =>
        Vector3.GreaterThanOrEqualAll(place, new(-0.5f))
        && Vector3.LessThanAll(place + new Vector3(0.5f), new(size.Width, size.Height, size.Depth));

    /// <summary>Two normals, of which the first lies in the plane of the slices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3 Aside, Vector3 Up) NormalsOf(Vector3 heading)
    {
        float flat = MathF.Sqrt((heading.X * heading.X) + (heading.Y * heading.Y));
        var aside = flat > Steepest ? new Vector3(-heading.Y, heading.X, 0) / flat : Vector3.UnitX;
        return (aside, Vector3.Cross(heading, aside));
    }
}
