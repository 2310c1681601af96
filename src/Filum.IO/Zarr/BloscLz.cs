namespace Filum.IO.Zarr;

/// <summary>Blosc's own compression, a FastLZ: runs of literal bytes, and copies of earlier ones.</summary>
internal static class BloscLz
{
    /// <summary>The low bits of a code: the length of a run less 1, or the high byte of a copy's distance.</summary>
    private const int LowBits = 31;

    /// <summary>The high bits, a copy's length less 2, where further bytes add to that.</summary>
    private const int LongCopy = 7;

    /// <summary>The distance that says that two further bytes add to it.</summary>
    private const int FarCopy = 8191;

    /// <summary>Gives the bytes written, or -1 if the data is corrupt.</summary>
    public static int Decode(ReadOnlySpan<byte> source, Span<byte> target)
    {
        int written = 0;
        for (int at = 0; at < source.Length; )
        {
            int code = at == 0 ? source[at++] & LowBits : source[at++];
            if (code <= LowBits)
            {
                if (code >= source.Length - at || !source.Slice(at, code + 1).TryCopyTo(target[written..]))
                    return -1;
                at += code + 1;
                written += code + 1;
                continue;
            }

            long length = (code >> 5) + 2;
            for (bool goesOn = code >> 5 == LongCopy; goesOn && at < source.Length; at++)
            {
                length += source[at];
                goesOn = source[at] == byte.MaxValue;
            }
            if (at == source.Length)
                return -1;
            int distance = ((code & LowBits) << 8) + source[at++];
            if (distance == FarCopy)
            {
                if (at > source.Length - 2)
                    return -1;
                distance += (source[at] << 8) + source[at + 1];
                at += 2;
            }
            if (distance >= written || length > target.Length - written)
                return -1;
            for (; length > 0; length--, written++)
                target[written] = target[written - distance - 1];
        }
        return written;
    }
}
