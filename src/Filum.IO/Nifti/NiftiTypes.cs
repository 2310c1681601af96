using Filum.IO.Reading;

namespace Filum.IO.Nifti;

/// <summary>The codes of NIfTI's sample types and intents.</summary>
internal static class NiftiTypes
{
    public const int Rgb = 128;
    public const int Rgba = 2304;
    public const int MatrixIntent = 1004;
    public const int SymmetricMatrixIntent = 1005;
    public const int VectorIntent = 1007;
    public const int RgbIntent = 2003;
    public const int RgbaIntent = 2004;

    private static readonly Dictionary<long, StoredType> Numbers = new()
    {
        [2] = new(NumberKind.Unsigned, 1),
        [4] = new(NumberKind.Signed, 2),
        [8] = new(NumberKind.Signed, 4),
        [16] = new(NumberKind.Float, 4),
        [64] = new(NumberKind.Float, 8),
        [256] = new(NumberKind.Signed, 1),
        [512] = new(NumberKind.Unsigned, 2),
        [768] = new(NumberKind.Unsigned, 4),
        [1024] = new(NumberKind.Signed, 8),
        [1280] = new(NumberKind.Unsigned, 8),
    };

    public static long CodeOf(StoredType type) => Numbers.First(pair => pair.Value == type).Key;

    public static StoredType Of(long code) =>
        code switch
        {
            Rgb or Rgba => new(NumberKind.Unsigned, 1),
            1 => throw Unsupported("1-bit samples", "Save them as uint8."),
            32 or 1792 or 2048 => throw Unsupported("complex samples", "Save their magnitude."),
            1536 => throw Unsupported("128-bit floats", "Save them as float32."),
            _ => Numbers.TryGetValue(code, out var type)
                ? type
                : throw InputFile.Damaged($"its sample type {code} is unknown"),
        };

    private static InvalidDataException Unsupported(string what, string wayOut) =>
        new($"NIfTI with {what} is not supported. {wayOut}");
}
