using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Cocircular;

/// <summary>
/// How the kernels see an image: in blocks of 8×4 pixels, whose directions are far more alike than those of 32 pixels
/// in a row.
/// </summary>
/// <remarks>
/// A <i>plane</i> stores each band of four rows column by column, so that a block is 32 consecutive elements, as is the
/// block at any horizontal offset. Vertical offsets are served by a <i>window</i>: a thread's copy of one tile and its
/// surroundings that has such a band starting at every row. The slices of a volume follow one another in both. Planes
/// have margins, so no read needs a check.
/// </remarks>
internal sealed unsafe class BlockLayout
{
    public const int BlockWidth = 8;
    public const int BlockHeight = 4;
    public const int BlockPixels = BlockWidth * BlockHeight;

    /// <summary>
    /// A tile is one thread's piece of work. At the default radius its window fits in the first-level cache, or for a
    /// volume in the second.
    /// </summary>
    private const int TileWidth = 64;

    /// <summary>
    /// For a band that starts at each of a band's rows, the lanes that it takes from that band: of 16 bits, and of 32.
    /// They are never freed.
    /// </summary>
    private static readonly byte* NarrowUppers = Uppers(2);
    private static readonly byte* WideUppers = Uppers(4);

    private readonly int tileHeight;
    private readonly int tileDepth;
    private readonly int reachY;
    private readonly int reachZ;
    private readonly int marginX;
    private readonly int marginBands;
    private readonly int tilesAcross;
    private readonly int tilesDown;
    private readonly int bandsInSlice;
    private readonly int windowSlice;
    private readonly long planeSlice;

    public BlockLayout(ImageSize size, int radius)
    {
        Size = size;
        (tileHeight, tileDepth) = size.IsVolume ? (16, 8) : (32, 1);
        int reachX = Math.Min(radius, size.Width - 1);
        reachY = Math.Min(radius, size.Height - 1);
        reachZ = Math.Min(radius, size.Depth - 1);
        marginX = Simd.RoundUp(reachX, BlockWidth);
        marginBands = ParallelLoop.Blocks(reachY, BlockHeight) + 1;
        tilesAcross = ParallelLoop.Blocks(size.Width, TileWidth);
        tilesDown = ParallelLoop.Blocks(size.Height, tileHeight);
        bandsInSlice = ParallelLoop.Blocks(size.Height, BlockHeight);
        PlaneStride = (((long)tilesAcross * TileWidth) + (2 * marginX) + BlockWidth) * BlockHeight;
        WindowStride = (TileWidth + (2 * marginX)) * BlockHeight;
        planeSlice = (bandsInSlice + (2L * marginBands)) * PlaneStride;
        windowSlice = (tileHeight + (2 * reachY)) * WindowStride;
        Offsets = OffsetsWithin(reachX, reachY, reachZ);
        Distances = new short[Offsets.Length];
        for (int k = 0; k < Offsets.Length; k++)
        {
            var (dx, dy, dz) = Offsets[k];
            Distances[k] = checked((short)((((dz * windowSlice) + (dy * WindowStride)) / BlockHeight) + dx));
        }
    }

    public ImageSize Size { get; }

    /// <summary>The bands of all the slices.</summary>
    public int Bands => bandsInSlice * Size.Depth;

    /// <summary>The elements from one band of a plane to the next.</summary>
    public long PlaneStride { get; }

    public long PlaneLength => (Size.Depth + (2L * reachZ)) * planeSlice;

    /// <summary>The elements from one row's band of a window to the next row's.</summary>
    public int WindowStride { get; }

    public int WindowLength => (tileDepth + (2 * reachZ)) * windowSlice;

    /// <summary>A thread takes so many tiles in a row, whose windows overlap in its cache.</summary>
    public int TilesInRun => Math.Clamp(TileCount / 32, 1, Size.IsVolume ? 8 : 16);

    public int TileCount => tilesAcross * tilesDown * ParallelLoop.Blocks(Size.Depth, tileDepth);

    /// <summary>The most blocks that a tile has.</summary>
    public int TileBlocks => TileWidth * tileHeight * tileDepth / BlockPixels;

    /// <summary>The steps from a pixel to the others that it may be joined to.</summary>
    public GridStep[] Offsets { get; }

    /// <summary>Each offset as a distance within a window, in columns of <see cref="BlockHeight"/> elements.</summary>
    public short[] Distances { get; }

    /// <summary>The greatest of the distances.</summary>
    public int Reach => Distances.Length > 0 ? Distances[^1] : 0;

    /// <summary>The elements of some planes, for work that holds them in one array or numbers them.</summary>
    public int LengthOf(int planes) =>
        planes * PlaneLength <= Array.MaxLength
            ? (int)(planes * PlaneLength)
            : throw new InsufficientMemoryException($"A {Size} image is too large for this operator.");

    /// <summary>Where a band's first pixel is in a plane.</summary>
    public long BandStart(int band) =>
        (((band / bandsInSlice) + reachZ) * planeSlice)
        + (((band % bandsInSlice) + marginBands) * PlaneStride)
        + (marginX * BlockHeight);

    /// <summary>How far an offset leads in a plane, from a pixel in one of a band's four rows.</summary>
    public long PlaneDistance(GridStep offset, int row) =>
        (offset.Z * planeSlice)
        + (((row + offset.Y) >> 2) * PlaneStride)
        + (offset.X * BlockHeight)
        + ((row + offset.Y) & 3)
        - row;

    public Tile TileAt(int index)
    {
        var (rest, column) = Math.DivRem(index, tilesAcross);
        int band = rest % tilesDown * (tileHeight / BlockHeight);
        int slice = rest / tilesDown * tileDepth;
        int left = column * TileWidth;
        return new(
            BandStart((slice * bandsInSlice) + band) + ((long)left * BlockHeight),
            ParallelLoop.Blocks(Math.Min(TileWidth, Size.Width - left), BlockWidth),
            Math.Min(tileHeight / BlockHeight, bandsInSlice - band),
            Math.Min(tileDepth, Size.Depth - slice)
        );
    }

    /// <summary>Where one of a tile's lines of blocks starts, in its window and in a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int InWindow, long InPlane) LineStart(Tile tile, int line)
    {
        var (slice, row) = Math.DivRem(line, tile.Rows);
        return (
            ((slice + reachZ) * windowSlice)
                + (((row * BlockHeight) + reachY) * WindowStride)
                + (marginX * BlockHeight),
            tile.Start + (slice * planeSlice) + (row * PlaneStride)
        );
    }

    /// <summary>
    /// Sets a whole plane: each row to what <paramref name="produce"/> puts in a span, and all else to
    /// <paramref name="margin"/>.
    /// </summary>
    public void Write<T>(T* plane, T margin, Execution execution, RowAction<T> produce)
        where T : unmanaged
    {
        int width = Size.Width;
        int perSlice = bandsInSlice + (2 * marginBands);
        ForBands<T>(perSlice * (Size.Depth + (2 * reachZ)), execution, (index, rows) =>
        {
            int z = (index / perSlice) - reachZ;
            int top = ((index % perSlice) - marginBands) * BlockHeight;
            int columns = Size.Contains(0, top, z) ? width : 0;
            int left = marginX * BlockHeight;
            var band = new Span<T>(plane + (index * PlaneStride), checked((int)PlaneStride));
            band[..left].Fill(margin);
            band[(left + (columns * BlockHeight))..].Fill(margin);
            if (columns > 0)
            {
                for (int row = 0; row < BlockHeight; row++)
                {
                    if (top + row < Size.Height)
                        produce(((z * Size.Height) + top + row) * width, rows.Span((long)row * width, width));
                    else
                        rows.Span((long)row * width, width).Fill(margin);
                }
            }

            Interleave(rows.Start, plane + (index * PlaneStride) + left, columns, toRows: false);
        });
    }

    /// <summary>Hands each row of a plane to <paramref name="consume"/>.</summary>
    public void Read<T>(T* plane, Execution execution, RowAction<T> consume)
        where T : unmanaged => ForBands<T>(Bands, execution, (band, rows) =>
        {
            int z = band / bandsInSlice;
            int top = band % bandsInSlice * BlockHeight;
            Interleave(rows.Start, plane + BandStart(band), Size.Width, toRows: true);
            for (int row = 0; row < Math.Min(BlockHeight, Size.Height - top); row++)
                consume(((z * Size.Height) + top + row) * Size.Width, rows.Span((long)row * Size.Width, Size.Width));
        });

    /// <summary>
    /// Fills a tile's window from a plane. The band that starts at a row takes its upper pixels from one of the
    /// plane's, and the rest from the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillWindow<TV, T>(T* plane, Tile tile, T* window)
        where TV : struct, IVector<TV, T>
        where T : unmanaged
    {
        T* lanes = (T*)(sizeof(T) == 2 ? NarrowUppers : WideUppers);
        T* corner = plane + tile.Start - (reachZ * planeSlice) - (marginX * BlockHeight);
        nint stride = WindowStride;
        nint length = (tile.Columns * BlockPixels) + (2 * marginX * BlockHeight);
        nint last = ((tile.Rows - 1) * BlockHeight) + reachY;
        for (int slice = 0; slice < tile.Slices + (2 * reachZ); slice++, corner += planeSlice, window += windowSlice)
        {
            for (nint y = -reachY; y <= last; y++)
            {
                T* mask = lanes + ((y & 3) * BlockPixels);
                T* upper = corner + ((y >> 2) * PlaneStride) + (y & 3);
                T* lower = upper + PlaneStride - BlockHeight;
                T* target = window + ((y + reachY) * stride);
                TV fromUpper = TV.Load(mask);
                for (nint x = 0; x < length; x += TV.Count)
                {
                    TV.Select(
                            TV.Count < BlockHeight ? TV.Load(mask + (x % BlockHeight)) : fromUpper,
                            TV.Load(upper + x),
                            TV.Load(lower + x)
                        )
                        .Store(target + x);
                }
            }
        }
    }

    private static GridStep[] OffsetsWithin(int reachX, int reachY, int reachZ)
    {
        var offsets = new GridStep[(((2 * reachX) + 1) * ((2 * reachY) + 1) * ((2 * reachZ) + 1)) - 1];
        int count = 0;
        for (int dz = -reachZ; dz <= reachZ; dz++)
        {
            for (int dy = -reachY; dy <= reachY; dy++)
            {
                for (int dx = -reachX; dx <= reachX; dx++)
                {
                    if (dx != 0 || dy != 0 || dz != 0)
                        offsets[count++] = new(dx, dy, dz);
                }
            }
        }
        return offsets;
    }

    private static byte* Uppers(int bytes)
    {
        byte* masks = new AlignedBuffer<byte>(BlockHeight * BlockPixels * bytes).Start;
        for (int i = 0; i < BlockHeight * BlockPixels * bytes; i++)
        {
            masks[i] =
                (i / bytes % BlockHeight) + (i / bytes / BlockPixels) < BlockHeight ? byte.MaxValue : byte.MinValue;
        }
        return masks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Interleave<T>(T* rows, T* band, nint width, bool toRows)
        where T : unmanaged
    {
        T* a = rows;
        T* b = a + width;
        T* c = b + width;
        T* d = c + width;
        if (toRows)
        {
            for (nint x = 0; x < width; x++, band += BlockHeight)
            {
                a[x] = band[0];
                b[x] = band[1];
                c[x] = band[2];
                d[x] = band[3];
            }
        }
        else
        {
            for (nint x = 0; x < width; x++, band += BlockHeight)
            {
                band[0] = a[x];
                band[1] = b[x];
                band[2] = c[x];
                band[3] = d[x];
            }
        }
    }

    private void ForBands<T>(int count, Execution execution, Action<int, AlignedBuffer<T>> body)
        where T : unmanaged =>
        ParallelLoop.For(
            count,
            execution with
            {
                Progress = null,
            },
            () => new AlignedBuffer<T>((long)BlockHeight * Size.Width, clear: false),
            body
        );
}

/// <summary>Fills or reads one row, given the index of its first sample in the image.</summary>
internal delegate void RowAction<T>(int start, Span<T> row);

/// <summary>Where a tile starts in a plane, and how many blocks it has across, down and deep.</summary>
internal readonly record struct Tile(long Start, int Columns, int Rows, int Slices)
{
    /// <summary>Its rows of blocks, in all its slices.</summary>
    public int Lines => Rows * Slices;

    public int Blocks => Lines * Columns;
}
