using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Zarr;

/// <summary>One level of an OME-Zarr image: the meaning of its array's axes, their scale and where it lies.</summary>
/// <param name="group">The image's group; for a bare array, the array.</param>
/// <param name="image">Its entry under multiscales, which does not exist for a bare array.</param>
/// <param name="level">The entry of the level there.</param>
internal sealed class Multiscale(ZarrNode group, Json image, Json level)
{
    /// <summary>
    /// Filum's own attributes: whether the channels are colors, and the directions of the axes in RAS.
    /// </summary>
    public const string OwnKey = "filum";
    public const string ColorKey = "rgb";
    public const string DirectionsKey = "directions";

    private const string AllAxes = "tczyx";

    public StoredImage Open(InputFile file, ZarrNode node)
    {
        if (!node.Array.Exists)
            throw InputFile.Damaged("the path of its level leads to no array");
        var array = new ZarrArray(node);
        string axes = AxesOf(file, array);
        int Length(char axis) => ZarrImage.Along(array.Shape, axes, axis, 1);
        var size = file.CheckSize(Length('x'), Length('y'), Length('z'), Length('c'));
        return new ZarrImage(file, GeometryOf(file, size, axes), array, axes, file.ChooseFrame(Length('t')))
        {
            IsColor = Length('c') == 3 && group.Attributes[OwnKey][ColorKey].IsTrue,
        };
    }

    /// <summary>
    /// A letter for each axis. Those in space are x, y and z from the last on, unless they are named so.
    /// </summary>
    private string AxesOf(InputFile file, ZarrArray array)
    {
        int count = array.Shape.Length;
        (string Name, string? Type)[] stated = image["axes"].Exists
            ?
            [
                .. image["axes"]
                    .Items.Select(axis => ($"{axis["name"].Or(axis)}".ToLowerInvariant(), axis["type"].Text)),
            ]
            : [.. array.Names.Select(name => (name.ToLowerInvariant(), (string?)null))];
        if (stated.Length != count && image["axes"].Exists)
            throw InputFile.Damaged($"its attributes state {stated.Length} axes, and its array has {count}");
        if (
            stated.Length != count
            || (!image["axes"].Exists && !stated.All(axis => axis.Name is [var letter] && AllAxes.Contains(letter)))
        )
        {
            return Guess(file, array.Shape);
        }

        char[] letters = Array.ConvertAll(stated, axis => (axis.Type, axis.Name) switch
            {
                ("space" or null, "x" or "y" or "z") => axis.Name[0],
                ("space", _) => ' ',
                ("time", _) or (null, "t") => 't',
                _ => 'c',
            });
        for (int axis = count - 1; axis >= 0; axis--)
        {
            if (letters[axis] == ' ')
                letters[axis] = "xyz".Except(letters).FirstOrDefault('?');
            if (letters[axis] == '?' || letters.Count(letters[axis]) > 1)
                letters[axis] = array.Shape[axis] == 1 ? '?' : throw TooManyAxes(array.Shape);
        }
        return new(letters);
    }

    private static InvalidDataException TooManyAxes(int[] shape) =>
        new(
            $"An array of {string.Join('x', shape)} with more axes than x, y, z, channels and time is not supported. Split it into volumes."
        );

    /// <summary>Before version 0.3 there were always these five axes.</summary>
    private string Guess(InputFile file, int[] shape)
    {
        string axes = shape.Length <= AllAxes.Length ? AllAxes[^shape.Length..] : throw TooManyAxes(shape);
        if (shape.Length > 2 && !(image.Exists && axes == AllAxes))
        {
            file.Note(
                $"The array of shape ({string.Join(", ", shape)}) does not name its axes, so they were taken for {string.Join(", ", axes.ToCharArray())}."
            );
        }
        return axes;
    }

    private Geometry GeometryOf(InputFile file, ImageSize size, string axes)
    {
        var (scale, shift) = Transform(file, axes.Length);
        string?[] units =
        [
            .. image["axes"].Items.Select(axis => Units.Normalize(axis["unit"].Text)),
            .. new string?[axes.Length],
        ];
        (double, string?)? Distance(char axis) =>
            Math.Abs(ZarrImage.Along(scale, axes, axis, 0)) is var length && Units.IsDistance(length)
                ? (length, ZarrImage.Along(units, axes, axis, null))
                : null;
        if (Distance('x') is not { } x || Distance('y') is not { } y)
        {
            file.Note("Its scale is no usable spacing, so it is measured in pixels.");
            return new(size);
        }

        // An axis without a unit beside others with one was not calibrated.
        var z = Distance('z');
        if (z is (_, { } unitOfZ) && x.Item2 is null && y.Item2 is null)
        {
            file.Note($"Only its z has a unit, {unitOfZ}, which was taken for x and y too.");
            (x, y) = ((x.Item1, unitOfZ), (y.Item1, unitOfZ));
        }
        if (z is (double step, null) && x.Item2 is not null)
            z = step == 1 ? null : (step, x.Item2);
        var spacing = Units.ToSpacing(file, size.IsVolume, x, y, z);
        var offset = Grids.Vector([
            .. "xyz".Select(axis =>
                Units.Convert(
                    ZarrImage.Along(shift, axes, axis, 0),
                    ZarrImage.Along(units, axes, axis, null) ?? spacing.Unit,
                    spacing.Unit
                )
            ),
        ]);
        WorldVector[] own =
        [
            .. group
                .Attributes[OwnKey][DirectionsKey]
                .Items.Select(row => Grids.Vector([.. row.Items.Select(number => number.Number ?? 0)])),
        ];
        var placement =
            own is [var origin, var alongX, var alongY, var alongZ] ? new(origin, alongX, alongY, alongZ)
            : offset == default ? null
            : Grids.Plain;
        if (placement is null)
            return new(size, spacing);
        placement = placement.Moved(offset.X, offset.Y, offset.Z);
        var geometry = Grids.FromSteps(size, placement.Origin, Grids.Steps(placement, spacing), spacing);
        if (geometry is null)
            file.Note("Its translation and directions were ignored, because they are no usable affine.");
        return geometry ?? new(size, spacing);
    }

    /// <summary>The level's own transformations, and then those of all levels.</summary>
    private (double[] Scale, double[] Shift) Transform(InputFile file, int count)
    {
        double[] scale = [.. Enumerable.Repeat(1.0, count)];
        double[] shift = new double[count];
        foreach (var step in level["coordinateTransformations"].Items.Concat(image["coordinateTransformations"].Items))
        {
            string type = $"{step["type"]}";
            double[] numbers = [.. step[type].Items.Select(number => number.Number).OfType<double>()];
            if (type == "scale" && numbers.Length == count)
            {
                scale = [.. scale.Zip(numbers, (length, factor) => length * factor)];
                shift = [.. shift.Zip(numbers, (length, factor) => length * factor)];
            }
            else if (type == "translation" && numbers.Length == count)
            {
                shift = [.. shift.Zip(numbers, (length, more) => length + more)];
            }
            else if (type != "identity")
            {
                file.Note($"Its transformation {HeaderText.Quote(type)} could not be read, and was ignored.");
            }
        }
        if (scale.Any(length => length < 0))
            file.Note("The negative sign of its scale was dropped.");
        return (scale, shift);
    }
}
