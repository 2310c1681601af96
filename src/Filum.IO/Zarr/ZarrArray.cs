using System.Globalization;
using Filum.IO.Reading;
using Filum.IO.Scans;

namespace Filum.IO.Zarr;

/// <summary>The description of an array of Zarr 2 or 3. Its axes go from the slowest to the fastest.</summary>
internal sealed class ZarrArray
{
    private const int MostAxes = 8;

    private readonly string folder;
    private readonly string separator;
    private readonly bool hasPrefix;

    public ZarrArray(ZarrNode node)
    {
        var stated = node.Array;
        folder = node.Folder;
        Shape = SidesOf(stated["shape"], null);
        bool isVersion2 = stated["zarr_format"].Number == 2;
        FileSides = SidesOf(
            isVersion2 ? stated["chunks"] : stated["chunk_grid"]["configuration"]["chunk_shape"],
            Shape.Length
        );
        var keys = stated["chunk_key_encoding"];
        hasPrefix = !isVersion2 && keys["name"].Text != "v2";
        separator = stated["dimension_separator"].Or(keys["configuration"]["separator"]).Text
            ?? (hasPrefix ? "/" : ".");
        if (separator is not ("." or "/"))
            throw InputFile.Damaged("the names of its chunks have no valid separator");
        if (stated["storage_transformers"].Items.Any())
            throw Unsupported("storage transformers");
        Type = TypeOf(stated[isVersion2 ? "dtype" : "data_type"].Text ?? "");
        Names =
        [
            .. stated["dimension_names"].Or(node.Attributes["_ARRAY_DIMENSIONS"]).Items.Select(name => name.Text ?? ""),
        ];
        Fill = FillOf(stated["fill_value"]);
        Sides = FileSides;
        if (isVersion2)
        {
            Codecs = ChunkCodecs.OfVersion2(stated, Shape.Length);
        }
        else if (stated["codecs"].Items.ToList() is [var only] && only["name"].Text == ShardIndex.CodecName)
        {
            var sharding = only["configuration"];
            Sides = SidesOf(sharding["chunk_shape"], Shape.Length);
            Codecs = ChunkCodecs.OfVersion3(sharding["codecs"], Shape.Length);
            Shards = new(sharding, FileSides, Sides);
        }
        else
        {
            Codecs = ChunkCodecs.OfVersion3(stated["codecs"], Shape.Length);
        }
        if (Sides.Aggregate((double)Type.Bytes, (product, side) => product * side) > Array.MaxLength)
            throw Unsupported("chunks of more than 2 GiB");
    }

    public int[] Shape { get; }

    /// <summary>Those of a chunk, which is decoded by itself.</summary>
    public int[] Sides { get; }

    /// <summary>Those of what one file holds: a chunk, or a shard of them.</summary>
    public int[] FileSides { get; }

    public ShardIndex? Shards { get; }

    public ChunkCodecs Codecs { get; }

    public StoredType Type { get; }

    /// <summary>The sample, in this machine's byte order, of the chunks that have no file.</summary>
    public byte[] Fill { get; }

    /// <summary>The names of the axes, if it states them itself.</summary>
    public string[] Names { get; }

    public int ChunkBytes => Sides.Aggregate(Type.Bytes, (product, side) => product * side);

    public static InvalidDataException Unsupported(string variant) =>
        new(
            $"Filum does not read a Zarr with {variant}. Write it again with Blosc, zstd or gzip, for example with Python's zarr."
        );

    /// <summary>The name, within the array's folder, of the file at a place in the grid of files.</summary>
    public string KeyOf(IEnumerable<int> place) => (hasPrefix ? $"c{separator}" : "") + string.Join(separator, place);

    public InputFile? Open(string key) => ZarrNode.Open(Path.Join(folder, key));

    /// <summary>Whether there may be a file of a name. Without the right to look, there may.</summary>
    public bool Has(string key) => new FileInfo(Path.Join(folder, key)).Exists || !IsAbsent(key);

    private bool IsAbsent(string key)
    {
        using var file = Open(key);
        return file is null;
    }

    private static int[] SidesOf(Json stated, int? count)
    {
        int[] sides =
        [
            .. stated.Items.Select(side =>
                side.Number is >= 1 and <= int.MaxValue and double value && double.IsInteger(value) ? (int)value : 0
            ),
        ];
        return sides.Length is > 0 and <= MostAxes && sides.Length == (count ?? sides.Length) && !sides.Contains(0)
            ? sides
            : throw InputFile.Damaged("its array has no valid shape, or no regular grid of chunks");
    }

    private static StoredType TypeOf(string name) =>
        name.TrimStart('<', '>', '|') switch
        {
            "u1" or "uint8" or "b1" or "bool" => new(NumberKind.Unsigned, 1),
            "u2" or "uint16" => new(NumberKind.Unsigned, 2),
            "u4" or "uint32" => new(NumberKind.Unsigned, 4),
            "u8" or "uint64" => new(NumberKind.Unsigned, 8),
            "i1" or "int8" => new(NumberKind.Signed, 1),
            "i2" or "int16" => new(NumberKind.Signed, 2),
            "i4" or "int32" => new(NumberKind.Signed, 4),
            "i8" or "int64" => new(NumberKind.Signed, 8),
            "f2" or "float16" => new(NumberKind.Float, 2),
            "f4" or "float32" => new(NumberKind.Float, 4),
            "f8" or "float64" => new(NumberKind.Float, 8),
            _ => throw new InvalidDataException(
                $"Filum does not read a Zarr of the type {HeaderText.Quote(name)}. Write it with integers or floats."
            ),
        };

    private byte[] FillOf(Json stated)
    {
        string text = stated.Exists ? stated.ToString() : "0";
        double value = stated.Number ?? HeaderText.NonFinite(text) ?? (stated.IsTrue ? 1 : 0);
        ulong bits =
            text is ['0', 'x', .. var digits]
            && ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong spelled)
                ? spelled
            : Type.Kind != NumberKind.Float ? (ulong)Int128.CreateSaturating(value)
            : Type.Bytes == 2 ? BitConverter.HalfToUInt16Bits((Half)value)
            : Type.Bytes == 4 ? BitConverter.SingleToUInt32Bits((float)value)
            : BitConverter.DoubleToUInt64Bits(value);
        return BitConverter.IsLittleEndian
            ? BitConverter.GetBytes(bits)[..Type.Bytes]
            : BitConverter.GetBytes(bits)[^Type.Bytes..];
    }
}
