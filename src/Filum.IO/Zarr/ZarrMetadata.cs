using System.Text.Json;
using System.Text.Json.Nodes;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Zarr;

/// <summary>
/// Writes the JSON of an OME-Zarr 0.4 or 0.5: its axes are t if it has frames, c if it has channels, z if it is a
/// volume, y and x.
/// </summary>
internal sealed class ZarrMetadata(List<ZarrLevel> levels, WriteOptions options)
{
    private readonly ImageLayout image = levels[0].Layout;

    private bool IsVersion3 => options.ZarrVersion == OmeZarrVersion.V05;

    public static IEnumerable<string> Caveats(Geometry geometry)
    {
        if (Units.Normalize(geometry.Spacing.Unit) is { } unit && UnitName(unit) is null)
            yield return $"OME-Zarr cannot name the unit {geometry.Spacing.Unit}, so the spacing is written without one.";
        if (geometry.Placement is { } placement && (placement with { Origin = default }) != Grids.Plain)
            yield return "OME-Zarr has no place for the scan's orientation, so only Filum finds it there, and a viewer will not lay this file over the scan. Write .nii.gz, .nrrd or .mha for that.";
    }

    /// <summary>
    /// A value for time, one for the channels and some for x, y and z, in the order of an image's axes.
    /// </summary>
    public static IEnumerable<T> PerAxis<T>(ImageLayout image, T time, T channels, IEnumerable<T> spatial) =>
        spatial
            .Take(image.Size.IsVolume ? 3 : 2)
            .Concat(image.Channels > 1 ? [channels] : [])
            .Concat(image.Frames > 1 ? [time] : [])
            .Reverse();

    public void Write(string folder)
    {
        if (options.ZarrShards && !IsVersion3)
            throw new InvalidDataException("OME-Zarr 0.4 has no shards. Write version 0.5.");
        if (IsVersion3)
        {
            Save(
                folder,
                ZarrNode.Version3,
                new()
                {
                    ["zarr_format"] = 3,
                    ["node_type"] = "group",
                    ["attributes"] = Attributes(),
                }
            );
        }
        else
        {
            Save(folder, ZarrNode.Version2Group, new() { ["zarr_format"] = 2 });
            Save(folder, ZarrNode.Version2Attributes, Attributes());
        }
        foreach (var (index, level) in levels.Index())
        {
            Save(
                Path.Join(folder, $"{index}"),
                IsVersion3 ? ZarrNode.Version3 : ZarrNode.Version2Array,
                IsVersion3 ? ArrayOfVersion3(level) : ArrayOfVersion2(level)
            );
        }
    }

    private static string? UnitName(string? unit) =>
        unit switch
        {
            "pm" => "picometer",
            "nm" => "nanometer",
            "um" => "micrometer",
            "mm" => "millimeter",
            "cm" => "centimeter",
            "m" => "meter",
            "angstrom" or "inch" => unit,
            _ => null,
        };

    private static void Save(string folder, string name, JsonObject content)
    {
        using var file = File.Create(Path.Join(Directory.CreateDirectory(folder).FullName, name));
        using var json = new Utf8JsonWriter(
            file,
            new()
            {
                Indented = true,
                NewLine = "\n",
                Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        );
        content.WriteTo(json);
    }

    private static JsonArray List(params IEnumerable<JsonNode?> items) => new([.. items]);

    private static JsonArray Numbers(IEnumerable<double> values) =>
        List(values.Select(value => (JsonNode)(value + 0.0)));

    private static JsonObject Codec(string name, JsonObject settings) =>
        new() { ["name"] = name, ["configuration"] = settings };

    private static JsonObject Bytes(bool isLittleEndian) =>
        Codec("bytes", new() { ["endian"] = isLittleEndian ? "little" : "big" });

    private JsonArray Shape(ZarrLevel level) => Sides(level.Sides(), image.Frames, image.Channels);

    private JsonArray Sides(IEnumerable<int> spatial, int frames = 1, int channels = 1) =>
        List(PerAxis(image, frames, channels, spatial).Select(side => (JsonNode)side));

    private JsonObject Attributes()
    {
        // A translation is an origin in LPS, as ITK takes it. Any other placement is Filum's own attribute.
        var placement = image.Geometry.Placement;
        bool isTranslation =
            placement is { } place
            && (place with { Origin = default }) == Grids.Plain
            && place.Origin != default
            && (image.Size.IsVolume || place.Origin.Z == 0);
        double[] origin = HeaderText.Components(isTranslation ? Grids.SwapLps(placement!.Origin) : default);
        JsonObject multiscale = new()
        {
            ["axes"] = List(PerAxis(image, 't', 'c', "xyz").Select(Axis)),
            ["datasets"] = List(levels.Select((level, index) => Dataset(level, index, origin))),
        };
        JsonObject ome = new() { ["multiscales"] = List(multiscale) };
        (IsVersion3 ? ome : multiscale).Insert(0, "version", IsVersion3 ? "0.5" : "0.4");
        var attributes = IsVersion3 ? new() { ["ome"] = ome } : ome;
        JsonObject own = [];
        if (image.IsColor)
            own[Multiscale.ColorKey] = true;
        if (placement is var (corner, x, y, z) && !isTranslation)
        {
            own[Multiscale.DirectionsKey] = List(
                new[] { corner, x, y, z }.Select(vector => Numbers(HeaderText.Components(vector)))
            );
        }
        if (own.Count > 0)
            attributes[Multiscale.OwnKey] = own;
        return attributes;
    }

    private JsonObject Axis(char name)
    {
        JsonObject axis = new()
        {
            ["name"] = $"{name}",
            ["type"] = name switch
            {
                't' => "time",
                'c' => "channel",
                _ => "space",
            },
        };
        if (name is not ('t' or 'c') && UnitName(Units.Normalize(image.Geometry.Spacing.Unit)) is { } unit)
            axis["unit"] = unit;
        return axis;
    }

    /// <summary>A coarse sample lies in the middle of those that it covers.</summary>
    private JsonObject Dataset(ZarrLevel level, int index, double[] origin)
    {
        double[] shift =
        [
            .. Grids
                .Distances(image.Geometry.Spacing)
                .Select((distance, axis) => origin[axis] + (distance * (level.Factors[axis] - 1) / 2)),
        ];
        return new()
        {
            ["path"] = $"{index}",
            ["coordinateTransformations"] = List(
                new JsonObject
                {
                    ["type"] = "scale",
                    ["scale"] = Numbers(PerAxis(image, 1, 1, Grids.Distances(level.Layout.Geometry.Spacing))),
                },
                new JsonObject { ["type"] = "translation", ["translation"] = Numbers(PerAxis(image, 0, 0, shift)) }
            ),
        };
    }

    private JsonObject ArrayOfVersion2(ZarrLevel level)
    {
        var type = StoredType.Of(image.SampleType);
        char order =
            type.Bytes == 1 ? '|'
            : BitConverter.IsLittleEndian ? '<'
            : '>';
        return new()
        {
            ["zarr_format"] = 2,
            ["shape"] = Shape(level),
            ["chunks"] = Sides(level.Chunk),
            ["dtype"] = $"{order}{$"{type}"[0]}{type.Bytes}",
            ["fill_value"] = 0,
            ["order"] = "C",
            ["filters"] = null,
            ["dimension_separator"] = "/",
            ["compressor"] = options.ZarrCodec switch
            {
                ZarrCodec.Blosc => new()
                {
                    ["id"] = "blosc",
                    ["cname"] = "zstd",
                    ["clevel"] = Compressions.ZstdLevel,
                    ["shuffle"] = 1,
                    ["blocksize"] = 0,
                },
                ZarrCodec.Gzip => new() { ["id"] = "gzip", ["level"] = Compressions.GzipLevel },
                _ => new JsonObject { ["id"] = "zstd", ["level"] = Compressions.ZstdLevel },
            },
        };
    }

    private JsonObject ArrayOfVersion3(ZarrLevel level)
    {
        var codecs = List(
            Bytes(BitConverter.IsLittleEndian),
            options.ZarrCodec switch
            {
                ZarrCodec.Blosc => Codec(
                    "blosc",
                    new()
                    {
                        ["cname"] = "zstd",
                        ["clevel"] = Compressions.ZstdLevel,
                        ["shuffle"] = "shuffle",
                        ["typesize"] = image.SampleType.Bytes(),
                        ["blocksize"] = 0,
                    }
                ),
                ZarrCodec.Gzip => Codec("gzip", new() { ["level"] = Compressions.GzipLevel }),
                _ => Codec("zstd", new() { ["level"] = Compressions.ZstdLevel, ["checksum"] = true }),
            }
        );
        if (options.ZarrShards)
        {
            codecs = List(
                Codec(
                    ShardIndex.CodecName,
                    new()
                    {
                        ["chunk_shape"] = Sides(level.Chunk),
                        ["codecs"] = codecs,
                        ["index_codecs"] = List(Bytes(isLittleEndian: true), new JsonObject { ["name"] = "crc32c" }),
                        ["index_location"] = "end",
                    }
                )
            );
        }
        return new()
        {
            ["zarr_format"] = 3,
            ["node_type"] = "array",
            ["shape"] = Shape(level),
            ["data_type"] = image.SampleType.Name(),
            ["chunk_grid"] = Codec(
                "regular",
                new()
                {
                    ["chunk_shape"] = Sides(
                        level.Chunk.Zip(level.ChunksInFile(options), (side, count) => side * count)
                    ),
                }
            ),
            ["chunk_key_encoding"] = Codec("default", new() { ["separator"] = "/" }),
            ["fill_value"] = 0,
            ["codecs"] = codecs,
            ["dimension_names"] = List(PerAxis(image, "t", "c", ["x", "y", "z"]).Select(name => (JsonNode)name)),
        };
    }
}
