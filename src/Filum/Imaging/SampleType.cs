using System.Diagnostics.CodeAnalysis;

namespace Filum.Imaging;

/// <summary>The four types that a sample can have.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members do name types.")]
public enum SampleType
{
    /// <summary><see cref="byte"/>.</summary>
    UInt8,

    /// <summary><see cref="ushort"/>.</summary>
    UInt16,

    /// <summary><see cref="short"/>.</summary>
    Int16,

    /// <summary><see cref="float"/>.</summary>
    Float32,
}

/// <summary>Facts about each <see cref="SampleType"/>.</summary>
public static class SampleTypes
{
    /// <summary>The sample type that stands for <typeparamref name="T"/>.</summary>
    /// <exception cref="NotSupportedException">It is none of the four.</exception>
    public static SampleType Of<T>() =>
        typeof(T) == typeof(byte) ? SampleType.UInt8
        : typeof(T) == typeof(ushort) ? SampleType.UInt16
        : typeof(T) == typeof(short) ? SampleType.Int16
        : typeof(T) == typeof(float) ? SampleType.Float32
        : throw new NotSupportedException($"Samples are byte, ushort, short or float, not {typeof(T).Name}.");

    /// <summary>
    /// The name that NumPy gives the type: <c>uint8</c>, <c>uint16</c>, <c>int16</c> or <c>float32</c>.
    /// </summary>
    public static string Name(this SampleType type) => type.ToString().ToLowerInvariant();

    /// <summary>The size of one sample.</summary>
    public static int Bytes(this SampleType type) =>
        type switch
        {
            SampleType.UInt8 => 1,
            SampleType.Float32 => 4,
            _ => 2,
        };

    /// <summary>The least and the greatest finite value of the type.</summary>
    public static ValueRange Limits(this SampleType type) =>
        type switch
        {
            SampleType.UInt8 => new(byte.MinValue, byte.MaxValue),
            SampleType.UInt16 => new(ushort.MinValue, ushort.MaxValue),
            SampleType.Int16 => new(short.MinValue, short.MaxValue),
            _ => new(float.MinValue, float.MaxValue),
        };
}
