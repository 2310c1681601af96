using System.Buffers.Binary;

namespace Filum.IO.Vips;

/// <summary>The marked segments of a JPEG, as far as they are looked at before a decoder gets them.</summary>
internal static class JpegSegments
{
    public const byte Baseline = 0xC0;
    public const byte Extended = 0xC1;
    public const byte StartOfScan = 0xDA;

    private const byte Mark = 0xFF;

    private const byte EndOfImage = 0xD9;
    private const byte Jfif = 0xE0;
    private const byte ColorProfile = 0xE2;
    private const byte Comment = 0xFE;

    /// <summary>The bytes of a marker and the length that follows it.</summary>
    private const int Lead = 4;

    /// <summary>The first and last coefficient and the bits of a scan that holds all of them.</summary>
    private static ReadOnlySpan<byte> WholeScan => [0, 63, 0];

    /// <summary>What the first frame's header states; null if there is none.</summary>
    public static (byte Process, int Bits, int Width, int Height, int Components)? Frame(byte[] jpeg)
    {
        foreach (var (marker, start, length) in Of(jpeg))
        {
            if (marker is >= Baseline and <= 0xCF and not (0xC4 or 0xC8 or 0xCC) && length >= 6)
                return (marker, jpeg[start], Word(jpeg, start + 3), Word(jpeg, start + 1), jpeg[start + 5]);
        }
        return null;
    }

    /// <summary>
    /// Mends in place what libjpeg warns of although it does not change a pixel, so that any warning left means lost
    /// data: fields that a sequential scan makes no use of, JFIF's version, a color profile, and bytes between the
    /// segments of the header.
    /// </summary>
    public static byte[] Tidy(byte[] jpeg)
    {
        bool isSequential = Frame(jpeg)?.Process is Baseline or Extended;
        int? endOfLast = 2;
        foreach (var (marker, start, length) in Of(jpeg))
        {
            var body = jpeg.AsSpan(start, length);
            if (endOfLast is int gap)
                jpeg.AsSpan(gap..(start - Lead)).Fill(Mark);
            endOfLast = marker == StartOfScan ? null : start + length;
            if (marker == StartOfScan && isSequential && length > WholeScan.Length)
                WholeScan.CopyTo(body[^WholeScan.Length..]);
            else if (marker == Jfif && body.StartsWith("JFIF\0"u8) && length > 5)
                body[5] = 1;
            else if (marker == ColorProfile)
                jpeg[start - Lead + 1] = Comment;
        }
        return jpeg;
    }

    private static int Word(byte[] bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes.AsSpan(at));

    /// <summary>The whole segments that have a body, up to the end of the image.</summary>
    public static IEnumerable<(byte Marker, int Start, int Length)> Of(byte[] jpeg)
    {
        for (
            int at = Array.IndexOf(jpeg, Mark, Math.Min(2, jpeg.Length));
            at >= 0 && at <= jpeg.Length - Lead;
            at = Array.IndexOf(jpeg, Mark, at)
        )
        {
            byte marker = jpeg[at + 1];
            if (marker == EndOfImage)
                yield break;
            if (marker is < Baseline or Mark or (>= 0xD0 and <= 0xD8))
            {
                at++;
                continue;
            }
            int length = Word(jpeg, at + 2) - 2;
            if (length < 0 || length > jpeg.Length - at - Lead)
                yield break;
            yield return (marker, at + Lead, length);
            at += Lead + length;
        }
    }
}
