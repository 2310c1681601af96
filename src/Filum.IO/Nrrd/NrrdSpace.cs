using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nrrd;

/// <summary>The world of a NRRD file. One that is not anatomical counts as LPS, as it does in ITK.</summary>
/// <param name="Name">The name of its three axes in space, or null if it has only a number of axes.</param>
/// <param name="Dimension">The number of its axes, with time; 0 if the header has no world.</param>
internal sealed record NrrdSpace(string? Name, int Dimension)
{
    private const string Ras = "right-anterior-superior";
    private const string Las = "left-anterior-superior";

    public static NrrdSpace Lps { get; } = new("left-posterior-superior", 3);

    /// <summary>The frame in which the channels are measured, as the header states it.</summary>
    public string? MeasurementFrame { get; init; }

    public static NrrdSpace Of(NrrdHeader header)
    {
        var fields = header.Fields;
        if (fields["space"]?.ToLowerInvariant().Replace(' ', '-') is not { } stated)
        {
            return new(
                null,
                fields["space dimension"] is null ? 0 : (int)fields.Integers("space dimension", 1, 1, 8)[0]
            );
        }
        string plain = stated is "rast" or "last" or "lpst" ? stated[..3] : stated.Replace("-time", "");
        string name = plain switch
        {
            "ras" or Ras => Ras,
            "las" or Las => Las,
            "3d-right-handed" or "3d-left-handed" => "3D" + plain[2..],
            "scanner-xyz" => plain,
            _ => plain == "lps" || plain == Lps.Name ? Lps.Name! : throw fields.Invalid("space"),
        };
        return new(name, plain == stated ? 3 : 4);
    }

    /// <summary>RAS from this world, or the other way.</summary>
    public WorldVector Swap(WorldVector vector) =>
        Name switch
        {
            Ras => vector,
            Las => vector with { X = -vector.X },
            _ => Grids.SwapLps(vector),
        };

    public double[]?[]? Directions(NrrdHeader header) =>
        Dimension > 0 || header.Fields["space directions"] is null
            ? header.Vectors("space directions", header.Sizes.Length, Dimension)
            : throw InputFile.Damaged("its header has 'space directions', but neither 'space' nor 'space dimension'");

    public Geometry Read(InputFile file, NrrdHeader header, Axis[] axes, ImageSize size)
    {
        int[] spatial = [.. Enumerable.Range(0, axes.Length).Where(axis => axes[axis].Role == AxisRole.Space).Take(3)];
        double[]? origin = Dimension > 0 ? header.Vectors("space origin", 1, Dimension)?[0] : null;
        var geometry =
            Directions(header) is { } directions && spatial.Length > 0
                ? ReadDirections(file, header, size, origin, [.. spatial.Select(axis => directions[axis]!)])
                : ReadSpacings(file, header, size, origin, spatial);
        if (geometry.Placement is not { } placement)
            return geometry;
        var source = this with { MeasurementFrame = Dimension == 3 ? header.Fields["measurement frame"] : null };
        return geometry with { Placement = placement with { Source = source } };
    }

    private Geometry ReadDirections(
        InputFile file,
        NrrdHeader header,
        ImageSize size,
        double[]? origin,
        double[][] directions
    )
    {
        string?[] units = [.. header.UnitNames("space units", Dimension)?.Take(3) ?? [null]];
        double[] factors = [.. units.Select(unit => unit is null ? 1 : Units.Convert(1, unit, units[0]))];
        if (!factors.All(Units.IsDistance))
        {
            file.Note(
                "The file's spacing was ignored, because its axes have units that cannot be converted to each other."
            );
            return new(size);
        }

        WorldVector ToRas(double[] vector) =>
            Swap(Grids.Vector([.. vector.Select((part, axis) => axis < factors.Length ? part * factors[axis] : part)]));
        var geometry = Place(file, size, ToRas(origin ?? []), [.. directions.Select(ToRas)], units[0]);

        // Fiji states a mere spacing in this way.
        return Name is null && origin is null && geometry.Placement == Grids.Plain
            ? geometry with
            {
                Placement = null,
            }
            : geometry;
    }

    /// <summary>The older fields: a spacing for each axis, or its extent.</summary>
    private Geometry ReadSpacings(InputFile file, NrrdHeader header, ImageSize size, double[]? origin, int[] spatial)
    {
        int count = header.Sizes.Length;
        double[] Field(string name) =>
            header.Fields.Numbers(name, count) is { } numbers
                ? [.. spatial.Select(axis => numbers[axis])]
                : [.. spatial.Select(_ => double.NaN)];
        double[] distances = Field("spacings");
        double[] mins = Field("axis mins");
        double[] maxs = Field("axis maxs");
        string[]? centers = header.Fields.Words("centers", count);
        string?[] units = header.UnitNames("units", count) ?? new string?[count];
        string? unit = spatial.Length > 0 ? units[spatial[0]] : null;
        for (int i = 0; i < spatial.Length; i++)
        {
            bool isNode = "node".Equals(centers?[spatial[i]], StringComparison.OrdinalIgnoreCase);
            double factor = units[spatial[i]] is { } own ? Units.Convert(1, own, unit) : 1;
            if (double.IsNaN(factor))
                file.Note($"The unit of the file's {"xyz"[i]} axis cannot be converted to that of its x axis.");
            if (double.IsNaN(distances[i]))
                distances[i] = (maxs[i] - mins[i]) / (header.Sizes[spatial[i]] - (isNode ? 1 : 0));
            (distances[i], mins[i]) = (distances[i] * factor, (mins[i] + (isNode ? 0 : distances[i] / 2)) * factor);
        }

        var spacing = Grids.SpacingOf(file, size, distances, unit);
        origin ??= mins.Length > 0 && mins.All(double.IsFinite) ? mins : null;
        if (origin is null && !distances.Any(distance => distance < 0))
            return new(size, spacing);
        double Step(int axis) => Grids.Distances(spacing)[axis] * (distances.ElementAtOrDefault(axis) < 0 ? -1 : 1);
        return Place(
            file,
            size,
            Swap(Grids.Vector(origin ?? [])),
            [Swap(new(Step(0), 0, 0)), Swap(new(0, Step(1), 0)), Swap(new(0, 0, Step(2)))],
            spacing.Unit
        );
    }

    private Geometry Place(InputFile file, ImageSize size, WorldVector origin, WorldVector[] steps, string? unit)
    {
        if (Dimension == 2 && steps.Length == 2)
            steps = [.. steps, Grids.Plain.ZAxis];
        if (Grids.FromSteps(size, origin, steps, new(1, 1, 1, unit), keepsStated: false) is { } geometry)
            return geometry;
        file.Note("The file's directions and origin were ignored, because they are no usable affine.");
        return new(size, Grids.SpacingOf(file, size, [.. steps.Select(step => step.Length)], unit));
    }
}
