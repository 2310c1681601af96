using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Tensors;

namespace Filum.Segmentation;

/// <summary>
/// The contrast of a volume's tubes at one scale, in <see cref="LogLevels"/>: the top-hat within each smoothed slice,
/// taken down where the Hessian is that of a sheet or a ball, as in <see cref="Ridges.Tubes"/>. Sizes are in samples.
/// </summary>
internal sealed unsafe class TubeContrast(PatchSource<float> light)
{
    /// <summary>The σ of the smoothing.</summary>
    public required double Smoothing { get; init; }

    /// <summary>That of the top-hat's square.</summary>
    public required int Radius { get; init; }

    /// <summary>The σ of the Hessian.</summary>
    public required double Curvature { get; init; }

    /// <summary>These three are as in <see cref="TubeEvidence"/>.</summary>
    public required float ContrastOverCurvature { get; init; }

    public required float Blobs { get; init; }

    public required float SheetShare { get; init; }

    /// <summary>Less contrast counts as none.</summary>
    public required float Faintest { get; init; }

    private ImageSize Size => light.Size;

    public Patch<byte> In(Box box, Execution execution)
    {
        int blur = Steps.ReachOf(Smoothing);
        int bend = SheetShare < 1 ? Steps.ReachOf(Curvature) : 0;
        int margin = blur + Math.Max(2 * Radius, bend);
        var window = box.Grown(margin, blur + bend).Within(Size);
        var samples = light.In(window, execution);
        var extent = samples.ExtentIn(window);

        // Beyond the smoothed extent a square always fits, so the top-hat is 0.
        box = extent.IsEmpty ? extent : extent.Grown(blur, blur).Within(box);
        if (box.IsEmpty)
            return Patch<byte>.Blank;
        using var slices = new SliceFilters(box, margin, Size);
        var sweep = new Sweep(this, slices, samples, box, bend);
        Simd.Run(execution, sweep);
        Recycler.Return(samples.Image);
        return new(box, sweep.Result);
    }

    /// <summary>Goes through a box slice by slice, with just the slices around that it needs.</summary>
    private sealed class Sweep(TubeContrast tubes, SliceFilters filters, Patch<float> light, Box box, int bend)
        : IVectorKernel<float>
    {
        /// <summary>The orders of the derivatives xx, yy, zz, xy, xz and yz along each axis.</summary>
        private static readonly GridStep[] Hessian = [new(2, 0, 0), new(0, 2, 0), new(0, 0, 2), new(1, 1, 0), new(1, 0, 1), new(0, 1, 1)];

        private readonly GaussianDerivative[] derivatives =
        [
            new(tubes.Curvature, 0, int.MaxValue),
            new(tubes.Curvature, 1, int.MaxValue),
            new(tubes.Curvature, 2, int.MaxValue),
        ];

        public Image<byte> Result { get; } = new(new Geometry(box.Size));

        public void Run<TV>()
            where TV : struct, IVector<TV, float>
        {
            var smoothed = filters.Smoothed<TV>(light, tubes.Smoothing, bend);
            float* contrast = filters.NewSlice();
            float*[] alongZ = [filters.NewSlice(), filters.NewSlice(), filters.NewSlice()];
            float* entries = filters.NewSlice(rows: Hessian.Length + 1);
            for (int z = box.Front; z < box.Back; z++)
            {
                // Slices are made in order, and making one takes the memory of the other filters.
                smoothed.Prepare(z);
                filters.TopHat<TV>(smoothed[z], tubes.Radius, contrast);
                for (int y = box.Top; y < box.Bottom; y++)
                {
                    int start = filters.IndexOf(box.Left, y);
                    var (first, end) = Reaching<TV>(contrast + start, box.Width, tubes.Faintest);
                    if (first >= end)
                        continue;
                    if (bend > 0)
                    {
                        // The rows that have been filtered along z for the rows before are kept.
                        filters.AlongZ<TV>(smoothed, z, y, derivatives, alongZ);
                        TakeDownSheets<TV>(alongZ, start + first, end - first, entries, contrast + start + first);
                    }

                    var levels = Result.Row(y - box.Top, z - box.Front)[first..end];
                    LogLevels.Encode(new(contrast + start + first, end - first), levels);
                    LogLevels.DropBelow(levels, LogLevels.Of(tubes.Faintest));
                }
            }
        }

        /// <summary>A stretch of a row that holds all its values above some.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static (int First, int End) Reaching<TV>(float* row, int width, float least)
            where TV : struct, IVector<TV, float>
        {
            TV limit = TV.Create(least * LogLevels.WithinLevel);
            int first = 0;
            int end = Simd.RoundUp(width, TV.Count);
            while (first < end && TV.Signs(TV.LessThan(limit, TV.Load(row + first))) == 0)
                first += TV.Count;
            while (first < end && TV.Signs(TV.LessThan(limit, TV.Load(row + end - TV.Count))) == 0)
                end -= TV.Count;
            return (first, Math.Min(end, width));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void TakeDownSheets<TV>(float*[] alongZ, int start, int count, float* entries, float* contrast)
            where TV : struct, IVector<TV, float>
        {
            nint stride = filters.RowRoom;
            float* line = entries + (Hessian.Length * stride);
            for (int i = 0; i < Hessian.Length; i++)
            {
                var (x, y, z) = Hessian[i];
                filters.Filter<TV>(derivatives[y], alongZ[z] + start - bend, filters.Stride, line, count + (2 * bend));
                filters.Filter<TV>(derivatives[x], line + bend, 1, entries + (i * stride), count);
            }

            TV blobs = TV.Create(tubes.Blobs);
            TV factor = TV.Create(-tubes.ContrastOverCurvature);
            TV kept = TV.Create(tubes.SheetShare);
            TV rest = TV.Create(1 - tubes.SheetShare);
            for (nint x = 0; x < count; x += TV.Count)
            {
                float* h = entries + x;
                Eigenvalues.Of<TV, float>(
                    TV.Load(h),
                    TV.Load(h + stride),
                    TV.Load(h + (2 * stride)),
                    TV.Load(h + (3 * stride)),
                    TV.Load(h + (4 * stride)),
                    TV.Load(h + (5 * stride)),
                    out TV along,
                    out TV weaker,
                    out _
                );
                TV curvature = TV.Max(TV.MultiplyAdd(TV.Abs(along), blobs, weaker) * factor, default);
                TV own = TV.Load(contrast + x);
                ((kept * own) + (rest * TV.Min(own, curvature))).Store(contrast + x);
            }
        }
    }
}
