using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using static Filum.IO.Mrc.MrcHeader;

namespace Filum.IO.Mrc;

/// <summary>
/// MRC2014 (Cheng et al., 2015) and CCP4 maps, plain or gzipped. The samples keep their stored order.
/// </summary>
internal sealed class MrcFormat() : StoredFormat("MRC", ".mrc", ".map", ".mrcs", ".rec", ".mrc.gz", ".map.gz")
{
    /// <summary>The space groups from this one on mark a stack of volumes.</summary>
    private const int VolumeStack = 401;

    public override bool HoldsSpacing => true;

    public override bool HoldsPlacement => true;

    public override StoredImage Open(InputFile file)
    {
        var header = new MrcHeader(file);
        int[] sides = header.Integers(Sides);
        var (depth, frames) = SplitSections(file, header);
        Axis[] axes =
        [
            new(AxisRole.Space, sides[0]),
            new(AxisRole.Space, sides[1]),
            new(AxisRole.Space, depth),
            new(AxisRole.Frame, frames),
        ];
        var array = new StoredArray(file, header.IsColor ? [new(AxisRole.Color, 3), .. axes] : axes, header.Type);
        long offset = Bytes + (long)(uint)header.Integer(ExtendedBytes);
        return array.Open(GeometryOf(file, header, array.Size), header.Order, DataFiles.Attached, (data, length) =>
            header.IsGzip
                ? new CompressedPayload(data, 0, Codec.Gzip, offset, length)
                : new RawPayload(data, 0, offset, length)
        );
    }

    internal override bool Recognizes(ReadOnlySpan<byte> start) => IsSigned(start);

    /// <summary>Older files have no signature, and a gzipped one shows none.</summary>
    internal override bool Presumes(InputFile file) => Named(file.Name) == this;

    /// <summary>The sections are slices, the images of a series, or the slices of several volumes.</summary>
    private static (int Depth, int Frames) SplitSections(InputFile file, MrcHeader header)
    {
        int sections = header.Integer(Sides + 2);
        int perCell = header.Integer(CellSamples + 2);
        int group = header.Integer(SpaceGroup);
        if (group >= VolumeStack && perCell > 0 && sections % perCell == 0)
            return (perCell, sections / perCell);
        if (group != 0 || sections <= 1)
            return (sections, 1);

        // IMOD and others write tomograms without a space group.
        if (perCell != sections || file.Name.EndsWith(".mrcs", StringComparison.OrdinalIgnoreCase))
            return (1, sections);
        file.Note(
            "Its space group of 0 marks a stack of images, but its cell is as deep as the stack, so they were read as slices."
        );
        return (sections, 1);
    }

    private static Geometry GeometryOf(InputFile file, MrcHeader header, ImageSize size)
    {
        // For the columns, rows and sections: which edge of the cell they run along.
        int[] edges = [.. header.Integers(AxisOrder).Select(axis => axis - 1)];
        if (!edges.Order().SequenceEqual([0, 1, 2]))
        {
            if (edges.Any(edge => edge != -1))
                file.Note("The order of its axes is impossible, so x, y and z was taken.");
            edges = [0, 1, 2];
        }
        double[] distances =
        [
            .. header
                .Reals(CellLengths)
                .Zip(header.Integers(CellSamples), (length, count) => Units.OfFloat((float)(length / count))),
        ];
        var spacing = Grids.SpacingOf(file, size, [.. edges.Select(edge => distances[edge])], "angstrom");
        var directions = DirectionsOf(header.Reals(CellAngles));
        WorldVector[] steps =
        [
            .. edges.Zip(Grids.Distances(spacing), (edge, distance) => Grids.SwapLps(directions[edge]) * distance),
        ];
        var origin = Grids.SwapLps(Grids.Vector(header.Reals(Origin)));
        if (origin == default)
        {
            origin = steps
                .Zip(header.Integers(Starts), (step, start) => step * start)
                .Aggregate((sum, part) => sum + part);
        }
        if (Grids.FromSteps(size, origin, steps, spacing) is { } placed)
            return placed.Placement == Grids.Plain ? new(size, spacing) : placed;
        file.Note("The angles of its cell and its origin were ignored, because they are no usable affine.");
        return new(size, spacing);
    }

    /// <summary>The edges of a cell, the first along x and the second in the plane of x and y.</summary>
    private static WorldVector[] DirectionsOf(double[] degrees)
    {
        double[] cosines = [.. degrees.Select(angle => angle == 0 ? 0 : double.CosPi(angle / 180))];
        double sineOfGamma = Math.Sqrt(1 - (cosines[2] * cosines[2]));
        double y = (cosines[0] - (cosines[1] * cosines[2])) / sineOfGamma;
        return
        [
            new(1, 0, 0),
            new(cosines[2], sineOfGamma, 0),
            new(cosines[1], y, Math.Sqrt(1 - (cosines[1] * cosines[1]) - (y * y))),
        ];
    }
}
