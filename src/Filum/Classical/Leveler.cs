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
/// Planes come in pairs: a low one, which is dilated next and has 0 outside the image, and a high one, which is eroded
/// next and has the greatest level there. Each substep makes the next pair from one, round a cycle, and the first pair
/// is g twice. A viscous leveling has two more: εg and δg, then δεg and εδg. A plain one has one more, for every other
/// g.
/// </remarks>
internal sealed unsafe class Leveler<T> : IVectorKernel<T>, IDisposable
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
{
    private const int Reference = 0;
    private const int FirstPair = 1;

    private readonly ImageSize size;
    private readonly Execution execution;
    private readonly bool viscous;
    private readonly nint rowStride;
    private readonly nint sliceStride;
    private readonly nint planeStride;
    private readonly nint origin;
    private readonly nint[] distances;
    private readonly AlignedBuffer<T> planes;

    /// <param name="reference">f.</param>
    /// <param name="marker">The first g.</param>
    /// <param name="disk">
    /// The offsets of the unit disk: one to either side along x, and others straight across the rows.
    /// </param>
    /// <param name="viscous">Whether α is max(g, δδεg) and not δg.</param>
    /// <param name="execution">Cancellation, progress and the vector width.</param>
    public Leveler(LevelImage<T> reference, LevelImage<T> marker, GridStep[] disk, bool viscous, Execution execution)
    {
        size = reference.Size;
        this.execution = execution;
        this.viscous = viscous;
        int perVector = Simd.MaxBytes / sizeof(T);
        int reachY = disk.Max(step => step.Y);
        int reachZ = disk.Max(step => step.Z);
        rowStride = Simd.RoundUp(size.Width + 1, perVector);
        sliceStride = rowStride * (size.Height + reachY);
        origin = perVector + (reachY * rowStride) + (reachZ * sliceStride);
        planeStride = (2 * origin) + (size.Depth * sliceStride) + (5 * perVector);
        distances =
        [
            .. disk.Where(step => (step.Y, step.Z) != (0, 0))
                .Select(step => (step.Y * rowStride) + (step.Z * sliceStride)),
        ];
        planes = new(planeStride * (FirstPair + (2L * Pairs)), clear: false);
        for (int plane = FirstPair; plane < FirstPair + (2 * Pairs); plane++)
        {
            NativeMemory.Fill(
                Plane(plane),
                (nuint)(planeStride * sizeof(T)),
                plane % 2 == FirstPair ? byte.MinValue : byte.MaxValue
            );
        }
        ForRows(
            (y, z) =>
            {
                reference.Row(y, z).CopyTo(Row(Reference, y, z));
                marker.Row(y, z).CopyTo(Row(FirstPair, y, z));
                marker.Row(y, z).CopyTo(Row(FirstPair + 1, y, z));
            }
        );
    }

    private int Pairs => viscous ? 3 : 2;

    public void Run<TV>()
        where TV : struct, IVector<TV, T>
    {
        int perRow = ParallelLoop.Blocks(size.Width, TV.Count);
        using var stale = new StaleVectors(
            Pairs,
            planeStride / TV.Count,
            Array.ConvertAll(distances, distance => checked((int)(distance / TV.Count)))
        );
        using var kinds = new AlignedBuffer<Kinds>((planeStride / TV.Count / StaleVectors.PerWord) + 1);
        using var masks = new AlignedBuffer<T>(2 * TV.Count);
        masks.Span(0, TV.Count + size.Width - ((perRow - 1) * TV.Count)).Fill(T.MaxValue);
        ForRows(
            (y, z) =>
            {
                long first = Place(y, z) / TV.Count;
                long last = first + perRow - 1;
                for (long vector = first; vector <= last; vector++)
                    kinds.Start[vector / StaleVectors.PerWord].Inside |= 1UL << (int)vector;
                kinds.Start[last / StaleVectors.PerWord].Last |= 1UL << (int)last;
            }
        );
        stale.Settle(new Substeps<TV>(this, kinds.Start, masks.Start), execution);
    }

    public LevelImage<T> Result()
    {
        var result = new LevelImage<T>(LargeMemory.Uninitialized<T>((int)size.Count), size);
        ForRows((y, z) => Row(FirstPair, y, z).CopyTo(result.Row(y, z)));
        return result;
    }

    public void Dispose() => planes.Dispose();

    private T* Plane(int plane) => planes.Start + (plane * planeStride);

    private nint Place(int y, int z) => origin + (y * rowStride) + (z * sliceStride);

    private Span<T> Row(int plane, int y, int z) => new(Plane(plane) + Place(y, z), size.Width);

    private void ForRows(Action<int, int> body)
    {
        for (int row = 0; row < size.Height * size.Depth; row++)
            body(row % size.Height, row / size.Height);
    }

    /// <summary>Of a word's vectors, those that are in the image, and those that are the last of their rows.</summary>
    private record struct Kinds(ulong Inside, ulong Last);

    /// <param name="leveler">The planes.</param>
    /// <param name="kinds">Those of each word.</param>
    /// <param name="masks">The lanes that are in the image: of a whole vector, and of a row's last.</param>
    private readonly struct Substeps<TV>(Leveler<T> leveler, Kinds* kinds, T* masks) : StaleVectors.ISubsteps
        where TV : struct, IVector<TV, T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public StaleVectors.Changes Recompute(int substep, int word, ulong stale)
        {
            nint start = (nint)word * StaleVectors.PerWord * TV.Count;
            nint plane = leveler.planeStride;
            T* reference = leveler.Plane(Reference) + start;
            T* first = reference + (FirstPair * plane);
            T* source = first + (2 * substep * plane);
            T* target = substep == leveler.Pairs - 1 ? first : source + (2 * plane);
            T* g = leveler.viscous ? first : source;
            bool updates = !leveler.viscous || substep == 2;
            ReadOnlySpan<nint> across = leveler.distances;
            TV everything = TV.Create(T.MaxValue);
            ulong any = 0;
            ulong firsts = 0;
            ulong lasts = 0;
            ulong ends = kinds[word].Last;
            for (stale &= kinds[word].Inside; stale != 0; stale &= stale - 1)
            {
                int bit = BitOperations.TrailingZeroCount(stale);
                nint at = bit * TV.Count;
                TV inside = TV.Load(masks + (((ends >> bit) & 1) * (ulong)TV.Count));
                TV low = Around<Maximum>(source + at, across);
                TV high = Around<Minimum>(source + plane + at, across);
                TV change;
                if (updates)
                {
                    TV old = TV.Load(g + at);
                    low = TV.Max(TV.Min(TV.Load(reference + at), TV.Max(old, low)), TV.Min(old, high)) & inside;
                    high = low | (inside ^ everything);
                    change = low ^ old;
                }
                else
                {
                    // α starts with an erosion and goes on with dilations, so the first pair feeds the second
                    // crosswise.
                    if (substep == 0)
                        (low, high) = (high, low);
                    low = low & inside;
                    high = high | (inside ^ everything);
                    change = (low ^ TV.Load(target + at)) | (high ^ TV.Load(target + plane + at));
                }

                low.Store(target + at);
                high.Store(target + plane + at);
                ulong lanes = TV.Signs(TV.LessThan(default, change));
                any |= (lanes != 0 ? 1UL : 0) << bit;
                firsts |= (lanes & 1) << bit;
                lasts |= (lanes >> (TV.Count - 1)) << bit;
            }

            return new(any, firsts, lasts);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TV Around<TExtremum>(T* here, ReadOnlySpan<nint> across)
            where TExtremum : struct, IExtremum
        {
            TV extremum = TExtremum.Pick<TV, T>(
                TV.Load(here),
                TExtremum.Pick<TV, T>(TV.Load(here - 1), TV.Load(here + 1))
            );
            for (int i = 0; i < across.Length - 1; i += 2)
            {
                extremum = TExtremum.Pick<TV, T>(
                    extremum,
                    TExtremum.Pick<TV, T>(TV.Load(here + across[i]), TV.Load(here + across[i + 1]))
                );
            }
            return extremum;
        }
    }
}
