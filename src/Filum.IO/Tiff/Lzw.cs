using System.Runtime.CompilerServices;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>
/// TIFF's LZW compression. The string of every code already lies in the output, so the table only points there.
/// </summary>
internal sealed class Lzw
{
    private const int Clear = 256;
    private const int End = 257;
    private const int FirstFree = 258;
    private const int MaxWidth = 12;

    private readonly (int Start, int Length)[] strings = new (int, int)[1 << MaxWidth];

    /// <summary>Decodes until the codes end or the target is full, and gives the number of bytes written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Decode(ReadOnlySpan<byte> source, Span<byte> target)
    {
        // Before TIFF 6, codes lay lowest bit first and widened one code later. The first code, a Clear, tells which.
        bool isOld = source is [0, var second, ..] && (second & 1) != 0;
        var table = strings;
        int read = 0;
        int written = 0;
        int width = 9;
        int free = FirstFree;
        int lastLength = 0;
        int held = 0;
        int early = isOld ? 0 : 1;
        uint bits = 0;
        while (written < target.Length)
        {
            for (; held < width; held += 8)
            {
                if (read == source.Length)
                    return written;
                bits = isOld ? bits | ((uint)source[read++] << held) : (bits << 8) | source[read++];
            }

            held -= width;
            int code = (int)(isOld ? bits : bits >> held) & ((1 << width) - 1);
            if (isOld)
                bits >>= width;
            if (code == End)
                break;
            if (code == Clear)
            {
                width = 9;
                free = FirstFree;
                lastLength = 0;
                continue;
            }

            // The new string is the last one and the first byte of this one, which is about to follow it.
            if (lastLength > 0 && free < table.Length)
            {
                table[free++] = (written - lastLength, lastLength + 1);
                if (free + early == 1 << width && width < MaxWidth)
                    width++;
            }

            if (code < Clear)
            {
                (target[written++], lastLength) = ((byte)code, 1);
                continue;
            }

            if (code >= free)
                throw InputFile.Damaged("its compressed data is corrupt");
            var (start, length) = table[code];
            lastLength = Math.Min(length, target.Length - written);

            // The last byte goes by itself, since it may be the first that this copy writes.
            target.Slice(start, lastLength - 1).CopyTo(target[written..]);
            written += lastLength;
            target[written - 1] = target[start + lastLength - 1];
        }

        return written;
    }
}
