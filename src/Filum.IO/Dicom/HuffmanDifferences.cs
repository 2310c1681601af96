using Filum.IO.Reading;

namespace Filum.IO.Dicom;

/// <summary>A Huffman table of lossless JPEG: each code says how many bits the difference after it has.</summary>
internal sealed class HuffmanDifferences
{
    private const int LongestCode = 16;

    /// <summary>This size stands for one difference alone, and no bits follow it.</summary>
    private const int HalfRangeSize = 16;

    /// <summary>By length, the code after the last of that length.</summary>
    private readonly int[] ends = new int[LongestCode + 1];

    /// <summary>By length, what turns a code into its place among the sizes.</summary>
    private readonly int[] offsets = new int[LongestCode + 1];

    private byte[] sizes = [];

    /// <summary>Takes a table from the start of a segment; null if it is none.</summary>
    public static HuffmanDifferences? Read(ref ReadOnlySpan<byte> body)
    {
        if (body.Length < LongestCode)
            return null;
        var table = new HuffmanDifferences();
        int count = 0;
        for (int length = 1; length <= LongestCode; length++)
        {
            int first = 2 * table.ends[length - 1];
            table.offsets[length] = count - first;
            table.ends[length] = first + body[length - 1];
            count += body[length - 1];
            if (table.ends[length] > 1 << length)
                return null;
        }
        if (body.Length < LongestCode + count)
            return null;
        table.sizes = body.Slice(LongestCode, count).ToArray();
        body = body[(LongestCode + count)..];
        return table;
    }

    public int Next(ref JpegBits bits)
    {
        int ahead = bits.Peek(LongestCode);
        int length = 1;
        while (length <= LongestCode && ahead >> (LongestCode - length) >= ends[length])
            length++;
        int size = length > LongestCode ? int.MaxValue : sizes[(ahead >> (LongestCode - length)) + offsets[length]];
        if (size > HalfRangeSize)
            throw InputFile.Damaged("its lossless JPEG data has a code that its table lacks");
        bits.Skip(length);
        if (size == 0)
            return 0;
        if (size == HalfRangeSize)
            return 1 << (HalfRangeSize - 1);
        int value = bits.Peek(size);
        bits.Skip(size);
        bool isNegative = value < 1 << (size - 1);
        return isNegative ? value - (1 << size) + 1 : value;
    }
}
