using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The extremum of f(p ∓ h) ± b(h) over any offsets h with heights b, in time proportional to their number.
/// </summary>
internal sealed unsafe class StructuringFunction<TExtremum>(
    float* source,
    float* target,
    ImageSize size,
    (GridStep Offset, float Height)[] terms,
    Execution execution
) : IVectorKernel<float>
    where TExtremum : struct, IExtremum
{
    public void Run<TV>()
        where TV : struct, IVector<TV, float> => ParallelLoop.For(size.Height * size.Depth, execution, FilterRow<TV>);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Offer<TV>(float* from, float height, float* to)
        where TV : struct, IVector<TV, float> =>
        TExtremum.Pick<TV, float>(TV.Load(to), TV.Load(from) + TV.Create(height)).Store(to);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FilterRow<TV>(int row)
        where TV : struct, IVector<TV, float>
    {
        var (z, y) = Math.DivRem(row, size.Height);
        float* result = target + ((nint)row * size.Width);
        new Span<float>(result, size.Width).Fill(TExtremum.Identity<float>());
        foreach (var ((dx, dy, dz), height) in terms)
        {
            if (!size.Contains(0, y + dy, z + dz))
                continue;
            float* from = source + (((((nint)z + dz) * size.Height) + y + dy) * size.Width) + dx;
            nint x = Math.Max(0, -(nint)dx);
            nint end = Math.Min(size.Width, (nint)size.Width - dx);
            for (; x + TV.Count <= end; x += TV.Count)
                Offer<TV>(from + x, height, result + x);
            for (; x < end; x++)
                Offer<Scalar<float>>(from + x, height, result + x);
        }
    }
}
