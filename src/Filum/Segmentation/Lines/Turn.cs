using System.Numerics;
using System.Runtime.CompilerServices;

namespace Filum.Segmentation;

/// <summary>A change of heading: the new one's parts along the old one and its two normals, and the angle.</summary>
internal readonly record struct Turn(float Ahead, float Aside, float Up, float Radians)
{
    /// <summary>The ways to turn in a volume, for each angle.</summary>
    private const int Ways = 6;

    /// <summary>Going straight on, and turning by each angle to each side.</summary>
    public static Turn[] By(bool isVolume, params float[] angles)
    {
        List<Turn> turns = [new(1, 0, 0, 0)];
        int ways = isVolume ? Ways : 2;
        foreach (var (ring, angle) in angles.Index())
        {
            for (int way = 0; way < ways; way++)
            {
                // Each ring of a volume fills the gaps of the one before.
                float around = 2f * (way + (isVolume ? ring / 2f : 0)) / ways;
                turns.Add(new(MathF.Cos(angle), MathF.Sin(angle) * float.CosPi(around), MathF.Sin(angle) * float.SinPi(around), angle));
            }
        }

        return [.. turns];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Of(Vector3 heading, (Vector3 Aside, Vector3 Up) normals) => (Ahead * heading) + (Aside * normals.Aside) + (Up * normals.Up);
}

/// <summary>Unit vectors along lines.</summary>
internal static class Headings
{
    private const int InPlane = 8;

    private static readonly Vector3[] Plane = [.. Enumerable.Range(0, InPlane).Select(k => new Vector3(float.CosPi((float)k / InPlane), float.SinPi((float)k / InPlane), 0))];

    private static readonly Vector3[] Volume =
    [
        .. Plane,
        .. Plane.Where((_, k) => k % 2 == 0).SelectMany(flat => new[] { flat + Vector3.UnitZ, flat - Vector3.UnitZ }).Select(Vector3.Normalize),
        Vector3.UnitZ,
    ];

    /// <summary>Directions all round, without their opposites.</summary>
    public static Vector3[] All(bool isVolume) => isVolume ? Volume : Plane;

    /// <summary>Two normals, of which the first lies in the plane of the slices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3 Aside, Vector3 Up) NormalsOf(Vector3 heading)
    {
        const float Steepest = 1e-3f;
        float flat = MathF.Sqrt((heading.X * heading.X) + (heading.Y * heading.Y));
        var aside = flat > Steepest ? new Vector3(-heading.Y, heading.X, 0) / flat : Vector3.UnitX;
        return (aside, Vector3.Cross(heading, aside));
    }
}
