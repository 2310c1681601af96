using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// Samples as decimal numbers among white space or commas, which are decoded in this machine's byte order.
/// </summary>
internal sealed class TextPayload : SequentialPayload
{
    private readonly FileCursor cursor;
    private readonly StoredType type;
    private readonly char[] word = new char[512];

    public TextPayload(InputFile file, long offset, StoredType type, long length)
        : base(file, length)
    {
        file.Require(offset, (2 * (length / type.Bytes)) - 1);
        cursor = new(file, offset);
        this.type = type;
    }

    public override void Dispose()
    {
        cursor.Dispose();
        base.Dispose();
    }

    protected override void Decode(Span<byte> target)
    {
        switch (type.Kind, type.Bytes)
        {
            case (NumberKind.Unsigned, 1):
                Parse<byte>(target);
                break;
            case (NumberKind.Unsigned, 2):
                Parse<ushort>(target);
                break;
            case (NumberKind.Unsigned, 4):
                Parse<uint>(target);
                break;
            case (NumberKind.Unsigned, 8):
                Parse<ulong>(target);
                break;
            case (NumberKind.Signed, 1):
                Parse<sbyte>(target);
                break;
            case (NumberKind.Signed, 2):
                Parse<short>(target);
                break;
            case (NumberKind.Signed, 4):
                Parse<int>(target);
                break;
            case (NumberKind.Signed, 8):
                Parse<long>(target);
                break;
            case (NumberKind.Float, 4):
                Parse<float>(target);
                break;
            default:
                Parse<double>(target);
                break;
        }
    }

    protected override bool HasSurplus() => cursor.ReadVisible(',') >= 0;

    private void Parse<T>(Span<byte> target)
        where T : unmanaged, INumber<T>
    {
        foreach (ref T sample in MemoryMarshal.Cast<byte, T>(target))
        {
            var text = NextWord();
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out sample))
                continue;
            sample =
                type.Kind == NumberKind.Float && HeaderText.NonFinite(text) is { } value ? T.CreateTruncating(value)
                : cursor.Overruns > 0 ? throw InputFile.Truncated("it ends within a number")
                : throw InputFile.Damaged(
                    $"its samples include {HeaderText.Quote(text.ToString())}, which is no {type} number"
                );
        }
    }

    private ReadOnlySpan<char> NextWord()
    {
        int count = 0;
        for (
            int character = cursor.ReadVisible(',');
            character >= 0 && character != ',' && !FileCursor.IsSpace(character);
            character = cursor.ReadByte()
        )
        {
            if (count == word.Length || character == 0)
                throw InputFile.Damaged("its samples are not the text that its header promises");
            word[count++] = (char)character;
        }

        return count > 0
            ? word.AsSpan(0, count)
            : throw InputFile.Truncated("it has fewer numbers than its header promises");
    }
}
