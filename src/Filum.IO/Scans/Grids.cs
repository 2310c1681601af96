using System.Globalization;
using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>Converts between a <see cref="Geometry"/> and the vectors that headers state.</summary>
internal static class Grids
{
    /// <summary>
    /// The image's axes along those of LPS, at its origin: where ITK puts an image that states no place.
    /// </summary>
    public static Placement Plain { get; } = new(default, new(-1, 0, 0), new(0, -1, 0), new(0, 0, 1));

    /// <summary>
    /// The <see cref="Geometry.Source"/> of a file whose lengths ITK converts to millimeters. It takes the numbers of
    /// other formats as they are, whatever their unit.
    /// </summary>
    public static object ViewersConvertUnit { get; } = new();

    /// <summary>LPS from RAS, or the other way.</summary>
    public static WorldVector SwapLps(WorldVector vector) => new(-vector.X, -vector.Y, vector.Z);

    /// <summary>The first three of some numbers, with zeros for those that are missing.</summary>
    public static WorldVector Vector(IReadOnlyList<double> numbers) =>
        new(numbers.ElementAtOrDefault(0), numbers.ElementAtOrDefault(1), numbers.ElementAtOrDefault(2));

    /// <summary>
    /// The spacing of stated distances, whose signs do not count. One that is missing or impossible is 1, with a note
    /// if it matters.
    /// </summary>
    public static Spacing SpacingOf(InputFile file, ImageSize size, IReadOnlyList<double> distances, string? unit)
    {
        int[] sides = [size.Width, size.Height, size.Depth];
        double[] lengths = [.. Enumerable.Range(0, 3).Select(axis => Math.Abs(distances.ElementAtOrDefault(axis)))];
        if (!lengths.Any(Units.IsDistance))
            return Spacing.Pixels;
        for (int axis = 0; axis < 3; axis++)
        {
            if (!Units.IsDistance(lengths[axis]) && sides[axis] > 1)
                file.Note($"The file states no usable spacing along {"xyz"[axis]}, so 1 was taken.");
            lengths[axis] = Units.IsDistance(lengths[axis]) ? lengths[axis] : 1;
        }

        return new(lengths[0], lengths[1], lengths[2], unit);
    }

    /// <summary>The geometry of an affine in RAS, or null if it is not finite or flattens the image.</summary>
    /// <param name="size">The size.</param>
    /// <param name="origin">The center of the first sample.</param>
    /// <param name="steps">
    /// From one sample to the next, along up to three axes. Those that the image lacks are made up.
    /// </param>
    /// <param name="stated">The unit, and distances that are kept where the steps have about these lengths.</param>
    /// <param name="keepsStated">Whether the file states those distances, so that they may be kept.</param>
    public static Geometry? FromSteps(
        ImageSize size,
        WorldVector origin,
        IReadOnlyList<WorldVector> steps,
        Spacing stated,
        bool keepsStated = true
    )
    {
        double[] lengths = [stated.X, stated.Y, stated.Z];
        int[] sides = [size.Width, size.Height, size.Depth];
        var axes = new WorldVector[3];
        for (int axis = 0; axis < 3; axis++)
        {
            var step = steps.ElementAtOrDefault(axis);
            if (step == default && sides[axis] == 1 && axis > 0)
            {
                var normal =
                    axis == 2
                        ? axes[0].Cross(axes[1])
                        : (Math.Abs(axes[0].Z) < 0.9 ? Plain.ZAxis : Plain.XAxis).Cross(axes[0]);
                axes[axis] = normal / normal.Length;
                continue;
            }

            double length = LengthOf(step);
            if (!Units.IsDistance(length))
                return null;
            if (!keepsStated || !(Math.Abs((length / lengths[axis]) - 1) <= 1e-5))
                lengths[axis] = length;
            axes[axis] = step / lengths[axis];
        }

        return double.IsFinite(origin.Length) && Math.Abs(Handedness(axes[0], axes[1], axes[2])) > 1e-6
            ? new(size, new(lengths[0], lengths[1], lengths[2], stated.Unit))
            {
                Placement = new(origin, axes[0], axes[1], axes[2]),
            }
            : null;
    }

    /// <summary>Tells the user if a file's affine and its spacing field are at odds.</summary>
    public static void NoteOverruled(InputFile file, Geometry geometry, Spacing stated, string field)
    {
        int count = geometry.Size.IsVolume ? 3 : 2;
        double[] taken = Distances(geometry.Spacing)[..count];
        double[] other = Distances(stated)[..count];
        if (taken.Zip(other).Any(pair => Math.Abs((pair.First / pair.Second) - 1) > 1e-3))
        {
            file.Note(
                $"The spacing of the file's affine ({Show(taken)}) was taken, although its {field} says {Show(other)}."
            );
        }

        static string Show(double[] distances) =>
            string.Join('x', distances.Select(distance => distance.ToString("G6", CultureInfo.InvariantCulture)));
    }

    /// <summary>The volume that three vectors span: negative if they are left-handed.</summary>
    public static double Handedness(WorldVector x, WorldVector y, WorldVector z) => x.Cross(y).Dot(z);

    public static double[] Distances(Spacing spacing) => [spacing.X, spacing.Y, spacing.Z];

    public static WorldVector[] Steps(Placement placement, Spacing spacing) =>
        [placement.XAxis * spacing.X, placement.YAxis * spacing.Y, placement.ZAxis * spacing.Z];

    /// <summary>Whether two axes in a world of two say all there is to say.</summary>
    public static bool IsFlat(Geometry geometry) =>
        !geometry.Size.IsVolume
        && geometry.Spacing.Z == 1
        && (
            geometry.Placement is not { } place
            || (place is { Origin.Z: 0, XAxis.Z: 0, YAxis.Z: 0 } && (place.ZAxis - Plain.ZAxis).Length < 1e-12)
        );

    /// <summary>The same geometry in another unit, or in none if its own cannot be converted.</summary>
    public static Geometry InUnit(Geometry geometry, string unit)
    {
        var spacing = geometry.Spacing;
        double[] distances = [.. Distances(spacing).Select(Convert)];
        if (!distances.All(Units.IsDistance))
            return geometry with { Spacing = new(spacing.X, spacing.Y, spacing.Z) };
        return new(geometry.Size, new(distances[0], distances[1], IsFlat(geometry) ? 1 : distances[2], unit))
        {
            Placement = geometry.Placement is { } place
                ? place with
                {
                    Origin = Vector([.. HeaderText.Components(place.Origin).Select(Convert)]),
                }
                : null,
        };

        double Convert(double value) => Units.Convert(value, Units.Normalize(spacing.Unit), unit);
    }

    /// <summary>What became of a unit in a format that cannot name it.</summary>
    public static IEnumerable<string> UnitCaveats(ImageFormat format, Spacing given, Spacing written) =>
        Units.Normalize(given.Unit) == written.Unit ? []
        : written.Unit is null ? [$"{format} cannot name the unit {given.Unit}, so the spacing is written without one."]
        : [$"Lengths in {given.Unit} are written in {written.Unit}, as readers of {format} expect."];

    /// <summary>An oblique step loses its last digits, so that equal distances stay equal.</summary>
    private static double LengthOf(WorldVector step) =>
        HeaderText.Components(step).Count(part => part != 0) > 1 ? Units.Tidy(step.Length) : step.Length;
}
