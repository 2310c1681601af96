using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.IO.Reading;

/// <summary>
/// What the values of converted samples show, over one slab or many: the type that holds them, and what was lost.
/// </summary>
/// <param name="working">The type that they were converted to.</param>
internal sealed class Narrowing(SampleType working)
{
    private volatile bool rounded;
    private volatile bool overflowed;
    private volatile bool underflowed;
    private bool hasFractions;
    private ValueRange range;

    /// <summary>Any thread may tell what a conversion lost.</summary>
    public void Record(bool anyRounded, bool anyOverflowed, bool anyUnderflowed)
    {
        if (anyRounded)
            rounded = true;
        if (anyOverflowed)
            overflowed = true;
        if (anyUnderflowed)
            underflowed = true;
    }

    /// <summary>Looks at converted samples.</summary>
    public void Add(IEnumerable<Image> channels)
    {
        // The range starts at 0, which every type holds.
        foreach (var channel in channels.TakeWhile(_ => !rounded && !hasFractions))
        {
            hasFractions = channel is Image<float> floats && !AreIntegers(floats.Samples);
            range = hasFractions ? range : range.Union(channel.Range());
        }
    }

    /// <summary>
    /// The narrowest type that holds every value exactly, or else float32 with a note on <paramref name="what"/>
    /// samples.
    /// </summary>
    public SampleType Conclude(InputFile file, string what)
    {
        if (overflowed)
            file.Note($"Some {what} samples are beyond the range of float32, and became infinite.");
        if (underflowed)
        {
            file.Note(
                $"Some {what} samples are too close to 0 for float32, and became 0. Scale them up before saving to keep them."
            );
        }
        if (rounded)
            file.Note($"The {what} samples were rounded to float32, which keeps about 7 digits.");
        return rounded || hasFractions
            ? working
            : Array.Find([SampleType.UInt8, SampleType.UInt16, SampleType.Int16, SampleType.Float32], type =>
                type.Limits().Union(range) == type.Limits()
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreIntegers(ReadOnlySpan<float> samples)
    {
        foreach (float sample in samples)
        {
            if (!float.IsInteger(sample))
                return false;
        }

        return true;
    }
}
