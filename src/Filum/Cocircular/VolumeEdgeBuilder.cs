using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;
using static Filum.Cocircular.BlockEdges;
using static Filum.Cocircular.BlockLayout;

namespace Filum.Cocircular;

/// <summary>
/// Finds the edges of a volume's blocks from its unit vectors. With d along the offset, the cone holds at i when
/// |d·vᵢ| ≥ cos β, and c = |2(d·vᵢ)(d·vⱼ) − vᵢ·vⱼ|. Both are computed alike from either end, so the two ends agree.
/// </summary>
internal sealed unsafe class VolumeEdgeBuilder : IDisposable
{
    /// <summary>More than the rounding of a cosine, so that an exact tie is an edge.</summary>
    private const float Slack = 5e-7f;

    private readonly BlockLayout layout;
    private readonly CocircularOptions options;
    private readonly float[] units;

    /// <summary>The planes of x, y and z. Where there is no direction x is NaN, which fails every test.</summary>
    private readonly AlignedBuffer<float> planes;

    public VolumeEdgeBuilder(
        BlockLayout layout,
        StructureTensor tensors,
        CocircularOptions options,
        Execution execution
    )
    {
        this.layout = layout;
        this.options = options;
        units = [.. layout.Offsets.SelectMany(offset => UnitAlong(offset, tensors.Geometry.Spacing))];
        planes = new(3 * layout.PlaneLength, clear: false);

        // Not cancelable, so that the planes always reach an owner who frees them.
        for (int axis = 0; axis < 3; axis++)
        {
            layout.Write(
                planes.Start + (axis * layout.PlaneLength),
                float.NaN,
                new() { MaxThreads = execution.MaxThreads },
                (start, row) => Load(tensors, axis, start, row)
            );
        }
    }

    /// <summary>The x, y and z of the unit vector along an offset, in physical space.</summary>
    public static float[] UnitAlong(GridStep offset, Spacing spacing)
    {
        var step = new WorldVector(offset.X, offset.Y * (spacing.Y / spacing.X), offset.Z * (spacing.Z / spacing.X));
        return [(float)(step.X / step.Length), (float)(step.Y / step.Length), (float)(step.Z / step.Length)];
    }

    public BlockEdges Build(bool transposed, Execution execution)
    {
        var tiles = new ReadOnlyMemory<ushort>[layout.TileCount];
        ParallelLoop.For(
            tiles.Length,
            execution,
            () => new Worker(this, transposed, execution.ActualVectorWidth),
            (index, worker) => tiles[index] = worker.Build(index)
        );
        return new BlockEdges(tiles);
    }

    public void Dispose() => planes.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Load(StructureTensor tensors, int axis, int start, Span<float> row)
    {
        tensors.CopyDirections(axis, start, row);
        var anisotropies = tensors.Anisotropies.Span.Slice(start, row.Length);
        if (axis == 0)
        {
            for (int x = 0; x < row.Length; x++)
                row[x] = anisotropies[x] == 0 ? float.NaN : row[x];
        }
    }

    private sealed class Worker(VolumeEdgeBuilder builder, bool transposed, VectorWidth width)
        : IVectorKernel<float>,
            IDisposable
    {
        private static readonly ushort[] LaneBits =
        [
            .. Enumerable.Range(0, BlockPixels).Select(lane => (ushort)(1 << (lane % 16))),
        ];

        private readonly BlockLayout layout = builder.layout;
        private readonly AlignedBuffer<float> windows = new(3L * builder.layout.WindowLength, clear: false);
        private readonly AlignedBuffer<ushort> words = new(
            (long)builder.layout.TileBlocks * BlockWords(builder.layout.Offsets.Length + GroupEntries),
            clear: false
        );

        /// <summary>
        /// For each offset, a bit for each of the block's pixels that has that edge; and the offsets that have any.
        /// </summary>
        private readonly AlignedBuffer<uint> masks = new(builder.layout.Offsets.Length);
        private readonly AlignedBuffer<uint> kept = new(builder.layout.Offsets.Length + Batch);
        private readonly bool[] coneIsHere =
        [
            .. builder.layout.Offsets.Select(offset => EdgeRule.TestsOwnEnd(builder.options.Cone, offset, transposed)),
        ];
        private readonly Arena<ushort> arena = new();
        private Tile tile;
        private int used;

        public ReadOnlyMemory<ushort> Build(int index)
        {
            tile = layout.TileAt(index);
            used = 0;
            var self = this;
            Simd.Run<float, Worker>(width, ref self);
            var edges = arena.Take(used, layout.TileCount - index);
            words.Span(0, used).CopyTo(edges.Span);
            return edges;
        }

        public void Dispose()
        {
            foreach (var buffer in new IDisposable[] { windows, words, masks, kept })
                buffer.Dispose();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            for (int axis = 0; axis < 3; axis++)
            {
                layout.FillWindow<TV, float>(
                    builder.planes.Start + (axis * layout.PlaneLength),
                    tile,
                    windows.Start + (axis * layout.WindowLength)
                );
            }
            for (int block = 0; block < tile.Blocks; block++)
            {
                float* here =
                    windows.Start
                    + layout.LineStart(tile, block / tile.Columns).InWindow
                    + (block % tile.Columns * BlockPixels);
                bool directed = false;
                for (int lane = 0; lane < BlockPixels; lane += 2 * TV.Count)
                {
                    if (
                        TV.IsZero(
                            TV.LessThan(TV.Load(here + lane), TV.Create(2))
                                | TV.LessThan(TV.Load(here + lane + TV.Count), TV.Create(2))
                        )
                    )
                    {
                        continue;
                    }
                    if (!directed)
                        masks.Span(0, layout.Offsets.Length).Clear();
                    directed = true;
                    Test<TV>(here + lane, lane);
                }

                used += Pack(directed ? layout.Offsets.Length : 0, words.Start + used);
            }
        }

        /// <summary>
        /// Tries every offset on two vectors of voxels, which share its constants and its lines of the cache.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private void Test<TV>(float* here, int lane)
            where TV : struct, IVector<TV, float>
        {
            var options = builder.options;
            nint toY = layout.WindowLength;
            nint toZ = 2 * toY;
            nint offsets = layout.Offsets.Length;
            TV coneLimit = TV.Create((float)double.CosPi(options.Beta / 180) - Slack);
            TV circleLimit = TV.Create(
                (float)double.CosPi(options.Weights == CocircularWeights.Binary ? options.Alpha / 180 : 0.5) - Slack
            );
            TV x = TV.Load(here);
            TV y = TV.Load(here + toY);
            TV z = TV.Load(here + toZ);
            TV nextX = TV.Load(here + TV.Count);
            TV nextY = TV.Load(here + toY + TV.Count);
            TV nextZ = TV.Load(here + toZ + TV.Count);
            uint* bits = masks.Start;
            var cone = options.Cone;
            fixed (float* units = builder.units)
            fixed (short* distances = layout.Distances)
            {
                float* unit = units;
                for (nint offset = 0; offset < offsets; offset++, unit += 3)
                {
                    float* there = here + (distances[offset] * BlockHeight);
                    TV dx = TV.Create(unit[0]);
                    TV dy = TV.Create(unit[1]);
                    TV dz = TV.Create(unit[2]);
                    var (a, b, c) = Cosines(
                        x,
                        y,
                        z,
                        TV.Load(there),
                        TV.Load(there + toY),
                        TV.Load(there + toZ),
                        dx,
                        dy,
                        dz
                    );
                    there += TV.Count;
                    var (nextA, nextB, nextC) = Cosines(
                        nextX,
                        nextY,
                        nextZ,
                        TV.Load(there),
                        TV.Load(there + toY),
                        TV.Load(there + toZ),
                        dx,
                        dy,
                        dz
                    );
                    TV along = TV.Max(a, b);
                    TV nextAlong = TV.Max(nextA, nextB);
                    if (cone != ConeRule.Either)
                    {
                        (along, nextAlong) =
                            cone == ConeRule.Both ? (TV.Min(a, b), TV.Min(nextA, nextB))
                            : coneIsHere[offset] ? (a, nextA)
                            : (b, nextB);
                    }
                    ulong first = TV.BothBelow(coneLimit, along, circleLimit, c);
                    ulong second = TV.BothBelow(coneLimit, nextAlong, circleLimit, nextC);
                    bits[offset] |= (uint)(first | (second << TV.Count)) << lane;
                }
            }
        }

        /// <summary>|d·vᵢ|, |d·vⱼ| and c.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static (TV, TV, TV) Cosines<TV>(TV x, TV y, TV z, TV u, TV v, TV w, TV dx, TV dy, TV dz)
            where TV : struct, IVector<TV, float>
        {
            TV a = TV.MultiplyAdd(x, dx, TV.MultiplyAdd(y, dy, z * dz));
            TV b = TV.MultiplyAdd(u, dx, TV.MultiplyAdd(v, dy, w * dz));
            return (
                TV.Abs(a),
                TV.Abs(b),
                TV.Abs(TV.MultiplyAdd(a * b, TV.Create(-2), TV.MultiplyAdd(x, u, TV.MultiplyAdd(y, v, z * w))))
            );
        }

        /// <summary>Writes one block, and returns its size in words.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int Pack(int offsets, ushort* target)
        {
            uint* list = kept.Start;
            uint* bits = masks.Start;
            int count = 0;
            for (uint offset = 0; offset < offsets; offset++)
            {
                list[count] = offset;
                count += bits[offset] != 0 ? 1 : 0;
            }

            // A batch is filled by repeating its last entry, which changes no maximum.
            for (; count % Batch != 0; count++)
                list[count] = list[count - 1];
            *target++ = (ushort)count;
            for (int first = 0; first < count; first += GroupEntries)
            {
                int end = Math.Min(first + GroupEntries, count);
                for (int lane = 0; lane < BlockPixels; lane += 8)
                {
                    var own = Vector128.Create<ushort>(LaneBits.AsSpan(lane));
                    Vector128<ushort> flags = default;
                    for (int k = end - 1; k >= first; k--)
                    {
                        flags =
                            flags
                            + flags
                            - Vector128.Equals(Vector128.Create((ushort)(bits[list[k]] >> (lane & 16))) & own, own);
                    }
                    flags.Store(target + lane);
                }

                target += BlockPixels;
                for (int k = first; k < end; k++)
                    *target++ = (ushort)layout.Distances[list[k]];
            }

            return BlockWords(count);
        }
    }
}
