using System.Buffers;
using System.Runtime.CompilerServices;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// The runs of some whole rows of some slices, packed. A run is three numbers of seven bits to a byte: the rows since
/// the run before, the columns since that or since the row's start, and its length.
/// </summary>
internal sealed class Band
{
    private const int MoreFollows = 0x80;
    private const int BitsInByte = 7;
    private const int MostBytesOfRun = 15;

    /// <summary>Files are read fastest in blocks of 512² or of 64³.</summary>
    private const int RowsInPlane = 512;
    private const int SideInVolume = 64;

    /// <summary>Where the bytes of each slice of <see cref="Bounds"/> start, and where the last ends.</summary>
    private readonly int[] sliceStarts;
    private readonly MeasuringRoom.Block block;

    /// <param name="runs">One at least, in order.</param>
    /// <param name="room">Keeps the bytes.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Band(ReadOnlySpan<MaskRun> runs, MeasuringRoom room)
    {
        Bounds = RunMask.BoxOf(runs);
        sliceStarts = new int[Bounds.Depth + 1];
        var bytes = new ArrayBufferWriter<byte>((4 * runs.Length) + MostBytesOfRun);
        long samples = 0;
        int next = 0;
        for (int slice = 0; slice < Bounds.Depth; slice++)
        {
            var before = new MaskRun(Bounds.Top, 0, 0, 0);
            for (; next < runs.Length && runs[next].Z == Bounds.Front + slice; next++)
            {
                var run = runs[next];
                var free = bytes.GetSpan(MostBytesOfRun);
                int end = Write(free, 0, run.Y - before.Y);
                end = Write(free, end, run.Y == before.Y ? run.Start - before.End : run.Start);
                bytes.Advance(Write(free, end, run.Length));
                samples += run.Length;
                before = run;
            }

            sliceStarts[slice + 1] = bytes.WrittenCount;
        }

        Amount = new(samples, runs.Length);
        block = room.Put(bytes.WrittenSpan);
    }

    /// <summary>The box around its samples.</summary>
    public Box Bounds { get; }

    public MaskAmount Amount { get; }

    /// <summary>An image cut into bands.</summary>
    public static Tiling TilingOf(ImageSize size) =>
        new(size, size.IsVolume ? new(size.Width, SideInVolume, SideInVolume) : new(size.Width, RowsInPlane));

    /// <summary>Its bytes, for <see cref="Visit"/>.</summary>
    public byte[] Read() => block.Read();

    /// <summary>Gives the parts of its runs that lie in a box, in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Visit(byte[] bytes, Box box, Action<MaskRun> take)
    {
        for (int z = Math.Max(box.Front, Bounds.Front); z < Math.Min(box.Back, Bounds.Back); z++)
        {
            int at = sliceStarts[z - Bounds.Front];
            int last = sliceStarts[z - Bounds.Front + 1];
            int y = Bounds.Top;
            int end = 0;
            while (at < last)
            {
                int rows = Next(bytes, ref at);
                y += rows;
                if (y >= box.Bottom)
                    break;
                int start = Next(bytes, ref at) + (rows == 0 ? end : 0);
                end = start + Next(bytes, ref at);
                if (y >= box.Top && end > box.Left && start < box.Right)
                    take(new(y, z, Math.Max(start, box.Left), Math.Min(end, box.Right)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Write(Span<byte> bytes, int at, int number)
    {
        for (; number >= MoreFollows; number >>= BitsInByte)
            bytes[at++] = (byte)(number | MoreFollows);
        bytes[at] = (byte)number;
        return at + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Next(byte[] bytes, ref int at)
    {
        int number = 0;
        for (int shift = 0; ; shift += BitsInByte)
        {
            int part = bytes[at++];
            number |= (part & ~MoreFollows) << shift;
            if (part < MoreFollows)
                return number;
        }
    }
}

/// <summary>How much of a mask there is.</summary>
internal readonly record struct MaskAmount(long Samples, long Runs);
