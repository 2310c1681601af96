using System.Buffers.Binary;
using Filum.IO.Reading;

namespace Filum.IO.Tiff.Instruments;

/// <summary>
/// The SIS block of Olympus' analySIS, iTEM and cellSens. The page that has it holds the data, and another may be a
/// view of that in color.
/// </summary>
internal static class Olympus
{
    /// <summary>The block's header ends with the number of its entries, of 8 bytes each.</summary>
    private const int HeaderBytes = 60;
    private const int EntryBytes = 8;

    /// <summary>
    /// The entry that leads to a power of ten, at byte 10, and then the two sides of a pixel in meters.
    /// </summary>
    private const int Calibration = 1;
    private const int CalibrationBytes = 28;

    public static TiffStack? Read(InputFile file, List<TiffDirectory> directories)
    {
        if (directories.Find(page => page.Has(TiffTag.OlympusSis) && TiffStack.IsUnmarked(page)) is not { } data)
            return null;
        var format = PixelFormat.Of(file, data);
        var unmarked = directories.FindAll(TiffStack.IsUnmarked);
        var pages = unmarked.FindAll(page => page.Size == data.Size && PixelFormat.Of(file, page) == format);
        if (pages.Count < unmarked.Count)
        {
            file.Note(
                $"Pages that Olympus' software adds as views of the data were left out: {unmarked.Count - pages.Count} of {unmarked.Count}."
            );
        }
        var stack = GridOf(data) is { Count: > 1 } grid
            ? grid.Stack(file, pages, "Olympus header")
            : TiffStack.OfPages(file, pages);
        return stack with { Scale = ScaleOf(file, data), HasDisplayTable = true };
    }

    /// <summary>A stack lists its axes, the slowest first.</summary>
    private static PlaneGrid GridOf(TiffDirectory page)
    {
        var stated = new KeyValues(page.Text(TiffTag.OlympusIni), hasSections: true);
        var letters = stated.Keys.Select(key =>
            key switch
            {
                "Dimension.Z" => 'Z',
                "Dimension.Band" => 'C',
                "Dimension.Time" => 'T',
                _ => ' ',
            }
        );
        return new(PlaneGrid.Order(letters.Reverse()), Side("Z"), Side("Band"), Side("Time"));

        int Side(string axis) => int.CreateSaturating(stated.Number($"Dimension.{axis}") ?? 1);
    }

    private static StatedScale ScaleOf(InputFile file, TiffDirectory page)
    {
        long start = page.OffsetOf(TiffTag.OlympusSis);
        if (
            start > file.Length - HeaderBytes
            || file.Read(start, HeaderBytes) is not [(byte)'S', (byte)'I', (byte)'S', (byte)'0', .., var count, 0]
        )
        {
            return Unreadable();
        }
        foreach (
            byte[] entry in file.Read(
                    start + HeaderBytes,
                    Math.Min(count, (file.Length - start - HeaderBytes) / EntryBytes) * EntryBytes
                )
                .Chunk(EntryBytes)
        )
        {
            long at = BinaryPrimitives.ReadUInt32LittleEndian(entry.AsSpan(4));
            if (BinaryPrimitives.ReadInt16LittleEndian(entry) != Calibration || at > file.Length - CalibrationBytes)
                continue;
            ReadOnlySpan<byte> numbers = file.Read(at, CalibrationBytes).AsSpan(10);
            double power = Math.Pow(10, BinaryPrimitives.ReadInt16LittleEndian(numbers));
            double x = power * BinaryPrimitives.ReadDoubleLittleEndian(numbers[2..]);
            double y = power * BinaryPrimitives.ReadDoubleLittleEndian(numbers[10..]);

            // An image that was never calibrated has pixels of 1 m.
            return x == 1 ? default : StatedScale.OfMeters(x, y);
        }
        return Unreadable();

        StatedScale Unreadable()
        {
            file.Note("Its Olympus block holds no scale that can be read.");
            return default;
        }
    }
}
