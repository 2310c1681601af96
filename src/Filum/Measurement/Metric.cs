using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Takes pixels to physical space, with the spacing and with the shear of axes that are not perpendicular. That space
/// is turned like the picture: its x is the image's, and the slices lie in its x-y plane.
/// </summary>
/// <param name="X">The step from one column to the next.</param>
/// <param name="Y">The step from one row to the next.</param>
/// <param name="Z">The step from one slice to the next; a unit step in a 2D image.</param>
internal sealed record Metric(Vec X, Vec Y, Vec Z)
{
    /// <summary>Axes whose cosine is less are perpendicular, but for the rounding in a file's header.</summary>
    private const double LeastShear = 1e-4;

    /// <summary>Axes that span less of a unit cube are taken for a damaged header.</summary>
    private const double LeastSpan = 1e-2;

    /// <summary>The area of a pixel, or the volume of a voxel.</summary>
    public double SampleSize => X.X * Y.Y * Z.Z;

    public static Metric Of(Geometry geometry)
    {
        var spacing = geometry.Spacing;
        bool isVolume = geometry.Size.IsVolume;
        var y = new Vec(0, 1, 0);
        var z = new Vec(0, 0, 1);
        if (geometry.Placement is { } placement)
        {
            double xy = Cosine(placement.XAxis, placement.YAxis);
            double xz = isVolume ? Cosine(placement.XAxis, placement.ZAxis) : 0;
            double yz = isVolume ? Cosine(placement.YAxis, placement.ZAxis) : 0;
            var shearedY = new Vec(xy, Math.Sqrt(1 - (xy * xy)), 0);
            double lean = (yz - (xy * xz)) / shearedY.Y;
            var shearedZ = new Vec(xz, lean, Math.Sqrt(1 - (xz * xz) - (lean * lean)));
            if (shearedY.Y * shearedZ.Z > LeastSpan)
            {
                y = shearedY;
                z = shearedZ;
            }
        }

        return new(new(spacing.X, 0, 0), y * spacing.Y, isVolume ? z * spacing.Z : z);
    }

    /// <summary>Where a position lies, from the center of the first sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Place(Position at) => (X * at.X) + (Y * at.Y) + (Z * at.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec Between(Position from, Position to) => Place(new(to.X - from.X, to.Y - from.Y, to.Z - from.Z));

    /// <summary>The inverse of <see cref="Place"/>.</summary>
    public Position InPixels(Vec place)
    {
        double z = place.Z / Z.Z;
        double y = (place.Y - (z * Z.Y)) / Y.Y;
        return new((place.X - (y * Y.X) - (z * Z.X)) / X.X, y, z);
    }

    private static double Cosine(WorldVector a, WorldVector b)
    {
        double cosine = a.Dot(b) / (a.Length * b.Length);
        return Math.Abs(cosine) > LeastShear ? cosine : 0;
    }
}
