using System.Numerics;
using Filum.IO.Reading;

namespace Filum.IO.Tiff;

/// <summary>What a pixel of a TIFF page is made of. All the pages of one image agree in it.</summary>
/// <param name="Kind">The kind of number.</param>
/// <param name="Bits">The bits of each sample, from 1 to 64.</param>
/// <param name="Samples">The samples of each pixel, alpha included.</param>
/// <param name="Photometric">What they mean.</param>
internal readonly record struct PixelFormat(NumberKind Kind, int Bits, int Samples, Photometric Photometric)
{
    /// <summary>The type that samples are unpacked to.</summary>
    public StoredType Type => new(Kind, (int)BitOperations.RoundUpToPowerOf2((uint)(Bits + 7) / 8));

    /// <summary>Whether the samples are narrower than <see cref="Type"/>.</summary>
    public bool IsPacked => Bits != 8 * Type.Bytes;

    /// <summary>The samples that make the color; the others are extra.</summary>
    public int ColorSamples =>
        Photometric switch
        {
            Photometric.Rgb or Photometric.YCbCr => 3,
            Photometric.Separated => Math.Min(4, Samples),
            _ => 1,
        };

    public static PixelFormat Of(InputFile file, TiffDirectory directory)
    {
        long samples = directory.Integer(TiffTag.SamplesPerPixel, 1);
        file.CheckSize(1, 1, 1, samples);
        long bits = Common(TiffTag.BitsPerSample, "numbers of bits");
        var kind = Common(TiffTag.SampleFormat, "types") switch
        {
            1 or 4 => NumberKind.Unsigned,
            2 => NumberKind.Signed,
            3 => NumberKind.Float,
            5 or 6 => throw TiffPage.Unsupported("complex samples"),
            var other => throw TiffPage.Unsupported($"sample format {other}"),
        };
        if (kind == NumberKind.Float ? bits is not (16 or 32 or 64) : bits is < 1 or > 64)
            throw TiffPage.Unsupported($"{bits}-bit {(kind == NumberKind.Float ? "floats" : "integers")}");

        long photometric = directory.Integer(
            TiffTag.Photometric,
            (long)(samples == 3 ? Photometric.Rgb : Photometric.MinIsBlack)
        );
        if (photometric > (long)Photometric.YCbCr)
        {
            throw TiffPage.Unsupported(
                photometric switch
                {
                    8 or 9 or 10 => "Lab colors",
                    32803 or 34892 => "a camera's raw data",
                    _ => $"color space {photometric}",
                }
            );
        }
        var format = new PixelFormat(kind, (int)bits, (int)samples, (Photometric)photometric);
        if (samples < format.ColorSamples)
            throw InputFile.Damaged($"it states colors, and {samples} samples to a pixel");
        if (format.Photometric == Photometric.Palette && (kind != NumberKind.Unsigned || bits > 16))
            throw TiffPage.Unsupported($"a palette for {format.Type} samples");
        return format;

        long Common(TiffTag tag, string what)
        {
            long[] values = directory.Integers(tag, samples);
            return values.Length == 0 ? 1
                : values.AsSpan().ContainsAnyExcept(values[0])
                    ? throw TiffPage.Unsupported($"channels of different {what}")
                : values[0];
        }
    }

    public override string ToString() => $"{Samples} x {Bits}-bit {Kind.ToString().ToLowerInvariant()}, {Photometric}";
}
