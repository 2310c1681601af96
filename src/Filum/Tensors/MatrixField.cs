using Filum.Imaging;

namespace Filum.Tensors;

/// <summary>
/// A symmetric 2×2 or 3×3 matrix at each pixel of an image or a volume, such as diffusion tensors. A pixel may have
/// none.
/// </summary>
public sealed class MatrixField
{
    /// <summary>
    /// Makes a field from a copy of its matrices, in z, y, x order. They must be finite and of one dimension.
    /// </summary>
    public MatrixField(Geometry geometry, IEnumerable<SymmetricMatrix> matrices)
        : this(geometry, [.. matrices ?? throw new ArgumentNullException(nameof(matrices))], null)
    {
        ArgumentNullException.ThrowIfNull(geometry);
        if (
            Matrices.Length != geometry.Size.Count
            || !Array.TrueForAll(Matrices, matrix => matrix.Dimension == Dimension && double.IsFinite(matrix.Norm))
        )
        {
            throw new ArgumentException(
                $"A {geometry.Size} field needs {geometry.Size.Count} finite matrices of one dimension.",
                nameof(matrices)
            );
        }
    }

    private MatrixField(Geometry geometry, SymmetricMatrix[] matrices, Image<float>? mask)
    {
        Geometry = geometry;
        Matrices = matrices;
        Mask = mask;
    }

    /// <summary>The size and the spacing.</summary>
    public Geometry Geometry { get; }

    /// <summary>2 for 2×2 matrices, or 3. It need not be that of the image.</summary>
    public int Dimension => Matrices[0].Dimension;

    internal SymmetricMatrix[] Matrices { get; }

    private Image<float>? Mask { get; }

    /// <summary>The matrix at a position.</summary>
    public SymmetricMatrix this[int x, int y, int z = 0] =>
        Geometry.Size.Contains(x, y, z)
            ? Matrices[(((z * Geometry.Size.Height) + y) * Geometry.Size.Width) + x]
            : throw new ArgumentOutOfRangeException(
                nameof(x),
                $"x={x}, y={y}, z={z} is outside the {Geometry.Size} field."
            );

    /// <summary>
    /// Reads the matrices from channels. Where the layout has a mask and that is under 0.5, a pixel has none: it takes
    /// no part in an operator, and keeps its values.
    /// </summary>
    /// <param name="image">The channels.</param>
    /// <param name="layout">What they are; by default the image's own <see cref="MultichannelImage.Matrices"/>.</param>
    /// <exception cref="InvalidSampleException">A sample is NaN or infinite.</exception>
    /// <exception cref="ArgumentException">
    /// The layout is unknown or of other channels, or a whole matrix is not symmetric.
    /// </exception>
    public static MatrixField Of(MultichannelImage image, MatrixLayout? layout = null)
    {
        ArgumentNullException.ThrowIfNull(image);
        layout ??= image.Matrices
            ?? throw new ArgumentException(
                "The image does not say in which order its channels are. Give a layout; for a file whose last two axes are the matrices, read it with ReadOptions.HoldsMatrices.",
                nameof(layout)
            );
        image = new MultichannelImage(image.Channels) { Matrices = layout };
        foreach (var channel in image.Channels)
            channel.ThrowIfNotFinite();
        Image<float>[] entries =
        [
            .. image.Rearranged(EntryOrder.Full, keepMask: false).Channels.Select(channel => channel.AsFloat()),
        ];
        var matrices = new SymmetricMatrix[image.Size.Count];
        for (int i = 0, n = layout.Dimension; i < matrices.Length; i++)
        {
            matrices[i] =
                n == 2
                    ? new(At(0, 0), At(0, 1), At(1, 1))
                    : new(At(0, 0), At(0, 1), At(0, 2), At(1, 1), At(1, 2), At(2, 2));
            if (
                layout.Order == EntryOrder.Full
                && Skew(0, 1) + (n == 2 ? 0 : Skew(0, 2) + Skew(1, 2)) > 1e-4 * matrices[i].Norm
            )
            {
                throw new ArgumentException(
                    $"The matrix at {image.Size.PositionOf(i)} is not symmetric.",
                    nameof(image)
                );
            }

            double At(int row, int column) =>
                (entries[(row * n) + column].Samples[i] + (double)entries[(column * n) + row].Samples[i]) / 2;

            double Skew(int row, int column) => Math.Abs(At(row, column) - entries[(row * n) + column].Samples[i]);
        }

        return new(image.Geometry, matrices, layout.HasMask ? image.Channels[0].AsFloat() : null);
    }

    /// <summary>The entries as float channels in an order, after the mask if the field has one.</summary>
    public MultichannelImage ToImage(EntryOrder order = EntryOrder.Upper)
    {
        var layout = new MatrixLayout(Dimension, order, Mask is not null);
        var entries = layout.Entries.Select(entry => new Image<float>(
            Array.ConvertAll(Matrices, matrix => (float)matrix[entry.Row, entry.Column]),
            Geometry
        ));
        return new(Mask is null ? entries : entries.Prepend(Mask.Clone())) { Matrices = layout };
    }

    /// <summary>How many of the matrices are not positive definite.</summary>
    public int CountNotPositiveDefinite() =>
        Enumerable.Range(0, Matrices.Length).Count(i => Has(i) && !Matrices[i].IsPositiveDefinite);

    /// <summary>How many of the matrices have an eigenvalue below a value.</summary>
    internal int CountBelow(double value) =>
        Enumerable
            .Range(0, Matrices.Length)
            .Count(i => Has(i) && !Matrices[i].Exceeds(value) && Matrices[i].Eigenvalues()[^1] < value);

    /// <summary>The field with every eigenvalue raised to at least a floor.</summary>
    public MatrixField Floored(double floor) =>
        double.IsFinite(floor)
            ? With([.. Matrices.Select((matrix, i) => Has(i) ? matrix.Floored(floor) : matrix)])
            : throw new ArgumentOutOfRangeException(nameof(floor), floor, "A floor must be finite.");

    /// <summary>
    /// The median of the matrices' norms, leaving out those that are 0: the scale of the field's values.
    /// </summary>
    internal double TypicalNorm() =>
        Matrices.Where((matrix, i) => Has(i) && matrix.Norm > 0).Select(matrix => matrix.Norm).Order().ToList()
            is [_, ..] norms
            ? norms[norms.Count / 2]
            : 0;

    /// <summary>Whether a pixel has a matrix.</summary>
    internal bool Has(int index) => Mask is null || Mask.Samples[index] >= 0.5f;

    internal MatrixField With(SymmetricMatrix[] matrices) => new(Geometry, matrices, Mask);
}
