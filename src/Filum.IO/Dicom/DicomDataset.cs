using System.Text;
using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>The attributes of a file, or of an item of a sequence. One that is absent is empty or null.</summary>
internal sealed class DicomDataset(ByteOrder order)
{
    private readonly Dictionary<DicomTag, object> values = [];

    public static DicomDataset Empty { get; } = new(default);

    public ByteOrder Order => order;

    public void Set(DicomTag tag, byte[] value) => values[tag] = value;

    public void Set(DicomTag tag, List<DicomDataset> items) => values[tag] = items;

    public bool Has(DicomTag tag) =>
        values.GetValueOrDefault(tag) is byte[] { Length: > 0 } or List<DicomDataset> { Count: > 0 };

    public byte[] Bytes(DicomTag tag) => values.GetValueOrDefault(tag) as byte[] ?? [];

    public IReadOnlyList<DicomDataset> Items(DicomTag tag) => values.GetValueOrDefault(tag) as List<DicomDataset> ?? [];

    /// <summary>The first item of a sequence.</summary>
    public DicomDataset Item(DicomTag tag) => Items(tag) is [var first, ..] ? first : Empty;

    public string Text(DicomTag tag) => Encoding.Latin1.GetString(Bytes(tag)).Trim(' ', '\0');

    /// <summary>The numbers of an attribute that spells them out, as DS and IS do.</summary>
    public double[] Numbers(DicomTag tag) =>
        Text(tag) is { Length: > 0 } text
            ? Array.ConvertAll(text.Split('\\'), word =>
                KeyValues.Parse(word) ?? throw InputFile.Damaged($"its {tag} is no number")
            )
            : [];

    public double? Number(DicomTag tag) => Numbers(tag) is [var first, ..] ? first : null;

    /// <summary>The numbers of 16 bits of an attribute that holds them in binary.</summary>
    public ushort[] Words(DicomTag tag) => [.. Bytes(tag).Chunk(2).Select(word => (ushort)order.Read(word))];

    /// <summary>A binary number of up to 32 bits.</summary>
    public int? Unsigned(DicomTag tag) =>
        Bytes(tag) is { Length: 2 or 4 } bytes ? int.CreateSaturating(order.Read(bytes)) : null;

    public double? Double(DicomTag tag) =>
        Bytes(tag) is { Length: 8 } bytes ? BitConverter.UInt64BitsToDouble(order.Read(bytes)) : null;
}
