using System.Buffers;
using System.Runtime.CompilerServices;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Tensors;

namespace Filum.Cocircular;

/// <summary>
/// The planes from which weights other than binary ones are computed, and the running of operators on them.
/// </summary>
internal sealed unsafe class SoftWeights
{
    private readonly BlockLayout layout;
    private readonly CocircularWeights kind;

    /// <summary>
    /// For each offset, at its distance from the middle of the array: 2φ, or four elements with its unit vector.
    /// </summary>
    private readonly float[] byDistance;

    /// <summary>2φ in 16 bits, where angles are used.</summary>
    private readonly short[] coarseByDistance;

    public SoftWeights(BlockLayout layout, Spacing spacing, CocircularWeights kind, double range)
    {
        this.layout = layout;
        this.kind = kind;
        Range = range;
        int each = UsesAngles(layout, kind) ? 1 : 4;
        byDistance = new float[each * ((2 * layout.Reach) + 1)];
        coarseByDistance = new short[each == 1 ? byDistance.Length : 0];
        for (int k = 0; k < layout.Offsets.Length; k++)
        {
            var offset = layout.Offsets[k];
            int place = each * (layout.Reach + layout.Distances[k]);
            if (each == 1)
            {
                byDistance[place] = ILogCosine.OnGrid(
                    2 * Direction.OfStep(offset.X, offset.Y * (spacing.Y / spacing.X))
                );
                coarseByDistance[place] = SiftedLine.CoarseAngle(byDistance[place]);
            }
            else
            {
                VolumeEdgeBuilder.UnitAlong(offset, spacing).CopyTo(byDistance, place);
            }
        }
    }

    private delegate TOffers OffersOf<TOffers>(float* planes, bool transposed);

    /// <summary>M.</summary>
    public double Range { get; }

    public static Memory<float> PlanesOf(
        StructureTensor tensors,
        BlockLayout layout,
        CocircularWeights kind,
        Execution execution
    )
    {
        int count =
            UsesAngles(layout, kind) ? 1
            : kind == CocircularWeights.Soft ? 3
            : 4;
        var planes = LargeMemory.Uninitialized<float>(layout.LengthOf(count));
        fixed (float* first = planes.Span)
        {
            for (int plane = 0; plane < count; plane++)
            {
                layout.Write(first + (plane * layout.PlaneLength), 0, execution, (start, row) =>
                {
                    if (count == 1)
                        PutOnGrid(tensors.Angles.Span.Slice(start, row.Length), row);
                    else if (plane < 3)
                        tensors.CopyDirections(plane, start, row);
                    else
                        tensors.Anisotropies.Span.Slice(start, row.Length).CopyTo(row);
                });
            }
        }

        return planes;
    }

    /// <summary>A copy of the planes of anisotropy weights, with another anisotropy.</summary>
    public Memory<float> WithAnisotropy(Memory<float> planes, Image<float> anisotropy, Execution execution)
    {
        var copy = LargeMemory.Uninitialized<float>(planes.Length);
        planes[..layout.LengthOf(3)].CopyTo(copy);
        fixed (float* first = copy.Span)
        {
            layout.Write(first + layout.LengthOf(3), 0, execution, (start, row) =>
                anisotropy.Samples.Slice(start, row.Length).CopyTo(row)
            );
        }
        return copy;
    }

    /// <summary>
    /// Applies an operator, whose steps take no value past its <paramref name="limit"/> if there is one.
    /// </summary>
    public Image<float> Apply(
        GraphOperator which,
        Image<float> image,
        Image<float>? limit,
        int steps,
        ScaleGraph[] scales,
        Execution execution
    )
    {
        var values = limit is null ? execution.RangeOf(image) : image.Range().Union(limit.Range());
        bool near = UsesAngles(layout, kind) && values.Length <= Range * (1 + 1e-6);
        var scale = new Scale(values, near ? Math.Min(Range, values.Length > 0 ? 1e30 * values.Length : 1) : 1);
        float range = (float)Math.Clamp(Range, float.Epsilon, float.MaxValue);
        fixed (short* coarseTable = coarseByDistance)
        fixed (
            float* table = byDistance,
                numbers = near ? NearLogCosine.Coefficients : FullLogCosine.Coefficients(range)
        )
        {
            float* angles = table + layout.Reach;
            short* coarse = coarseTable + layout.Reach;
            float* units = table + (4 * layout.Reach);
            float* coefficients = numbers;
            if (near)
                return Run((planes, _) => new SoftOffers<NearLogCosine>(planes, angles, coarse, coefficients));
            if (UsesAngles(layout, kind))
                return Run((planes, _) => new SoftOffers<FullLogCosine>(planes, angles, coarse, coefficients));
            if (kind == CocircularWeights.Soft)
                return Run((planes, transposed) => new VectorOffers<ByCircle>(planes, units, range, transposed));
            return Run(
                (planes, transposed) => new VectorOffers<ByCircleAndAnisotropy>(planes, units, range, transposed)
            );
        }

        Image<float> Run<TOffers>(OffersOf<TOffers> offers)
            where TOffers : struct, IOffers<float>
        {
            var pins = new MemoryHandle[scales.Length];
            var layers = new Layer<TOffers>[scales.Length];
            var transposed = new Layer<TOffers>[scales.Length];
            try
            {
                for (int i = 0; i < scales.Length; i++)
                {
                    pins[i] = scales[i].Planes.Pin();
                    layers[i] = new(scales[i].Edges, offers((float*)pins[i].Pointer, transposed: false));
                    transposed[i] = new(scales[i].Transposed, offers((float*)pins[i].Pointer, transposed: true));
                }
                var result = Image.Uninitialized<float>(image.Geometry);
                using var signal = new BlockSignal<float, TOffers>(layout, layers, transposed);
                signal.Run(
                    which,
                    steps,
                    execution,
                    Entering(image),
                    limit is null ? null : Entering(limit),
                    (start, row) =>
                    {
                        var limits = limit is null ? default : limit.Samples[start..];
                        scale.Leave(
                            which,
                            row,
                            image.Samples[start..],
                            limits,
                            result.Samples.Slice(start, row.Length)
                        );
                    }
                );
                return result;
            }
            finally
            {
                foreach (var pin in pins)
                    pin.Dispose();
            }
        }

        RowAction<float> Entering(Image<float> source) =>
            (start, row) => scale.Enter(source.Samples.Slice(start, row.Length), row);
    }

    /// <summary>Angles are faster than unit vectors, and exactly symmetric.</summary>
    private static bool UsesAngles(BlockLayout layout, CocircularWeights kind) =>
        kind == CocircularWeights.Soft && !layout.Size.IsVolume;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PutOnGrid(ReadOnlySpan<uint> directions, Span<float> angles)
    {
        for (int x = 0; x < directions.Length; x++)
            angles[x] = ILogCosine.OnGrid(directions[x]);
    }

    /// <summary>
    /// Values in some unit, counted from the point of their range that is nearest 0. Rounding errors are then relative
    /// to that range however far from 0 it lies, and one extreme sample costs the others none of their digits.
    /// </summary>
    private sealed class Scale(ValueRange values, double unit)
    {
        private readonly double origin = Math.Clamp(0, values.Min, values.Max);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Enter(ReadOnlySpan<float> samples, Span<float> scaled)
        {
            double perUnit = 1 / unit;
            for (int x = 0; x < samples.Length; x++)
                scaled[x] = (float)((samples[x] - origin) * perUnit);
        }

        /// <summary>
        /// A pixel that did not change gets its own sample back, one that reached its limit gets that, and rounding
        /// moves none to the wrong side of either.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Leave(
            GraphOperator which,
            ReadOnlySpan<float> scaled,
            ReadOnlySpan<float> original,
            ReadOnlySpan<float> limits,
            Span<float> samples
        )
        {
            double perUnit = 1 / unit;
            bool rises = which is GraphOperator.Dilate or GraphOperator.Close;
            bool falls = which is GraphOperator.Erode or GraphOperator.Open;
            for (int x = 0; x < samples.Length; x++)
            {
                double was = original[x];
                double now = scaled[x] == (float)((was - origin) * perUnit) ? was : (scaled[x] * unit) + origin;
                samples[x] = (float)
                    double.MinNative(double.MaxNative(now, rises ? was : values.Min), falls ? was : values.Max);
            }

            if (limits.IsEmpty)
                return;
            for (int x = 0; x < samples.Length; x++)
            {
                float limit = limits[x];
                if (rises ? samples[x] > limit : samples[x] < limit)
                    samples[x] = limit;
                else if (scaled[x] == (float)((limit - origin) * perUnit) && samples[x] != original[x])
                    samples[x] = limit;
            }
        }
    }
}
