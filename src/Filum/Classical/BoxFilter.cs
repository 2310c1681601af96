using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The extremum over a square or a cube, in about the same time at any size. Across rows and slices it takes three
/// comparisons a sample (van Herk, 1992; Gil and Werman, 1993); along a row, one pass for each factor of four in the
/// side.
/// </summary>
internal sealed unsafe class BoxFilter<T, TExtremum>(
    T* source,
    T* target,
    ImageSize size,
    int radius,
    Execution execution
) : IVectorKernel<T>
    where T : unmanaged, INumber<T>, IMinMaxValue<T>
    where TExtremum : struct, IExtremum
{
    public void Run<TV>()
        where TV : struct, IVector<TV, T>
    {
        Across<TV>(
            source,
            size.Height,
            size.Width,
            size.Depth,
            alongRows: true,
            execution.Part(0, size.IsVolume ? 0.6 : 1)
        );
        if (size.IsVolume)
            Across<TV>(target, size.Depth, size.Width * size.Height, 1, alongRows: false, execution.Part(0.6, 1));
    }

    /// <summary>
    /// Filters across the lines of some planes. A window of w lines is the end of one block of w lines and the start of
    /// the next, so each is the extremum of a suffix and a prefix.
    /// </summary>
    private void Across<TV>(T* from, int lines, int stride, int planes, bool alongRows, Execution part)
        where TV : struct, IVector<TV, T>
    {
        int reach = Math.Min(radius, lines - 1);
        int window = (2 * reach) + 1;
        int sideways = alongRows ? Math.Min(radius, stride - 1) : 0;

        // A piece of rows is whole blocks. A piece of slices is all of them in a narrow strip, copied first since it is
        // filtered in place.
        int width = alongRows ? stride : Math.Min(stride, 2048 / sizeof(T));
        int strips = ParallelLoop.Blocks(stride, width);
        int height = alongRows ? Math.Min(lines, Simd.RoundUp(64, window)) : lines;
        int bands = ParallelLoop.Blocks(lines, height);
        nint perVector = Simd.MaxBytes / sizeof(T);
        nint lineStride = Simd.RoundUp(width + (2 * sideways), (int)perVector) + perVector;
        long held = 4 + Math.Min(window, lines) + (alongRows ? 0 : lines);
        ParallelLoop.For(
            planes * strips * bands,
            part,
            () => new AlignedBuffer<T>(held * lineStride, clear: false),
            (piece, scratch) =>
            {
                int top = piece % bands * height;
                int left = piece / bands % strips * width;
                int count = Math.Min(width, stride - left);
                nint start = ((nint)(piece / bands / strips) * lines * stride) + left;
                nint inputStride = stride;
                T* input = from + start;
                if (!alongRows)
                {
                    input = scratch.Start + ((held - lines) * lineStride);
                    inputStride = lineStride;
                    for (nint line = 0; line < lines; line++)
                    {
                        new Span<T>(from + start + (line * stride), count).CopyTo(
                            new Span<T>(input + (line * lineStride), count)
                        );
                    }
                }

                scratch.Span(0, (int)lineStride).Fill(TExtremum.Identity<T>());
                for (int first = top; first < Math.Min(lines, top + height); first += window)
                {
                    Block<TV>(
                        input,
                        inputStride,
                        target + start,
                        stride,
                        lines,
                        first,
                        reach,
                        sideways,
                        count,
                        scratch.Start,
                        lineStride
                    );
                }
            }
        );
    }

    /// <summary>
    /// The results of the lines from <paramref name="first"/> on, whose windows start within one block.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Block<TV>(
        T* input,
        nint inputStride,
        T* output,
        nint stride,
        int lines,
        int first,
        int reach,
        int sideways,
        int count,
        T* scratch,
        nint lineStride
    )
        where TV : struct, IVector<TV, T>
    {
        T* padded = scratch;
        T* prefix = scratch + (3 * lineStride);
        T* suffixes = scratch + (4 * lineStride);
        int low = Math.Max(0, first - reach);
        int high = (int)Math.Min(lines - 1, (long)first + reach);
        for (nint line = high; line >= low; line--)
        {
            T* row = input + (line * inputStride);
            T* suffix = suffixes + ((line - low) * lineStride);
            Extrema<T, TV, TExtremum>.Of(row, line == high ? row : suffix + lineStride, suffix, count);
        }

        T* soFar = null;
        for (nint y = first; y < Math.Min(lines, first + (2L * reach) + 1); y++)
        {
            execution.CancellationToken.ThrowIfCancellationRequested();
            if (y > first && y + reach < lines)
            {
                T* row = input + ((y + reach) * inputStride);
                Extrema<T, TV, TExtremum>.Of(row, soFar is null ? row : soFar, prefix, count);
                soFar = prefix;
            }

            T* suffix = suffixes + ((Math.Max(0, y - reach) - low) * lineStride);
            T* result = output + (y * stride);
            Extrema<T, TV, TExtremum>.Of(
                suffix,
                soFar is null ? suffix : soFar,
                sideways > 0 ? padded + sideways : result,
                count
            );
            if (sideways > 0)
                Along<TV>(padded, lineStride, (2 * sideways) + 1, result, count);
        }
    }

    /// <summary>
    /// Each pass joins up to four windows of the pass before, between the two lines that follow the padded one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Along<TV>(T* padded, nint lineStride, int side, T* result, int count)
        where TV : struct, IVector<TV, T>
    {
        T** runs = stackalloc T*[4];
        T* line = padded;
        for (int window = 1, pass = 0; window < side; pass++)
        {
            int grown = (int)Math.Min(side, 4L * window);
            int number = 0;
            for (long shift = 0; shift < grown - window; shift += window)
                runs[number++] = line + shift;
            runs[number++] = line + grown - window;
            line = grown == side ? result : padded + ((1 + (pass & 1)) * lineStride);
            Extrema<T, TV, TExtremum>.Of(runs, number, line, count + side - grown);
            window = grown;
        }
    }
}
