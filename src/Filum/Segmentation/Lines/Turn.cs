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
                turns.Add(
                    new(
                        MathF.Cos(angle),
                        MathF.Sin(angle) * float.CosPi(around),
                        MathF.Sin(angle) * float.SinPi(around),
                        angle
                    )
                );
            }
        }

        return [.. turns];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 Of(Vector3 heading, (Vector3 Aside, Vector3 Up) normals) =>
        (Ahead * heading) + (Aside * normals.Aside) + (Up * normals.Up);
}
