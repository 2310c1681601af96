using Filum.Imaging;

namespace Filum.IO.Nifti;

/// <summary>Rotations as NIfTI stores them: b, c and d of a unit quaternion whose a is not negative.</summary>
internal static class Rotations
{
    /// <summary>The columns of the rotation's matrix, or null if the numbers are no rotation.</summary>
    public static (WorldVector X, WorldVector Y, WorldVector Z)? ToAxes(WorldVector stored)
    {
        // As in the reference library, what rounding leaves of a half turn's a counts as 0.
        double rest = 1 - stored.Dot(stored);
        double a = rest < 1e-7 ? 0 : Math.Sqrt(rest);
        if (!(rest > -1e-3))
            return null;
        var (b, c, d) = a == 0 ? stored / stored.Length : stored;
        return (
            new((a * a) + (b * b) - (c * c) - (d * d), 2 * ((b * c) + (a * d)), 2 * ((b * d) - (a * c))),
            new(2 * ((b * c) - (a * d)), (a * a) + (c * c) - (b * b) - (d * d), 2 * ((c * d) + (a * b))),
            new(2 * ((b * d) + (a * c)), 2 * ((c * d) - (a * b)), (a * a) + (d * d) - (b * b) - (c * c))
        );
    }

    /// <summary>The rotation with these right-handed columns, or null if they are not perpendicular.</summary>
    public static WorldVector? FromAxes(WorldVector x, WorldVector y, WorldVector z)
    {
        if (!(Math.Abs(x.Dot(y)) + Math.Abs(y.Dot(z)) + Math.Abs(z.Dot(x)) < 1e-4))
            return null;

        // Each row is the quaternion times four times one of its parts. That of the largest part is the most exact.
        double[][] rows =
        [
            [1 + x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X],
            [y.Z - z.Y, 1 + x.X - y.Y - z.Z, y.X + x.Y, z.X + x.Z],
            [z.X - x.Z, y.X + x.Y, 1 - x.X + y.Y - z.Z, z.Y + y.Z],
            [x.Y - y.X, z.X + x.Z, z.Y + y.Z, 1 - x.X - y.Y + z.Z],
        ];
        double[] row = rows[Enumerable.Range(0, 4).MaxBy(index => rows[index][index])];
        return new WorldVector(row[1], row[2], row[3])
            / (Math.Sqrt(row.Sum(part => part * part)) * (row[0] < 0 ? -1 : 1));
    }
}
