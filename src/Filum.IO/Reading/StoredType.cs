using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>The type of the samples in a file: 1, 2, 4 or 8 bytes of some kind of number.</summary>
internal readonly record struct StoredType(NumberKind Kind, int Bytes)
{
    /// <summary>The sample type that this is, if it is one of the four.</summary>
    public SampleType? Exact =>
        (Kind, Bytes) switch
        {
            (NumberKind.Unsigned, 1) => SampleType.UInt8,
            (NumberKind.Unsigned, 2) => SampleType.UInt16,
            (NumberKind.Signed, 2) => SampleType.Int16,
            (NumberKind.Float, 4) => SampleType.Float32,
            _ => null,
        };

    /// <summary>The sample type that holds the values until all of them are known.</summary>
    public SampleType Working => Exact ?? (Bytes == 1 ? SampleType.Int16 : SampleType.Float32);

    public static StoredType Of(SampleType type) =>
        new(
            type switch
            {
                SampleType.Float32 => NumberKind.Float,
                SampleType.Int16 => NumberKind.Signed,
                _ => NumberKind.Unsigned,
            },
            type.Bytes()
        );

    public override string ToString() =>
        $"{Kind switch { NumberKind.Unsigned => "uint", NumberKind.Signed => "int", _ => "float" }}{8 * Bytes}";
}

internal enum NumberKind
{
    Unsigned,
    Signed,
    Float,
}
