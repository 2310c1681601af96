using System.Buffers.Binary;
using Filum.IO.Reading;
using Sdcb.SimdCodecs.Jpeg2000;

namespace Filum.IO.Dicom;

/// <summary>Frames in JPEG 2000.</summary>
internal static class Jpeg2000Frames
{
    private const string Name = "JPEG 2000";

    /// <summary>Places in a codestream's first segment: the far corner, the near one, and the components.</summary>
    private const int FarCorner = 8;
    private const int NearCorner = 16;
    private const int ComponentCount = 40;
    private const int Components = 42;
    private const int ComponentBytes = 3;

    /// <summary>In a component's first byte, beside its bits less 1.</summary>
    private const byte SignedFlag = 0x80;

    /// <param name="frame">A codestream, or against the standard a JP2 file.</param>
    /// <param name="layout">What it must be.</param>
    /// <param name="bits">Those of its samples, which count for more than the attributes'.</param>
    public static byte[] Decode(byte[] frame, PixelLayout layout, out int bits)
    {
        int start = frame.AsSpan().IndexOf([(byte)0xFF, (byte)0x4F, (byte)0xFF, (byte)0x51]);
        if (start < 0 || frame.Length - start < Components + (ComponentBytes * layout.Samples))
            throw InputFile.Damaged($"its {Name} data has no header");
        byte[] stream = frame[start..];
        bits = (stream[Components] & ~SignedFlag) + 1;
        ForeignDecoding.CheckHeader(
            Name,
            layout,
            Side(0),
            Side(4),
            BinaryPrimitives.ReadUInt16BigEndian(stream.AsSpan(ComponentCount)),
            bits
        );

        // Any part of a codestream decodes, to a blurred image.
        if (!stream.AsSpan().TrimEnd([(byte)0, (byte)0xFF]).EndsWith([(byte)0xFF, (byte)0xD9]))
            throw InputFile.Truncated($"its {Name} data is cut short");

        // The decoder knows only unsigned samples. Those are coded as signed ones, after half their range is taken off.
        bool isSigned = (stream[Components] & SignedFlag) != 0;
        for (int component = 0; component < layout.Samples; component++)
            stream[Components + (ComponentBytes * component)] &= unchecked((byte)~SignedFlag);
        ushort[] samples = ForeignDecoding.Run(Name, () => Jpeg2000Decoder.Decode(stream).Samples);
        if (samples.Length != layout.Count)
            throw PixelLayout.Unsupported($"subsampled {Name}");
        for (int i = 0; isSigned && i < samples.Length; i++)
            samples[i] -= (ushort)(1 << (bits - 1));
        return ForeignDecoding.Pack(samples, layout);

        long Side(int axis) =>
            (long)BinaryPrimitives.ReadUInt32BigEndian(stream.AsSpan(FarCorner + axis))
            - BinaryPrimitives.ReadUInt32BigEndian(stream.AsSpan(NearCorner + axis));
    }
}
