using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Slices;

/// <summary>The spacing and the placement of a volume, from those of its slices.</summary>
internal static class SliceGeometry
{
    /// <summary>
    /// How far a direction may be from the first slice's, and an origin from its place on the grid, in steps. Headers
    /// round both.
    /// </summary>
    private const double DirectionTolerance = 1e-4;
    private const double OriginTolerance = 0.01;

    public static Geometry Of(InputFile file, ImageSize size, List<Geometry> slices)
    {
        var spacing = slices[0].Spacing;
        if (slices.TrueForAll(slice => slice.Placement is null))
            return Unplaced(null);
        if (!size.IsVolume)
            return slices[0];
        if (slices.Exists(slice => slice.Placement is null))
            return Dropped("only some of them state theirs");
        var places = slices.ConvertAll(slice => slice.Placement!);
        var first = places[0];
        if (slices.Exists(slice => !HaveOneSpacing(slice, slices[0])))
            return Dropped("their spacings differ");
        if (
            places.Exists(place =>
                (place.XAxis - first.XAxis).Length > DirectionTolerance
                || (place.YAxis - first.YAxis).Length > DirectionTolerance
            )
        )
        {
            return Dropped("they are not all turned the same way");
        }
        var step = (places[^1].Origin - first.Origin) / (places.Count - 1);
        if (
            places
                .Index()
                .Any(slice =>
                    (slice.Item.Origin - first.Origin - (step * slice.Index)).Length > OriginTolerance * step.Length
                )
        )
        {
            return Dropped("they are not evenly spaced in the order of their names");
        }
        return
            Grids.FromSteps(size, first.Origin, [first.XAxis * spacing.X, first.YAxis * spacing.Y, step], spacing)
                is { Placement: { } placement } geometry
            ? geometry with
            {
                Placement = placement with { Source = first.Source },
            }
            : Dropped("they all lie in one plane");

        Geometry Unplaced((double, string?)? z) =>
            new(
                size,
                spacing == Spacing.Pixels
                    ? spacing
                    : Units.ToSpacing(file, size.IsVolume, (spacing.X, spacing.Unit), (spacing.Y, spacing.Unit), z)
            );

        Geometry Dropped(string cause)
        {
            file.Note(
                $"The origins and orientation of the slices were dropped, because {cause}. The distance between columns was taken for that between slices."
            );
            return Unplaced((spacing.X, spacing.Unit));
        }
    }

    /// <summary>Whether two slices have the same spacing within their planes.</summary>
    public static bool HaveOneSpacing(Geometry a, Geometry b) =>
        (a.Spacing.X, a.Spacing.Y, a.Spacing.Unit) == (b.Spacing.X, b.Spacing.Y, b.Spacing.Unit);
}
