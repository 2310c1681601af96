using System.Text;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Nrrd;

/// <summary>Writes the header of raw samples whose channels are interleaved.</summary>
internal static class NrrdWriter
{
    /// <summary>The header, for samples that follow it or for a data file.</summary>
    public static byte[] HeaderOf(ImageLayout image, string? dataFile)
    {
        var geometry = InViewersUnit(image.Geometry);
        var spacing = geometry.Spacing;
        var space = geometry.Placement?.Source as NrrdSpace ?? NrrdSpace.Lps;
        int count = image.Channels;

        // A world that the input named has three axes, so a plane in it is one slice.
        int axes =
            Grids.IsFlat(geometry)
            && (geometry.Placement is null || space.Name is null || ReferenceEquals(space, NrrdSpace.Lps))
                ? 2
                : 3;
        string PerAxis(string channels, IEnumerable<string> spatial) =>
            string.Join(' ', count > 1 ? spatial.Take(axes).Prepend(channels) : spatial.Take(axes));
        string kind =
            image.IsColor ? "RGB-color"
            : image.Matrices is { } layout ? NrrdAxes.KindOf(layout)
            : "vector";
        string[]? units = spacing.Unit is { } unit ? [.. Enumerable.Repeat(Quoted(unit), axes)] : null;
        List<string> lines =
        [
            "NRRD0004",
            $"type: {(image.SampleType == SampleType.Float32 ? "float" : image.SampleType.Name())}",
            $"dimension: {axes + (count > 1 ? 1 : 0)}",
            $"sizes: {PerAxis($"{count}", [$"{image.Size.Width}", $"{image.Size.Height}", $"{image.Size.Depth}"])}",
            $"kinds: {PerAxis(kind, ["domain", "domain", "domain"])}",
        ];
        if (geometry.Placement is { } placement)
        {
            string Vector(WorldVector vector) =>
                $"({HeaderText.Join(",", HeaderText.Components(space.Swap(vector), axes))})";
            lines.Add(axes == 3 && space.Name is not null ? $"space: {space.Name}" : $"space dimension: {axes}");
            lines.Add($"space directions: {PerAxis("none", Grids.Steps(placement, spacing).Select(Vector))}");
            lines.Add($"space origin: {Vector(placement.Origin)}");
            if (units is not null)
                lines.Add($"space units: {string.Join(' ', units)}");
            if (count > 1 && axes == 3 && space.MeasurementFrame is { } frame)
                lines = ["NRRD0005", .. lines.Skip(1), $"measurement frame: {frame}"];
        }
        else if (spacing != Spacing.Pixels)
        {
            lines.Add(
                $"spacings: {PerAxis("nan", Grids.Distances(spacing).Select(distance => HeaderText.Join("", distance)))}"
            );
            if (units is not null)
                lines.Add($"units: {PerAxis("\"\"", units)}");
        }

        lines.AddRange([
            $"endian: {(BitConverter.IsLittleEndian ? "little" : "big")}",
            "encoding: raw",
            dataFile is null ? "" : $"data file: {DataFiles.Reference(dataFile)}",
        ]);
        return Encoding.UTF8.GetBytes(string.Join('\n', lines) + '\n');
    }

    /// <summary>The geometry in numbers that ITK, which reads no unit from NRRD, lays over the input.</summary>
    public static Geometry InViewersUnit(Geometry geometry) =>
        geometry.Source == Grids.ViewersConvertUnit && Units.IsKnown(geometry.Spacing.Unit)
            ? Grids.InUnit(geometry, "mm")
            : geometry;

    /// <summary>A quote can be escaped, but neither a backslash nor a line feed.</summary>
    private static string Quoted(string unit) =>
        $"\"{string.Concat(unit.Select(character => character == '\\' || char.IsControl(character) ? ' ' : character)).Replace("\"", "\\\"")}\"";
}
