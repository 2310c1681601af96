namespace Filum.Measurement;

/// <summary>Angles and projections of steps.</summary>
internal static class VecMath
{
    /// <summary>The angle between two steps, from 0 to π.</summary>
    public static double Radians(Vec one, Vec other) => Math.Atan2(one.Cross(other).Length, one.Dot(other));

    /// <summary>The angle between two steps, from 0 to 180.</summary>
    public static double Degrees(Vec one, Vec other) => double.RadiansToDegrees(Radians(one, other));

    /// <summary>
    /// The share of a step, from 0 to 1, after which it is nearest a point at an offset from its start.
    /// </summary>
    public static double NearestShare(Vec step, Vec offset) =>
        Math.Clamp(offset.Dot(step) / Math.Max(step.Dot(step), double.Epsilon), 0, 1);
}
