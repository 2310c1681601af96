using System.Runtime.CompilerServices;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>What stands in for the supremum of a set of matrices, which the Loewner order lacks.</summary>
public enum MatrixMethod
{
    /// <summary>
    /// The upper bound of least trace in the cone order: the smallest ball around the matrices' balls (Burgeth et al.,
    /// 2007). The infimum is −sup(−X).
    /// </summary>
    Ball,

    /// <summary>
    /// The Loewner upper bound of least determinant; the infimum is the lower bound of greatest determinant. It needs
    /// positive definite matrices.
    /// </summary>
    Ellipsoid,
}

/// <summary>
/// Morphology of fields of symmetric matrices (Blusseau, 2018). Neither order is a lattice, so an opening here is an
/// erosion and then a dilation, but is neither idempotent nor below its input. The operators commute with rotations of
/// the matrices.
/// </summary>
/// <remarks>
/// A bound is always one in its order, up to rounding. It is within about 10⁻⁹ of the set's size of the best one, or
/// 10⁻⁵ where a matrix only just touches it. Time is in proportion to the pixels of the element.
/// </remarks>
public static class MatrixMorphology
{
    /// <summary>The supremum of one or more matrices of one dimension.</summary>
    /// <exception cref="ArgumentException">
    /// The method is the ellipsoid, and a matrix is not positive definite.
    /// </exception>
    public static SymmetricMatrix Supremum(
        IReadOnlyList<SymmetricMatrix> matrices,
        MatrixMethod method = MatrixMethod.Ball
    )
    {
        ArgumentNullException.ThrowIfNull(matrices);
        return Bound(matrices, method, upper: true);
    }

    /// <summary>The infimum of one or more matrices of one dimension.</summary>
    /// <inheritdoc cref="Supremum"/>
    public static SymmetricMatrix Infimum(
        IReadOnlyList<SymmetricMatrix> matrices,
        MatrixMethod method = MatrixMethod.Ball
    )
    {
        ArgumentNullException.ThrowIfNull(matrices);
        return Bound(matrices, method, upper: false);
    }

    /// <summary>The supremum over the element around each pixel. The element must hold its origin.</summary>
    /// <exception cref="ArgumentException">
    /// The method is the ellipsoid, and a matrix is not positive definite: see <see cref="MatrixField.Floored"/>.
    /// </exception>
    public static MatrixField Dilate(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method = MatrixMethod.Ball,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(element);
        return Filter(Checked(field, method), element, method, upper: true, execution);
    }

    /// <summary>The infimum over the element around each pixel.</summary>
    /// <inheritdoc cref="Dilate"/>
    public static MatrixField Erode(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method = MatrixMethod.Ball,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(element);
        return Filter(Checked(field, method), element, method, upper: false, execution);
    }

    /// <summary>The dilation of the erosion.</summary>
    /// <inheritdoc cref="Dilate"/>
    public static MatrixField Open(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method = MatrixMethod.Ball,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(element);
        return Filter(
            Erode(field, element, method, execution.Step(0, 2)),
            element,
            method,
            upper: true,
            execution.Step(1, 2)
        );
    }

    /// <summary>The erosion of the dilation.</summary>
    /// <inheritdoc cref="Dilate"/>
    public static MatrixField Close(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method = MatrixMethod.Ball,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(element);
        return Filter(
            Dilate(field, element, method, execution.Step(0, 2)),
            element,
            method,
            upper: false,
            execution.Step(1, 2)
        );
    }

    /// <summary>The dilation less the erosion.</summary>
    /// <inheritdoc cref="Dilate"/>
    public static MatrixField Gradient(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method = MatrixMethod.Ball,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(field);
        ArgumentNullException.ThrowIfNull(element);
        SymmetricMatrix[] dilated = Dilate(field, element, method, execution.Step(0, 2)).Matrices;
        SymmetricMatrix[] eroded = Erode(field, element, method, execution.Step(1, 2)).Matrices;
        for (int i = 0; i < dilated.Length; i++)
            dilated[i] -= eroded[i];
        return field.With(dilated);
    }

    private static SymmetricMatrix Bound(IReadOnlyList<SymmetricMatrix> matrices, MatrixMethod method, bool upper)
    {
        ArgumentOutOfRangeException.ThrowIfZero(matrices.Count, nameof(matrices));
        var result = new SymmetricMatrix[1];
        var field = Checked(new(new(new(matrices.Count, 1)), matrices), method);
        using var batch = new MatrixBatch<Scalar<double>>(field.Dimension, matrices.Count, method, upper, result);
        field.Matrices.CopyTo(batch.Set, 0);
        batch.Add(matrices.Count, 0);
        return result[0];
    }

    private static MatrixField Checked(MatrixField field, MatrixMethod method)
    {
        if (!Enum.IsDefined(method))
            throw new ArgumentOutOfRangeException(nameof(method));
        if (method == MatrixMethod.Ellipsoid && field.CountNotPositiveDefinite() is > 0 and int count)
        {
            throw new ArgumentException(
                $"{count} of the matrices are not positive definite, which the ellipsoid method needs. "
                    + "Raise their eigenvalues with Floored.",
                nameof(field)
            );
        }

        return field;
    }

    private static MatrixField Filter(
        MatrixField field,
        StructuringElement element,
        MatrixMethod method,
        bool upper,
        Execution execution
    )
    {
        if (!element.HoldsOrigin)
        {
            throw new ArgumentException(
                "Matrices have no −∞ for an empty set, so the element must hold its origin.",
                nameof(element)
            );
        }
        var kernel = new Kernel(
            field,
            [.. element.PlansFor(field.Geometry, upper).Select(plan => plan.Offsets().ToArray())],
            method,
            upper,
            execution
        );
        Simd.Run(execution, kernel);
        return field.With(kernel.Results);
    }

    private sealed class Kernel(
        MatrixField field,
        GridStep[][] offsetsByRow,
        MatrixMethod method,
        bool upper,
        Execution execution
    ) : IVectorKernel<double>
    {
        private const int Run = 256;

        public SymmetricMatrix[] Results { get; } = [.. field.Matrices];

        void IVectorKernel<double>.Run<TV>() =>
            ParallelLoop.For(
                ParallelLoop.Blocks(Results.Length, Run),
                execution,
                () =>
                    new MatrixBatch<TV>(
                        field.Dimension,
                        offsetsByRow.Max(offsets => offsets.Length),
                        method,
                        upper,
                        Results
                    ),
                Bound
            );

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Bound<TV>(int run, MatrixBatch<TV> batch)
            where TV : struct, IVector<TV, double>
        {
            var size = field.Geometry.Size;
            for (int pixel = run * Run; pixel < Math.Min(Results.Length, (run + 1L) * Run); pixel++)
            {
                execution.CancellationToken.ThrowIfCancellationRequested();
                var (x, y, z) = size.PositionOf(pixel);
                int count = 0;
                foreach (var (dx, dy, dz) in field.Has(pixel) ? offsetsByRow[y % offsetsByRow.Length] : [])
                {
                    int other = pixel + dx + (size.Width * (dy + (size.Height * dz)));
                    if (size.Contains(x + dx, y + dy, z + dz) && field.Has(other))
                        batch.Set[count++] = field.Matrices[other];
                }

                if (count > 0)
                    batch.Add(count, pixel);
            }

            batch.Flush();
        }
    }
}
