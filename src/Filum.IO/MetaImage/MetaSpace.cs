using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.MetaImage;

/// <summary>The geometry in a MetaImage header, whose world is LPS.</summary>
internal static class MetaSpace
{
    /// <summary>Marks a placement that came from such a header.</summary>
    private static readonly object Source = new();

    public static Geometry Read(InputFile file, MetaHeader header, ImageSize size)
    {
        var fields = header.Fields;
        int count = header.Sizes.Length;
        string field = fields["ElementSpacing"] is null ? "ElementSize" : "ElementSpacing";
        double[] distances = fields.Numbers(field, count) ?? [];
        double[]? origin = fields.Numbers("Offset", count);
        double[]? matrix = fields.Numbers("TransformMatrix", count * count);
        var spacing = Grids.SpacingOf(
            file,
            size,
            distances,
            fields["DistanceUnits"] is "?" ? null : Units.Normalize(fields["DistanceUnits"])
        );
        if (
            matrix is null
            && fields["AnatomicalOrientation"] is { } letters
            && letters != "RAI"
            && !letters.Contains('?')
        )
        {
            file.Note(
                $"The file's AnatomicalOrientation {HeaderText.Quote(letters)} was ignored, as it is by ITK: only a TransformMatrix turns an image."
            );
        }
        if (origin is null && matrix is null && !distances.Take(3).Any(distance => distance < 0))
            return new(size, spacing);

        // Each row of the matrix is the direction of one axis.
        WorldVector Step(int axis)
        {
            var direction =
                matrix is not null && axis < count
                    ? Grids.Vector(matrix[(axis * count)..((axis + 1) * count)])
                    : Grids.Vector([.. new double[axis], 1]);
            return Grids.SwapLps(direction)
                * Grids.Distances(spacing)[axis]
                * (distances.ElementAtOrDefault(axis) < 0 ? -1 : 1);
        }

        if (
            Grids.FromSteps(size, Grids.SwapLps(Grids.Vector(origin ?? [])), [Step(0), Step(1), Step(2)], spacing)
            is not { Placement: { } placement } geometry
        )
        {
            file.Note("The file's TransformMatrix and Offset were ignored, because they are no usable affine.");
            return new(size, spacing);
        }

        Grids.NoteOverruled(file, geometry, spacing, field);
        return geometry with { Placement = placement with { Source = Source } };
    }

    /// <summary>
    /// The geometry in millimeters, because ITK reads no unit. One that came from such a file keeps its numbers.
    /// </summary>
    public static Geometry InKnownUnit(Geometry geometry) =>
        Grids.InUnit(
            geometry,
            geometry.Placement?.Source == Source && geometry.Spacing.Unit is "um" or "cm" ? geometry.Spacing.Unit : "mm"
        );

    /// <summary>The lines of a geometry whose unit is known.</summary>
    public static IEnumerable<string> Lines(Geometry geometry, int count)
    {
        if (geometry.Placement is { } placement)
        {
            WorldVector[] axes =
            [
                .. new[] { placement.XAxis, placement.YAxis, placement.ZAxis }.Take(count).Select(Grids.SwapLps),
            ];
            yield return $"TransformMatrix = {HeaderText.Join(" ", axes.SelectMany(axis => HeaderText.Components(axis, count)))}";
            yield return $"Offset = {HeaderText.Join(" ", HeaderText.Components(Grids.SwapLps(placement.Origin), count))}";
            if (count == 3)
                yield return $"AnatomicalOrientation = {string.Concat(axes.Select(SideOfStart))}";
        }

        yield return $"ElementSpacing = {HeaderText.Join(" ", Grids.Distances(geometry.Spacing).Take(count))}";
        if (geometry.Spacing.Unit is { } unit)
            yield return $"DistanceUnits = {unit}";
    }

    /// <summary>The side of the body that an axis comes from.</summary>
    private static char SideOfStart(WorldVector axis)
    {
        var (index, part) = HeaderText.Components(axis).Index().MaxBy(component => Math.Abs(component.Item));
        return (part > 0 ? "RAI" : "LPS")[index];
    }
}
