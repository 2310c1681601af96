using Filum.Imaging;
using Filum.IO.Reading;

namespace Filum.IO.Scans;

internal enum AxisRole
{
    /// <summary>The first such axis is x, the next y, and the next z.</summary>
    Space,
    Channel,

    /// <summary>Red, green and blue, and alpha if there is a fourth.</summary>
    Color,
    Frame,
}

internal readonly record struct Axis(AxisRole Role, long Size);

/// <summary>
/// An array whose axes, from the fastest to the slowest, are space, channels and frames in any order.
/// </summary>
internal sealed class StoredArray
{
    private readonly InputFile file;
    private readonly Axis[] axes;
    private readonly StoredType type;
    private readonly int channels;
    private readonly int frames;
    private readonly long length;
    private readonly bool isColor;
    private readonly bool hasAlpha;

    /// <summary>Checks that an image can hold a frame of the array.</summary>
    public StoredArray(InputFile file, IReadOnlyList<Axis> axes, StoredType type)
    {
        long[] sides = [.. axes.Where(axis => axis.Role == AxisRole.Space).Select(axis => axis.Size), 1, 1, 1];
        Axis[] values = [.. axes.Where(axis => axis is { Role: AxisRole.Channel or AxisRole.Color, Size: not 1 })];
        Axis[] times = [.. axes.Where(axis => axis is { Role: AxisRole.Frame, Size: not 1 })];
        if (sides.Skip(3).Any(side => side != 1) || values.Length > 1 || times.Length > 1)
        {
            throw new InvalidDataException(
                $"An array of {string.Join('x', axes.Select(axis => axis.Size))} with more axes than x, y, z, channels and time is not supported. Split it into volumes."
            );
        }
        long stored = values is [var value] ? value.Size : 1;
        long count = times is [var time] ? time.Size : 1;
        Size = file.CheckSize(sides[0], sides[1], sides[2], stored);
        if (count is < 1 or > int.MaxValue || (double)Size.Count * stored * type.Bytes * count > 1L << 60)
            throw InputFile.Damaged($"it cannot have {count} frames");
        isColor = values is [{ Role: AxisRole.Color }];
        hasAlpha = values is [{ Role: AxisRole.Color, Size: 4 }];
        this.file = file;
        this.axes = [.. axes.Where(axis => axis.Size > 1)];
        this.type = type;
        channels = isColor ? 3 : (int)stored;
        frames = (int)count;
        length = Size.Count * stored * count * type.Bytes;
    }

    public ImageSize Size { get; }

    /// <summary>The frame that the caller chose.</summary>
    public StoredImage Open(
        Geometry geometry,
        ByteOrder order,
        DataFiles names,
        Func<InputFile, long, Payload> open,
        Scaling? scaling = null
    )
    {
        var source = NewSource();
        try
        {
            var runs = new ArrayRuns(axes, type, channels, file.ChooseFrame(frames));
            if (hasAlpha)
                file.Note(Colors.AlphaNote);

            // Where that is free, what follows the samples is known before the first slab.
            if (source.IsRandom)
                source.Finish();
            return new ArrayImage(file, geometry, type, scaling, order, runs, source, NewSource) { IsColor = isColor };
        }
        catch
        {
            source.Dispose();
            throw;
        }

        SampleSource NewSource() => new(file, names, length, open);
    }
}
