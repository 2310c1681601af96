namespace Filum.Imaging;

/// <summary>A move from one sample to another. Y points down.</summary>
/// <param name="X">Columns to the right.</param>
/// <param name="Y">Rows down.</param>
/// <param name="Z">Slices onward.</param>
public readonly record struct GridStep(int X, int Y, int Z = 0)
{
    /// <summary>The move along axis 0 (x), 1 (y) or 2 (z).</summary>
    internal int this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;

    /// <summary>The way back.</summary>
    public static GridStep operator -(GridStep step) => new(-step.X, -step.Y, -step.Z);

    /// <summary>The step as people write it: <c>1,0</c> or <c>1,0,-1</c>.</summary>
    public override string ToString() =>
        FormattableString.Invariant(Z == 0 ? (FormattableString)$"{X},{Y}" : $"{X},{Y},{Z}");
}
