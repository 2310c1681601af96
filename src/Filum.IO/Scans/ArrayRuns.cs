using Filum.IO.Reading;

namespace Filum.IO.Scans;

/// <summary>
/// Where one frame of an array lies. The axes before the first in space make a pixel, those in space that follow them a
/// run of pixels, and the rest count the runs.
/// </summary>
internal sealed class ArrayRuns
{
    /// <summary>The most that is read at once.</summary>
    public const int BlockBytes = 1 << 20;

    private readonly Axis[] outer;
    private readonly int frame;

    /// <summary>
    /// The axes are all longer than 1, and only the first <paramref name="channels"/> of those stored are kept.
    /// </summary>
    public ArrayRuns(Axis[] axes, StoredType type, int channels, int frame)
    {
        Axis[] inner = [.. axes.TakeWhile(axis => axis.Role != AxisRole.Space)];
        if (Product(inner) * type.Bytes > BlockBytes)
            inner = [];
        Axis[] along = [.. axes.Skip(inner.Length).TakeWhile(axis => axis.Role == AxisRole.Space)];
        outer = axes[(inner.Length + along.Length)..];
        this.frame = frame;
        Channels = channels;
        Stride = (int)Product(inner);
        Length = Product(along);
        Lanes =
        [
            .. Enumerable
                .Range(0, (int)Product(inner, except: AxisRole.Frame))
                .Select(lane => Locate(inner, lane))
                .Where(place => place.Channel < channels)
                .Select(place => ((int)place.Index, place.Channel)),
        ];
        bool isPlanar =
            outer.LastOrDefault(axis => axis.Role != AxisRole.Frame).Role is AxisRole.Channel or AxisRole.Color;
        Planes = isPlanar ? channels : 1;
        PerPlane =
            Product(outer, except: AxisRole.Frame)
            / (isPlanar ? outer.Last(axis => axis.Role != AxisRole.Frame).Size : 1);
    }

    public int Channels { get; }

    /// <summary>The samples of a pixel.</summary>
    public int Stride { get; }

    /// <summary>Those of them that are kept: their place in the pixel, and their channel.</summary>
    public (int Index, int Channel)[] Lanes { get; }

    /// <summary>The pixels of a run.</summary>
    public long Length { get; }

    /// <summary>The number of channels if each lies whole before the next, and else 1.</summary>
    public int Planes { get; }

    /// <summary>The runs of a plane. There is one, or else each layer has as many, next to each other.</summary>
    public long PerPlane { get; }

    /// <summary>
    /// Of a run: its place among the stored runs and among those of a channel of the image, and its channel.
    /// </summary>
    public (long Index, long Space, int Channel) Locate(int plane, long run) => Locate(outer, (plane * PerPlane) + run);

    private static long Product(Axis[] axes, AxisRole? except = null) =>
        axes.Where(axis => axis.Role != except).Aggregate(1L, (product, axis) => product * axis.Size);

    /// <summary>
    /// Of the cells that some axes span within the frame: where one is stored, its place in space, and its channel.
    /// </summary>
    private (long Index, long Space, int Channel) Locate(Axis[] axes, long cell)
    {
        long index = 0;
        long stride = 1;
        long space = 0;
        long spaceStride = 1;
        long channel = 0;
        foreach (var (role, size) in axes)
        {
            long position = frame;
            if (role != AxisRole.Frame)
                (cell, position) = Math.DivRem(cell, size);
            index = index + (position * stride);
            stride = stride * size;
            if (role == AxisRole.Space)
            {
                space = space + (position * spaceStride);
                spaceStride = spaceStride * size;
            }
            else if (role != AxisRole.Frame)
            {
                channel = position;
            }
        }

        return (index, space, (int)channel);
    }
}
