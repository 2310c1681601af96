using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// The dilation by the untruncated paraboloid −|h|²/2n, axis by axis (van den Boomgaard, 1992); an erosion dilates the
/// negative. Each line takes the faster of two ways, so the time has a bound that does not depend on n.
/// </summary>
internal sealed unsafe class ParabolaFilter(
    float* source,
    float* target,
    Geometry geometry,
    double width,
    bool dilate,
    Execution execution
) : IVectorKernel<float>
{
    /// <summary>The lines that are filtered together: a cache line of each row, where they are columns.</summary>
    private const int Batch = 16;

    /// <summary>Up to this reach, trying every neighbor on vectors is faster than finding the envelope.</summary>
    private const int ShortReach = 96;

    private const int Margin = 128;

    public void Run<TV>()
        where TV : struct, IVector<TV, float>
    {
        var (size, spacing) = geometry;
        int passes = size.IsVolume ? 3 : 2;
        float sign = dilate ? 1 : -1;
        Pass<TV>(rows: true, size.Width, size.Height * size.Depth, 1, 1, sign, 1, execution.Step(0, passes));
        Pass<TV>(
            rows: false,
            size.Height,
            size.Width,
            size.Depth,
            spacing.Y / spacing.X,
            1,
            size.IsVolume ? 1 : sign,
            execution.Step(1, passes)
        );
        if (size.IsVolume)
        {
            Pass<TV>(
                rows: false,
                size.Depth,
                size.Width * size.Height,
                1,
                spacing.Z / spacing.X,
                1,
                sign,
                execution.Step(2, passes)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale<TV>(float* from, float* to, nint count, float factor)
        where TV : struct, IVector<TV, float>
    {
        nint x = 0;
        for (; x + TV.Count <= count; x += TV.Count)
            (TV.Load(from + x) * TV.Create(factor)).Store(to + x);
        for (; x < count; x++)
            to[x] = from[x] * factor;
    }

    /// <summary>Filters all the lines of one axis: rows from the source, or columns of the target in place.</summary>
    private void Pass<TV>(
        bool rows,
        int length,
        int across,
        int planes,
        double step,
        float signBefore,
        float signAfter,
        Execution part
    )
        where TV : struct, IVector<TV, float>
    {
        double curvature = step * step / (2 * width);
        int batches = ParallelLoop.Blocks(across, Batch);
        int stride = (Simd.RoundUp(length, 4 * Batch) + (2 * Margin)) | Batch;
        ParallelLoop.For(
            planes * batches,
            part,
            () => new Scratch(stride, length),
            (piece, scratch) =>
            {
                int start = piece % batches * Batch;
                int count = Math.Min(Batch, across - start);
                float* lines = scratch.Lines.Start + Margin;
                float* results = lines + (Batch * stride);
                float* columns = target + ((nint)(piece / batches) * length * across) + start;
                if (!rows)
                    Transposition.Copy(columns, across, lines, stride, length, count);
                for (nint i = 0; i < count; i++)
                {
                    float* line = lines + (rows ? 0 : i * stride);
                    float* result = results + (rows ? 0 : i * stride);
                    if (rows)
                        Scale<TV>(source + ((start + i) * length), line, length, signBefore);
                    FilterLine<TV>(line, result, length, curvature, scratch);
                    if (rows || signAfter < 0)
                        Scale<TV>(result, rows ? target + ((start + i) * length) : result, length, signAfter);
                }

                if (!rows)
                    Transposition.Copy(results, stride, columns, across, count, length);
            }
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FilterLine<TV>(float* line, float* result, int length, double curvature, Scratch scratch)
        where TV : struct, IVector<TV, float>
    {
        // The same test at every width, so that the choice, and with it the rounding, does not depend on the processor.
        double reach = Math.Min(length - 1, Math.Sqrt(SpanOf<TV>(line, length) / curvature));
        if (reach <= ShortReach)
        {
            TryNeighbors<TV>(line, result, length, (int)reach, curvature);
        }
        else
        {
            Envelope<TV>(
                line,
                result,
                length,
                curvature,
                scratch.Apexes.Start,
                Candidates<TV>(line, length, curvature, scratch.Apexes.Start)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SpanOf<TV>(float* line, int length)
        where TV : struct, IVector<TV, float>
    {
        TV low = TV.Create(line[0]);
        TV high = low;
        int x = 0;
        for (; x + TV.Count <= length; x += TV.Count)
        {
            low = TV.Min(low, TV.Load(line + x));
            high = TV.Max(high, TV.Load(line + x));
        }
        float* lanes = stackalloc float[2 * Batch];
        low.Store(lanes);
        high.Store(lanes + Batch);
        float least = line[0];
        float most = least;
        for (int lane = 0; lane < TV.Count; lane++)
        {
            least = float.MinNative(least, lanes[lane]);
            most = float.MaxNative(most, lanes[Batch + lane]);
        }
        for (; x < length; x++)
        {
            least = float.MinNative(least, line[x]);
            most = float.MaxNative(most, line[x]);
        }
        return (double)most - least;
    }

    /// <summary>A neighbor that is further than the reach falls by more than the line's whole span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TryNeighbors<TV>(float* line, float* result, int length, int reach, double curvature)
        where TV : struct, IVector<TV, float>
    {
        float* falls = stackalloc float[ShortReach + 1];
        for (int h = 1; h <= reach; h++)
            falls[h] = (float)Math.Min(float.MaxValue, curvature * h * h);
        int n = TV.Count;
        float* lanes = stackalloc float[Batch];
        for (float* here = line, end = line + length; here < end; here += 2 * n, result += 2 * n)
        {
            TV a = TV.Load(here);
            TV b = TV.Load(here + n);
            TV peak = TV.Max(a, b);
            for (nint h = n; h < reach + n; h += n)
                peak = TV.Max(peak, TV.Max(TV.Load(here - h), TV.Load(here + n + h)));
            peak.Store(lanes);
            for (int lane = 0; lane < n; lane++)
                peak = TV.Max(peak, TV.Create(lanes[lane]));

            // Most places can stop well short of the reach: once even the highest sample around has fallen too far.
            for (nint h = 1; h <= reach; h++)
            {
                TV fall = TV.Create(falls[h]);
                if (h % 4 == 0 && TV.Signs(TV.LessThan(TV.Min(a, b), peak - fall)) == 0)
                    break;
                a = TV.Max(a, TV.Max(TV.Load(here - h), TV.Load(here + h)) - fall);
                b = TV.Max(b, TV.Max(TV.Load(here + n - h), TV.Load(here + n + h)) - fall);
            }

            a.Store(result);
            b.Store(result + n);
        }
    }

    /// <summary>
    /// Lists the samples whose parabola may show. One that lies more than c · d² below the mean of the samples at ±d is
    /// covered everywhere by one of theirs, and a few such d rule out most.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Candidates<TV>(float* line, int length, double curvature, int* apexes)
        where TV : struct, IVector<TV, float>
    {
        int count = 0;
        float c = (float)curvature;
        TV half = TV.Create(0.5f);
        for (int x = 0; x < length; x += TV.Count)
        {
            float* here = line + x;
            TV cover = TV.Max(
                TV.Max(Cover(here, 1, c, half), Cover(here, 2, c, half)),
                TV.Max(Cover(here, 3, c, half), Cover(here, 5, c, half))
            );
            cover = TV.Max(
                cover,
                TV.Max(
                    TV.Max(Cover(here, 8, c, half), Cover(here, 13, c, half)),
                    TV.Max(Cover(here, 21, c, half), Cover(here, 34, c, half))
                )
            );
            for (
                ulong open =
                    ~TV.Signs(TV.LessThan(TV.Load(here), cover)) & ((1UL << Math.Min(TV.Count, length - x)) - 1);
                open != 0;
                open &= open - 1
            )
            {
                apexes[count++] = x + (int)ulong.TrailingZeroCount(open);
            }
        }

        return count;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TV Cover(float* here, int d, float c, TV half) =>
            (TV.Load(here - d) * half) + (TV.Load(here + d) * half) - TV.Create(c * (d * d));
    }

    /// <summary>
    /// The upper envelope of the candidates' parabolas, as a convex hull (Felzenszwalb and Huttenlocher, 2012).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Envelope<TV>(float* line, float* result, int length, double curvature, int* apexes, int count)
        where TV : struct, IVector<TV, float>
    {
        int top = 0;
        for (int i = 1; i < count; i++)
        {
            // The middle one of three is covered where the chord of the other two passes over it by more than c · left
            // · right.
            int next = apexes[i];
            for (; top > 0; top--)
            {
                int middle = apexes[top];
                int before = apexes[top - 1];
                double left = middle - before;
                double right = next - middle;
                double height = line[middle];
                if (
                    ((line[before] - height) * right) + ((line[next] - height) * left)
                    < curvature * left * right * (left + right)
                )
                {
                    break;
                }
            }

            apexes[++top] = next;
        }

        float* counting = stackalloc float[Batch] { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
        TV lanes = TV.Load(counting);
        TV c = TV.Create((float)curvature);
        double perCurvature = 0.5 / curvature;
        for (int i = 0, x = 0; i <= top; i++)
        {
            int apex = apexes[i];
            int next = apexes[Math.Min(i + 1, top)];
            double crossing =
                i == top
                    ? length
                    : (0.5 * ((double)apex + next))
                        + (((double)line[apex] - line[next]) * perCurvature / (next - apex));
            int end = Math.Max(x, double.ConvertToIntegerNative<int>(double.ClampNative(crossing + 1, 0, length)));

            // What is stored past the end is overwritten by the next parabola.
            do
            {
                TV h = lanes + TV.Create(x - apex);
                TV.Max(TV.Create(line[apex]) - (c * h * h), TV.Load(line + x)).Store(result + x);
                x += TV.Count;
            } while (x < end);
            x = end;
        }
    }

    /// <summary>A batch of lines between margins of −∞, as many for results, and a list of positions.</summary>
    private sealed class Scratch : IDisposable
    {
        public Scratch(int stride, int length)
        {
            Lines = new(2L * Batch * stride, clear: false);
            Apexes = new(length, clear: false);
            for (long line = 0; line < Batch; line++)
                Lines.Span(line * stride, stride).Fill(float.NegativeInfinity);
        }

        public AlignedBuffer<float> Lines { get; }

        public AlignedBuffer<int> Apexes { get; }

        public void Dispose()
        {
            Lines.Dispose();
            Apexes.Dispose();
        }
    }
}
