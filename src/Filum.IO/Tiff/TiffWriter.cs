using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Writing;

namespace Filum.IO.Tiff;

/// <summary>
/// Writes an uncompressed TIFF as ImageJ does: the first directory, all the planes end to end, then the other
/// directories. Past 4 GiB those are left out, as in ImageJ; if one plane is that large, or the name asks for OME-TIFF,
/// the file is a BigTIFF.
/// </summary>
internal static class TiffWriter
{
    /// <summary>More than any directory takes, besides its description.</summary>
    private const int DirectoryBytes = 1024;

    /// <summary>The file of an image. <paramref name="maxOffset"/> is where a classic TIFF's offsets end.</summary>
    public static OutputPlan Plan(string path, ImageLayout image, long maxOffset = uint.MaxValue)
    {
        // ImageJ opens RGB pixels of 8 bits, and single pictures of unsigned 16 bits. Other colors go as three
        // channels.
        bool isOme = OmeWriter.IsAskedFor(path);
        bool interleaved =
            image.IsColor
            && (
                isOme
                || image.SampleType == SampleType.UInt8
                || image is { SampleType: SampleType.UInt16, Size.IsVolume: false }
            );
        int samples = interleaved ? 3 : 1;
        int planesPerSlice = image.Channels / samples;
        long planes = (long)planesPerSlice * image.Size.Depth * image.Frames;
        long planeBytes = (long)image.Size.Width * image.Size.Height * samples * image.SampleType.Bytes();
        string description = isOme ? OmeWriter.Format(image, samples) : ImageJDescription.Format(image, planesPerSlice);
        bool isBig = isOme
            ? (planes * (planeBytes + DirectoryBytes)) + description.Length > maxOffset
            : planeBytes > maxOffset - DirectoryBytes;

        var directory = Describe(image, samples, isBig);
        SetResolution(directory, image.Geometry.Spacing, inCentimeters: isOme);
        directory.SetOffset(TiffTag.StripByteCounts, planeBytes);
        directory.SetOffset(TiffTag.StripOffsets, 0);
        int laterLength = directory.Length;
        directory.SetText(TiffTag.Description, description);
        byte[] header = directory.FileHeader;
        long used = header.Length + directory.Length;
        long data = (used + 15) & ~15;
        long end = data + (planes * planeBytes);
        long later = (end + 1) & ~1;
        bool linked = planes > 1 && (isBig || later + ((planes - 1) * laterLength) <= maxOffset);

        var interleaving =
            planesPerSlice == 1 ? Interleaving.ByPixel
            : image.Size.IsVolume ? Interleaving.ByLayer
            : Interleaving.None;
        return new(path, OutputPlan.BytesOf(WriteHead), interleaving) { Tail = linked ? WriteLaterDirectories : null };

        void WriteHead(Stream stream)
        {
            stream.Write(header);
            directory.SetOffset(TiffTag.StripOffsets, data);
            directory.Write(stream, header.Length, linked ? later : 0);
            stream.Write(new byte[data - used]);
        }

        void WriteLaterDirectories(Stream stream)
        {
            stream.Write(new byte[later - end]);
            directory.Remove(TiffTag.Description);
            for (long plane = 1, position = later; plane < planes; plane++, position += laterLength)
            {
                directory.SetOffset(TiffTag.StripOffsets, data + (plane * planeBytes));
                directory.Write(stream, position, plane < planes - 1 ? position + laterLength : 0);
            }
        }
    }

    private static DirectoryWriter Describe(ImageLayout image, int samples, bool isBig)
    {
        var directory = new DirectoryWriter(isBig);
        directory.SetLong(TiffTag.Width, image.Size.Width);
        directory.SetLong(TiffTag.Height, image.Size.Height);
        directory.SetLong(TiffTag.RowsPerStrip, image.Size.Height);
        directory.SetShorts(TiffTag.Compression, (long)Compression.None);
        directory.SetShorts(TiffTag.Photometric, (long)(samples == 3 ? Photometric.Rgb : Photometric.MinIsBlack));
        directory.SetShorts(TiffTag.SamplesPerPixel, samples);
        directory.SetShorts(TiffTag.BitsPerSample, [.. Enumerable.Repeat(8L * image.SampleType.Bytes(), samples)]);
        if (image.SampleType is SampleType.Int16 or SampleType.Float32)
        {
            directory.SetShorts(
                TiffTag.SampleFormat,
                [.. Enumerable.Repeat(image.SampleType == SampleType.Int16 ? 2L : 3L, samples)]
            );
        }
        if (image.Geometry.Source is Orientation.Kept orientation)
            directory.SetShorts(TiffTag.Orientation, orientation.Tag);
        return directory;
    }

    /// <summary>ImageJ finds the unit in its description. Programs that know no OME-XML need it in the tags.</summary>
    private static void SetResolution(DirectoryWriter directory, Spacing spacing, bool inCentimeters)
    {
        string? unit = Units.Normalize(spacing.Unit);
        inCentimeters &= Units.IsKnown(unit);
        directory.SetRational(
            TiffTag.XResolution,
            Reciprocal(inCentimeters ? Units.Convert(spacing.X, unit, "cm") : spacing.X)
        );
        directory.SetRational(
            TiffTag.YResolution,
            Reciprocal(inCentimeters ? Units.Convert(spacing.Y, unit, "cm") : spacing.Y)
        );
        directory.SetShorts(TiffTag.ResolutionUnit, inCentimeters ? Resolution.Centimeter : Resolution.NoUnit);
    }

    /// <summary>
    /// 1 over a distance, as the last convergent of its continued fraction that ImageJ's signed integers hold.
    /// </summary>
    public static (uint Numerator, uint Denominator) Reciprocal(double distance)
    {
        distance = Math.Clamp(distance, 1.0 / (int.MaxValue - 1), int.MaxValue);
        (double Top, double Bottom) previous = (0, 1);
        (double Top, double Bottom) best = (1, 0);
        for (double rest = distance; best.Top / best.Bottom != distance; rest = 1 / (rest - Math.Floor(rest)))
        {
            (double Top, double Bottom) next = (
                (Math.Floor(rest) * best.Top) + previous.Top,
                (Math.Floor(rest) * best.Bottom) + previous.Bottom
            );
            if (!(next.Top <= int.MaxValue && next.Bottom <= int.MaxValue))
                break;
            previous = best;
            best = next;
        }

        return ((uint)best.Bottom, (uint)best.Top);
    }
}
