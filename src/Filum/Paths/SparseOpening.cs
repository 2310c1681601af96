using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// The path opening of a volume of bytes, in a time that follows the samples above 0. It is the recurrence of
/// <see cref="TileSweep{T, TV}"/> turned round: a vector's lanes are the places in a path, for one sample at a time.
/// </summary>
/// <remarks>
/// Forward, lane k is the best level of a path whose pixel k is this one, up to here; backward, from here on. A sweep
/// goes plane by plane along an axis. Two planes of cells hold the lanes, already moved by one place for the next
/// sample, and are 0 wherever there is no sample, so no neighbor needs a test.
/// </remarks>
internal sealed unsafe class SparseOpening
{
    /// <summary>The lanes of one vector, and the most vectors for one sample.</summary>
    private const int Lanes = 32;
    private const int MostVectors = 4;

    /// <summary>The most that the forward lanes of all samples may take.</summary>
    private const long MostBytes = 128 << 20;

    private const int Neighbors = 9;

    private static readonly GridStep[] AllCones =
    [
        new(0, 0, 1),
        new(0, 1, 0),
        new(1, 0, 0),
        new(1, 1, 1),
        new(-1, 1, 1),
        new(1, -1, 1),
        new(-1, -1, 1),
    ];

    private readonly ImageSize size;
    private readonly int length;
    private readonly int cellBytes;
    private readonly int count;

    /// <summary>The column and the level of each sample above 0, in order, and the first of each row.</summary>
    private readonly Memory<ushort> columns;
    private readonly Memory<byte> levels;
    private readonly Memory<int> rowStarts;

    private SparseOpening(Image<byte> image, int length, int count)
    {
        size = image.Size;
        this.length = length;
        this.count = count;
        cellBytes = Simd.RoundUp(length, Lanes);
        columns = LargeMemory.Uninitialized<ushort>(count + 1);
        levels = LargeMemory.Uninitialized<byte>(count + 1);
        rowStarts = LargeMemory.Uninitialized<int>((size.Height * size.Depth) + 1);
        List(image.Samples);
    }

    /// <summary>About the most memory that it takes on one thread, with the image and the result.</summary>
    public static double BytesFor(double samples, int length) =>
        (2 * samples) + (1.5 * Math.Min(MostBytes, samples * Simd.RoundUp(length, Lanes)));

    /// <summary>The opening by the seven cones, or by one of them; 0 where no path fits.</summary>
    public static Image<byte> Of(Image<byte> image, int length, GridStep? cone, Execution execution)
    {
        int count = image.Samples.Length - image.Samples.Count(byte.MinValue);
        bool suits =
            Avx2.IsSupported
            && image.Size.LongestSide <= ushort.MaxValue
            && length <= MostVectors * Lanes
            && (long)count * Simd.RoundUp(length, Lanes) <= MostBytes;
        if (!suits)
            return BySweeps(image, length, cone, execution);

        var opening = new SparseOpening(image, length, count);
        var best = LargeMemory.Cleared<byte>(count + 1);
        GridStep[] cones = cone is { } only ? [only] : AllCones;
        ParallelLoop.For(
            cones.Length,
            execution,
            () => new Sweep(opening),
            (index, sweep) =>
            {
                sweep.Run(cones[index]);
                lock (opening)
                    sweep.Raise(best.Span);
            }
        );
        return opening.Painted(best.Span, image.Geometry);
    }

    /// <summary>Those give the least sample where no path fits, so they get a frame of 0.</summary>
    private static Image<byte> BySweeps(Image<byte> image, int length, GridStep? cone, Execution execution)
    {
        var options = cone is { } only ? new PathOptions { Cones = [only] } : new();
        if (image.Samples.Contains(byte.MinValue))
            return PathMorphology.Open(image, length, options, execution);
        var box = Box.All(image.Size);
        var frame = box.Grown(1, 0);
        var opened = PathMorphology.Open(new Patch<byte>(box, image).Over(frame), length, options, execution);
        return new Patch<byte>(frame, opened).Over(box);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void List(ReadOnlySpan<byte> samples)
    {
        var xs = columns.Span;
        var values = levels.Span;
        var starts = rowStarts.Span;
        int next = 0;
        for (int row = 0; row < starts.Length - 1; row++)
        {
            starts[row] = next;
            var line = samples.Slice(row * size.Width, size.Width);
            int first = line.IndexOfAnyExcept(byte.MinValue);
            int last = first < 0 ? -2 : line.LastIndexOfAnyExcept(byte.MinValue);
            for (int x = first; x <= last; x++)
            {
                xs[next] = (ushort)x;
                values[next] = line[x];
                next += line[x] != 0 ? 1 : 0;
            }
        }

        starts[^1] = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Image<byte> Painted(ReadOnlySpan<byte> best, Geometry geometry)
    {
        var result = new Image<byte>(geometry);
        var samples = result.Samples;
        var xs = columns.Span;
        var starts = rowStarts.Span;
        for (int row = 0; row < starts.Length - 1; row++)
        {
            for (int i = starts[row]; i < starts[row + 1]; i++)
                samples[(row * size.Width) + xs[i]] = best[i];
        }

        return result;
    }

    /// <summary>A sample in the order of a sweep: its place in the list, and that of its cell in a plane.</summary>
    private readonly record struct Visit(int Sample, int Cell);

    /// <summary>The memory of one thread, for cone after cone.</summary>
    private sealed class Sweep(SparseOpening opening) : IDisposable
    {
        private readonly ImageSize size = opening.size;
        private readonly AlignedBuffer<Visit> visits = new(opening.count + 1, clear: false);
        private readonly AlignedBuffer<byte> forward = new((opening.count + 1L) * opening.cellBytes, clear: false);
        private readonly AlignedBuffer<byte> best = new(opening.count + 1);
        private readonly AlignedBuffer<byte> planes = new(2 * CellsOf(opening.size) * opening.cellBytes);
        private readonly int[] planeStarts = new int[opening.size.LongestSide + 2];

        /// <summary>For the first pixel of a path, and for the last: 255 in the lanes that need no neighbor.</summary>
        private readonly byte[] firstLanes = LanesFrom(0, 1);
        private readonly byte[] lastLanes = LanesFrom(opening.length - 1, MostVectors * Lanes);

        public void Run(GridStep cone)
        {
            int axis =
                cone.Z != 0 ? 2
                : cone.Y != 0 ? 1
                : 0;
            int stride = (axis == 0 ? size.Height : size.Width) + 2;
            int planeCount = new GridStep(size.Width, size.Height, size.Depth)[axis];
            if (axis == 0)
                OrderByColumn(stride);
            else
                OrderByRow(cone, stride);

            // The cells of a sample's predecessors, and whether each lies in the plane before. Seven fill up to nine.
            var steps = new (int Cells, bool IsBefore)[Neighbors];
            bool isDiagonal = cone.X != 0 && cone.Z != 0;
            for (int i = 0; i < Neighbors; i++)
            {
                int corner = Math.Min(i + 1, 7);
                steps[i] = isDiagonal
                    ? (-((corner & 1) * cone.X) - (((corner >> 1) & 1) * cone.Y * stride), corner >= 4)
                    : ((i % 3) - 1 + (((i / 3) - 1) * stride), true);
            }

            Go(steps, planeCount, direction: 1);
            Go(steps, planeCount, direction: -1);
        }

        public void Raise(Span<byte> all) => Pointwise.Max(all, best.Span(0, all.Length));

        public void Dispose()
        {
            visits.Dispose();
            forward.Dispose();
            best.Dispose();
            planes.Dispose();
        }

        /// <summary>Those of the largest plane, with a frame.</summary>
        private static long CellsOf(ImageSize size) =>
            Math.Max(
                (size.Width + 2L) * (size.Height + 2),
                (Math.Max(size.Width, size.Height) + 2L) * (size.Depth + 2)
            );

        private static byte[] LanesFrom(int start, int end)
        {
            byte[] lanes = new byte[MostVectors * Lanes];
            lanes.AsSpan(start..end).Fill(byte.MaxValue);
            return lanes;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<byte> BestOf(byte* cell, nint* steps)
        {
            var first = Avx2.Max(Avx.LoadVector256(cell + steps[0]), Avx.LoadVector256(cell + steps[1]));
            var second = Avx2.Max(Avx.LoadVector256(cell + steps[2]), Avx.LoadVector256(cell + steps[3]));
            var third = Avx2.Max(Avx.LoadVector256(cell + steps[4]), Avx.LoadVector256(cell + steps[5]));
            var fourth = Avx2.Max(Avx.LoadVector256(cell + steps[6]), Avx.LoadVector256(cell + steps[7]));
            return Avx2.Max(
                first,
                Avx2.Max(Avx2.Max(second, third), Avx2.Max(fourth, Avx.LoadVector256(cell + steps[8])))
            );
        }

        /// <summary>The upper half of one vector, and then the lower half of the next.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector256<byte> Middle(Vector256<byte> lower, Vector256<byte> upper) =>
            Avx2.Permute2x128(lower, upper, 0x21);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static byte Greatest(Vector256<byte> lanes)
        {
            var inverse = ~Sse2.Max(lanes.GetLower(), lanes.GetUpper());
            var words = Sse2.Min(inverse, (inverse.AsUInt16() >>> 8).AsByte());
            return (byte)~Sse41.MinHorizontal(words.AsUInt16()).ToScalar();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void OrderByRow(GridStep cone, int stride)
        {
            var xs = opening.columns.Span;
            var starts = opening.rowStarts.Span;
            bool isBySlice = cone.Z != 0;
            int planeCount = isBySlice ? size.Depth : size.Height;
            int lines = isBySlice ? size.Height : size.Depth;
            int next = 0;
            for (int plane = 0; plane < planeCount; plane++)
            {
                planeStarts[plane] = next;
                for (int turn = 0; turn < lines; turn++)
                {
                    int line = cone.Y < 0 ? lines - 1 - turn : turn;
                    int row = isBySlice ? (plane * size.Height) + line : (line * size.Height) + plane;
                    int first = starts[row];
                    int end = starts[row + 1];
                    for (int i = first; i < end; i++)
                    {
                        int sample = cone.X < 0 ? first + end - 1 - i : i;
                        visits.Start[next++] = new(sample, ((line + 1) * stride) + xs[sample] + 1);
                    }
                }
            }

            planeStarts[planeCount] = next;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void OrderByColumn(int stride)
        {
            var xs = opening.columns.Span[..opening.count];
            var starts = opening.rowStarts.Span;

            // A counting sort, whose running places end up as the planes' starts.
            Array.Clear(planeStarts);
            foreach (int x in xs)
                planeStarts[x + 2]++;
            for (int x = 2; x < size.Width + 2; x++)
                planeStarts[x] += planeStarts[x - 1];
            for (int row = 0; row < starts.Length - 1; row++)
            {
                var (z, y) = Math.DivRem(row, size.Height);
                for (int i = starts[row]; i < starts[row + 1]; i++)
                    visits.Start[planeStarts[xs[i] + 1]++] = new(i, ((z + 1) * stride) + y + 1);
            }
        }

        /// <summary>Sweeps through all planes, and leaves the cells at 0.</summary>
        private void Go((int Cells, bool IsBefore)[] steps, int planeCount, int direction)
        {
            nint* offsets = stackalloc nint[Neighbors];
            byte* own = planes.Start;
            byte* before = planes.Start + (planes.Length / 2);
            int plane = direction > 0 ? 0 : planeCount - 1;
            for (int done = 0; done <= planeCount; done++, plane += direction)
            {
                for (int i = 0; i < Neighbors; i++)
                {
                    offsets[i] = (nint)(
                        (direction * steps[i].Cells * opening.cellBytes) + (steps[i].IsBefore ? before - own : 0)
                    );
                }

                if (done < planeCount && direction > 0)
                    Forward(own, offsets, planeStarts[plane], planeStarts[plane + 1]);
                else if (done < planeCount)
                    Backward(own, offsets, planeStarts[plane], planeStarts[plane + 1]);
                if (done > 0)
                    Clear(before, planeStarts[plane - direction], planeStarts[plane - direction + 1]);
                byte* next = before;
                before = own;
                own = next;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Forward(byte* plane, nint* steps, nint first, nint end)
        {
            nint cellBytes = opening.cellBytes;
            Visit* order = visits.Start;
            byte* kept = forward.Start;
            fixed (
                byte* levels = opening.levels.Span,
                    alone = firstLanes
            )
            {
                for (nint i = first; i < end; i++)
                {
                    byte* cell = plane + (order[i].Cell * cellBytes);
                    var level = Avx2.BroadcastScalarToVector256(levels + order[i].Sample);
                    var lower = Vector256<byte>.Zero;
                    for (nint at = 0; at < cellBytes; at += Lanes)
                    {
                        var lanes = Avx2.Min(level, BestOf(cell + at, steps) | Avx.LoadVector256(alone + at));
                        lanes.Store(kept + (i * cellBytes) + at);
                        Avx2.AlignRight(lanes, Middle(lower, lanes), 15).Store(cell + at);
                        lower = lanes;
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Backward(byte* plane, nint* steps, nint first, nint end)
        {
            nint cellBytes = opening.cellBytes;
            Visit* order = visits.Start;
            byte* kept = forward.Start;
            byte* result = best.Start;
            fixed (
                byte* levels = opening.levels.Span,
                    alone = lastLanes
            )
            {
                for (nint i = end - 1; i >= first; i--)
                {
                    var (sample, place) = order[i];
                    byte* cell = plane + (place * cellBytes);
                    var level = Avx2.BroadcastScalarToVector256(levels + sample);
                    var upper = Vector256<byte>.Zero;
                    var whole = Avx2.BroadcastScalarToVector256(result + sample);
                    for (nint at = cellBytes - Lanes; at >= 0; at -= Lanes)
                    {
                        var lanes = Avx2.Min(level, BestOf(cell + at, steps) | Avx.LoadVector256(alone + at));
                        whole = Avx2.Max(whole, Avx2.Min(lanes, Avx.LoadVector256(kept + (i * cellBytes) + at)));
                        Avx2.AlignRight(Middle(lanes, upper), lanes, 1).Store(cell + at);
                        upper = lanes;
                    }

                    result[sample] = Greatest(whole);
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Clear(byte* plane, nint first, nint end)
        {
            nint cellBytes = opening.cellBytes;
            Visit* order = visits.Start;
            for (nint at = 0; at < cellBytes; at += Lanes)
            {
                for (nint i = first; i < end; i++)
                    Vector256<byte>.Zero.Store(plane + (order[i].Cell * cellBytes) + at);
            }
        }
    }
}
