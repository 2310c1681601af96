using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The limit of g ← max(min(f, α(g)), β(g)) with all pixels updated at once, visiting only what can still change. The
/// erosions and dilations that make α and β are kept as planes, and each is recomputed only in the vectors whose
/// neighbors changed in the planes before it. Time so follows the changes, and not the number of iterations.
/// </summary>
/// <remarks>
/// Planes come in pairs: a low one, which is dilated next and has 0 outside the image, and a high one, which is eroded next
/// and has the greatest level there. The first pair is g twice. A viscous leveling has two more: εg and δg, then δεg and εδg.
/// </remarks>
internal sealed unsafe class Leveler<T> : IVectorKernel<T>, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private const int Reference = 0, Next = 1, FirstPair = 2;

    /// <summary>The listed vectors are scattered, so those this far down the list are fetched ahead.</summary>
    private const int Ahead = 12;

    /// <summary>Bits of a vector's state: it is on the list, as those outside the image always are; it is the last of its row.</summary>
    private const byte Listed = 1, Last = 2;

    private readonly ImageSize size;
    private readonly Execution execution;
    private readonly int pairs;
    private readonly nint rowStride, sliceStride, planeStride, origin;
    private readonly nint[] distances;
    private readonly AlignedBuffer<T> planes;

    /// <param name="reference">f.</param>
    /// <param name="marker">The first g.</param>
    /// <param name="disk">The offsets of the unit disk: one to either side along x, and others straight across the rows.</param>
    /// <param name="viscous">Whether α is max(g, δδεg) and not δg.</param>
    /// <param name="execution">Cancellation, progress and the vector width.</param>
    public Leveler(LevelImage<T> reference, LevelImage<T> marker, GridStep[] disk, bool viscous, Execution execution)
    {
        (size, this.execution, pairs) = (reference.Size, execution, viscous ? 3 : 1);
        int perVector = Simd.MaxBytes / sizeof(T), reachY = disk.Max(step => step.Y), reachZ = disk.Max(step => step.Z);
        rowStride = Simd.RoundUp(size.Width + 1, perVector);
        sliceStride = rowStride * (size.Height + reachY);
        origin = perVector + (reachY * rowStride) + (reachZ * sliceStride);
        planeStride = (2 * origin) + (size.Depth * sliceStride) + (5 * perVector);
        distances = [.. disk.Where(step => (step.Y, step.Z) != (0, 0)).Select(step => (step.Y * rowStride) + (step.Z * sliceStride))];
        planes = new(planeStride * (FirstPair + (2L * pairs)), clear: false);
        for (int plane = FirstPair; plane < FirstPair + (2 * pairs); plane++)
            NativeMemory.Fill(Plane(plane), (nuint)(planeStride * sizeof(T)), plane % 2 == 0 ? byte.MinValue : byte.MaxValue);
        ForRows((y, z) =>
        {
            reference.Row(y, z).CopyTo(Row(Reference, y, z));
            marker.Row(y, z).CopyTo(Row(FirstPair, y, z));
            marker.Row(y, z).CopyTo(Row(FirstPair + 1, y, z));
        });
    }

    public void Run<TV>()
        where TV : struct, IVector<TV, T>
    {
        int vectors = checked((int)(planeStride / TV.Count)), perRow = ParallelLoop.Blocks(size.Width, TV.Count);
        using AlignedBuffer<int> list = new(vectors + 1L, clear: false), changed = new(vectors + 1L, clear: false);
        using var states = new AlignedBuffer<byte>(vectors, clear: false);
        using var masks = new AlignedBuffer<T>(2 * TV.Count);
        masks.Span(0, TV.Count + size.Width - ((perRow - 1) * TV.Count)).Fill(T.MaxValue);
        states.Span(0, vectors).Fill(Listed);
        int all = 0;
        ForRows((y, z) =>
        {
            int first = (int)(Place(y, z) / TV.Count);
            states.Start[first + perRow - 1] = Last;
            states.Span(first, perRow - 1).Clear();
            for (int i = 0; i < perRow; i++)
                list.Start[all++] = first + i;
        });

        // The first time round, every plane is computed everywhere.
        var work = new Work(list.Start, changed.Start, states.Start, masks.Start);
        for (int count = all, fewest = all, round = 0; count > 0; round++)
        {
            fewest = Math.Min(fewest, count);
            execution.Report(1 - Math.Sqrt((double)fewest / all));
            for (int pair = 1; pair < pairs; pair++)
            {
                int changes = Advance<TV>(pair, work, count);
                count = round == 0 ? all : Spread<TV>(work, changes);
            }

            count = Spread<TV>(work, Update<TV>(work, count));
        }
    }

    public LevelImage<T> Result()
    {
        var result = new LevelImage<T>(LargeMemory.Uninitialized<T>((int)size.Count), size);
        ForRows((y, z) => Row(FirstPair, y, z).CopyTo(result.Row(y, z)));
        return result;
    }

    public void Dispose() => planes.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Around<TV, TExtremum>(T* here, ReadOnlySpan<nint> across)
        where TV : struct, IVector<TV, T>
        where TExtremum : struct, IExtremum
    {
        TV extremum = TExtremum.Pick<TV, T>(TV.Load(here), TExtremum.Pick<TV, T>(TV.Load(here - 1), TV.Load(here + 1)));
        for (int i = 0; i < across.Length - 1; i += 2)
            extremum = TExtremum.Pick<TV, T>(extremum, TExtremum.Pick<TV, T>(TV.Load(here + across[i]), TV.Load(here + across[i + 1])));
        return extremum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fetch(T* a, T* b, T* c, T* d)
    {
        Simd.Prefetch(a);
        Simd.Prefetch(b);
        Simd.Prefetch(c);
        Simd.Prefetch(d);
    }

    /// <summary>Recomputes a pair of planes in the listed vectors, and returns how many changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Advance<TV>(int pair, Work work, int count)
        where TV : struct, IVector<TV, T>
    {
        T* low = Plane(FirstPair + (2 * pair)), high = low + planeStride, oldLow = low - (2 * planeStride), oldHigh = low - planeStride;
        ReadOnlySpan<nint> across = distances;
        TV everything = TV.Create(T.MaxValue);
        int changes = 0;
        for (int i = 0; i < count; i++)
        {
            int vector = work.List[i];
            nint at = (nint)vector * TV.Count, soon = (nint)work.List[Math.Min(i + Ahead, count - 1)] * TV.Count;
            Fetch(oldLow + soon, oldHigh + soon, low + soon, high + soon);
            TV inside = work.Unlist<TV>(vector), dilated = Around<TV, Maximum>(oldLow + at, across), eroded = Around<TV, Minimum>(oldHigh + at, across);

            // α starts with an erosion and goes on with dilations, so the first pair feeds the second crosswise.
            TV newLow = (pair == 1 ? eroded : dilated) & inside, newHigh = (pair == 1 ? dilated : eroded) | (inside ^ everything);
            work.Changed[changes] = vector;
            changes += TV.IsZero((newLow ^ TV.Load(low + at)) | (newHigh ^ TV.Load(high + at))) ? 0 : 1;
            newLow.Store(low + at);
            newHigh.Store(high + at);
        }

        return changes;
    }

    /// <summary>Recomputes g in the listed vectors, all from the old g, and returns how many changed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Update<TV>(Work work, int count)
        where TV : struct, IVector<TV, T>
    {
        T* reference = Plane(Reference), next = Plane(Next), g = Plane(FirstPair), low = Plane(FirstPair + (2 * (pairs - 1))), high = low + planeStride;
        ReadOnlySpan<nint> across = distances;
        int changes = 0;
        for (int i = 0; i < count; i++)
        {
            int vector = work.List[i];
            nint at = (nint)vector * TV.Count, soon = (nint)work.List[Math.Min(i + Ahead, count - 1)] * TV.Count;
            Fetch(low + soon, high + soon, g + soon, reference + soon);
            TV old = TV.Load(g + at), alpha = TV.Max(old, Around<TV, Maximum>(low + at, across)), beta = TV.Min(old, Around<TV, Minimum>(high + at, across));
            TV level = TV.Max(TV.Min(TV.Load(reference + at), alpha), beta) & work.Unlist<TV>(vector);
            level.Store(next + ((nint)changes * TV.Count));
            work.Changed[changes] = vector;
            changes += TV.IsZero(level ^ old) ? 0 : 1;
        }

        for (nint i = 0; i < changes; i++)
        {
            nint at = (nint)work.Changed[i] * TV.Count;
            TV level = TV.Load(next + (i * TV.Count));
            level.Store(g + at);
            (level | (work.Unlist<TV>(work.Changed[i]) ^ TV.Create(T.MaxValue))).Store(g + planeStride + at);
        }

        return changes;
    }

    /// <summary>Lists the vectors that changed and their neighbors, each once, and returns how many that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Spread<TV>(Work work, int changes)
        where TV : struct, IVector<TV, T>
    {
        int count = 0;
        for (int i = 0; i < changes; i++)
        {
            int vector = work.Changed[i];
            work.Enlist(vector - 1, ref count);
            work.Enlist(vector, ref count);
            work.Enlist(vector + 1, ref count);
            foreach (nint distance in distances)
                work.Enlist(vector + (int)(distance >> BitOperations.Log2((uint)TV.Count)), ref count);
        }

        return count;
    }

    private T* Plane(int plane) => planes.Start + (plane * planeStride);

    private nint Place(int y, int z) => origin + (y * rowStride) + (z * sliceStride);

    private Span<T> Row(int plane, int y, int z) => new(Plane(plane) + Place(y, z), size.Width);

    private void ForRows(Action<int, int> body)
    {
        for (int row = 0; row < size.Height * size.Depth; row++)
            body(row % size.Height, row / size.Height);
    }

    /// <summary>The vectors to recompute, those that changed, each one's state, and the masks of a whole vector and of a row's last.</summary>
    private readonly struct Work(int* list, int* changed, byte* states, T* masks)
    {
        public int* List => list;

        public int* Changed => changed;

        /// <summary>Takes a vector off the list, and returns the mask of its lanes that are in the image.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TV Unlist<TV>(int vector)
            where TV : struct, IVector<TV, T> => TV.Load(masks + (((states[vector] &= Last) >> 1) * TV.Count));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Enlist(int vector, ref int count)
        {
            byte state = states[vector];
            list[count] = vector;
            count += ~state & Listed;
            states[vector] = (byte)(state | Listed);
        }
    }
}
