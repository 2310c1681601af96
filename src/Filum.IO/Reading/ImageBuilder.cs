using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>
/// Collects a file's samples, of any stored type, into channels of one of the four sample types. The memory is not
/// cleared, so a reader sets every sample; threads may set different ones at once.
/// </summary>
internal sealed class ImageBuilder
{
    private readonly InputFile file;
    private readonly IReadOnlyList<Image> channels;
    private readonly Scaling? scaling;
    private readonly SampleType working;
    private readonly Narrowing narrowing;

    /// <summary>Allocates the channels, if the limits allow it.</summary>
    public ImageBuilder(InputFile file, Geometry geometry, int channelCount, StoredType type, Scaling? scaling = null)
        : this(file, Allocate(file, geometry, channelCount, Working(type, scaling)), type, scaling) { }

    /// <summary>
    /// Fills the caller's channels: of the working type, or of a narrower one that is known to hold the values.
    /// </summary>
    public ImageBuilder(InputFile file, IReadOnlyList<Image> channels, StoredType type, Scaling? scaling)
    {
        this.file = file;
        this.channels = channels;
        Type = type;
        this.scaling = scaling;
        working = Working(type, scaling);
        narrowing = new(working);
    }

    public StoredType Type { get; }

    /// <summary>
    /// Whether the stored samples are the image's, so that <see cref="Bytes"/> may be filled with them.
    /// </summary>
    public bool IsDirect => Type.Exact is not null && scaling is null;

    /// <summary>The sample type that holds the values until all of them are known.</summary>
    public static SampleType Working(StoredType type, Scaling? scaling) =>
        scaling is null ? type.Working : SampleType.Float32;

    /// <summary>
    /// The memory of a run of samples, to be filled directly where the stored type is one of the four.
    /// </summary>
    public Span<byte> Bytes(int channel, int start, int count) => channels[channel].Bytes(start, count);

    /// <summary>
    /// Sets a run of samples from every <paramref name="stride"/>th of a source in this machine's byte order.
    /// </summary>
    public void Set(int channel, int start, int count, ReadOnlySpan<byte> source, int stride)
    {
        var target = Bytes(channel, start, count);
        if (IsDirect)
            SampleBytes.Copy(source, stride, target, 1, count, Type.Bytes);
        else if (channels[channel].SampleType == working)
            ToWorking(source, stride, target);
        else if (channels[channel].SampleType == SampleType.UInt8)
            ToNarrow<byte>(source, stride, target);
        else if (channels[channel].SampleType == SampleType.UInt16)
            ToNarrow<ushort>(source, stride, target);
        else
            ToNarrow<short>(source, stride, target);
    }

    /// <summary>
    /// The image. A stored type that is none of the four becomes the narrowest that holds every value exactly, or else
    /// float32 with a note.
    /// </summary>
    public MultichannelImage Build(bool isColor)
    {
        var image = new MultichannelImage(channels, isColor);
        if (IsDirect)
            return image;
        Survey(channels);
        var narrowest = Conclude();
        return narrowest == working ? image : image.Map(channel => channel.ConvertTo(narrowest));
    }

    /// <summary>Looks at the part of the channels that was set, after which they may be set anew.</summary>
    public void Survey(IEnumerable<Image> part) => narrowing.Add(part);

    /// <summary>The type for all that was surveyed, with its notes.</summary>
    public SampleType Conclude() => narrowing.Conclude(file, scaling is null ? $"{Type}" : "scaled");

    private static Image[] Allocate(InputFile file, Geometry geometry, int count, SampleType type)
    {
        file.CheckMemory(geometry.Size.Count * count * type.Bytes());
        return [.. Enumerable.Range(0, count).Select(_ => Image.Uninitialized(type, geometry))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ToNarrow<T>(ReadOnlySpan<byte> source, int stride, Span<byte> target)
        where T : unmanaged, INumber<T>
    {
        var to = MemoryMarshal.Cast<byte, T>(target);
        Span<float> floats = stackalloc float[Math.Min(to.Length, 1024)];
        var shorts = MemoryMarshal.Cast<float, short>(floats);
        bool isShort = working == SampleType.Int16;
        for (int done = 0, count; done < to.Length; done += count)
        {
            count = Math.Min(floats.Length, to.Length - done);
            ToWorking(
                source[(done * stride * Type.Bytes)..],
                stride,
                MemoryMarshal.AsBytes(floats)[..(count * working.Bytes())]
            );
            for (int i = 0; i < count; i++)
                to[done + i] = T.CreateTruncating(isShort ? shorts[i] : float.ConvertToIntegerNative<int>(floats[i]));
        }
    }

    private void ToWorking(ReadOnlySpan<byte> source, int stride, Span<byte> target)
    {
        switch (Type.Kind, Type.Bytes)
        {
            case (NumberKind.Unsigned, 1):
                Convert<byte, float>(source, stride, target);
                break;
            case (NumberKind.Unsigned, 2):
                Convert<ushort, float>(source, stride, target);
                break;
            case (NumberKind.Signed, 2):
                Convert<short, float>(source, stride, target);
                break;
            case (NumberKind.Float, 4):
                Convert<float, float>(source, stride, target);
                break;
            case (NumberKind.Signed, 1) when scaling is not null:
                Convert<sbyte, float>(source, stride, target);
                break;
            case (NumberKind.Signed, 1):
                Convert<sbyte, short>(source, stride, target);
                break;
            case (NumberKind.Signed, 4):
                Convert<int, float>(source, stride, target);
                break;
            case (NumberKind.Signed, 8):
                Convert<long, float>(source, stride, target);
                break;
            case (NumberKind.Unsigned, 4):
                Convert<uint, float>(source, stride, target);
                break;
            case (NumberKind.Unsigned, 8):
                Convert<ulong, float>(source, stride, target);
                break;
            case (NumberKind.Float, 2):
                Convert<Half, float>(source, stride, target);
                break;
            default:
                Convert<double, float>(source, stride, target);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Convert<TStored, T>(ReadOnlySpan<byte> source, int stride, Span<byte> target)
        where TStored : unmanaged, INumber<TStored>, IMinMaxValue<TStored>
        where T : unmanaged, INumber<T>
    {
        var from = MemoryMarshal.Cast<byte, TStored>(source);
        if (scaling is { } rule)
        {
            Scale(from, stride, MemoryMarshal.Cast<byte, float>(target), rule);
            return;
        }

        var to = MemoryMarshal.Cast<byte, T>(target);
        bool anyRounded = false;
        bool anyOverflowed = false;
        bool anyUnderflowed = false;
        for (int i = 0; i < to.Length; i++)
        {
            var value = from[i * stride];
            to[i] = T.CreateTruncating(value);

            // The greatest wide integer rounds up to a power of two, which saturates back to it.
            bool wasGreatest = Unsafe.SizeOf<TStored>() >= 4 && value == TStored.MaxValue;
            if (wasGreatest || (TStored.CreateSaturating(to[i]) != value && !TStored.IsNaN(value)))
            {
                anyRounded = true;
                anyOverflowed = anyOverflowed || T.IsInfinity(to[i]);
                anyUnderflowed = anyUnderflowed || T.IsZero(to[i]);
            }
        }

        narrowing.Record(anyRounded, anyOverflowed, anyUnderflowed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scale<TStored>(ReadOnlySpan<TStored> from, int stride, Span<float> to, Scaling rule)
        where TStored : unmanaged, INumber<TStored>
    {
        bool anyRounded = false;
        bool anyOverflowed = false;
        bool anyUnderflowed = false;
        for (int i = 0; i < to.Length; i++)
        {
            double value = (double.CreateTruncating(from[i * stride]) * rule.Slope) + rule.Intercept;
            to[i] = (float)value;
            if (to[i] != value && !double.IsNaN(value))
            {
                anyRounded = true;
                anyOverflowed = anyOverflowed || float.IsInfinity(to[i]);
                anyUnderflowed = anyUnderflowed || to[i] == 0;
            }
        }

        narrowing.Record(anyRounded, anyOverflowed, anyUnderflowed);
    }
}
