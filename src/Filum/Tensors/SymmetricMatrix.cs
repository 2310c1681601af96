using System.Runtime.CompilerServices;

namespace Filum.Tensors;

/// <summary>A symmetric 2×2 or 3×3 matrix, and the two orders that compare such matrices (Blusseau, 2018).</summary>
public readonly record struct SymmetricMatrix
{
    /// <summary>Makes a 2×2 matrix.</summary>
    public SymmetricMatrix(double xx, double xy, double yy)
    {
        XX = xx;
        XY = xy;
        YY = yy;
    }

    /// <summary>Makes a 3×3 matrix from its upper triangle, by rows.</summary>
    public SymmetricMatrix(double xx, double xy, double xz, double yy, double yz, double zz)
        : this(true, xx, xy, xz, yy, yz, zz) { }

    private SymmetricMatrix(bool isSpatial, double xx, double xy, double xz, double yy, double yz, double zz)
    {
        IsSpatial = isSpatial;
        XX = xx;
        XY = xy;
        YY = yy;
        XZ = isSpatial ? xz : 0;
        YZ = isSpatial ? yz : 0;
        ZZ = isSpatial ? zz : 0;
    }

    /// <summary>2 or 3.</summary>
    public int Dimension => IsSpatial ? 3 : 2;

    /// <summary>An entry.</summary>
    public double XX { get; }

    /// <inheritdoc cref="XX"/>
    public double XY { get; }

    /// <inheritdoc cref="XX"/>
    public double YY { get; }

    /// <summary>An entry; 0 in a 2×2 matrix.</summary>
    public double XZ { get; }

    /// <inheritdoc cref="XZ"/>
    public double YZ { get; }

    /// <inheritdoc cref="XZ"/>
    public double ZZ { get; }

    /// <summary>The sum of the diagonal.</summary>
    public double Trace => XX + YY + ZZ;

    /// <summary>The square root of the sum of the squared entries.</summary>
    public double Norm => Math.Sqrt((XX * XX) + (YY * YY) + (ZZ * ZZ) + (2 * ((XY * XY) + (XZ * XZ) + (YZ * YZ))));

    /// <summary>Whether every eigenvalue is above 0, by more than rounding could undo.</summary>
    public bool IsPositiveDefinite => Exceeds(1e-12 * Math.Abs(Trace));

    private bool IsSpatial { get; }

    /// <summary>The entry in a row and a column, from 0.</summary>
    public double this[int row, int column] =>
        (uint)row >= Dimension || (uint)column >= Dimension
            ? throw new ArgumentOutOfRangeException(nameof(row))
            : (row + column) switch
            {
                0 => XX,
                1 => XY,
                2 => row == 1 ? YY : XZ,
                3 => YZ,
                _ => ZZ,
            };

    /// <summary>The sum.</summary>
    public static SymmetricMatrix operator +(SymmetricMatrix a, SymmetricMatrix b) =>
        a.IsSpatial == b.IsSpatial
            ? new(a.IsSpatial, a.XX + b.XX, a.XY + b.XY, a.XZ + b.XZ, a.YY + b.YY, a.YZ + b.YZ, a.ZZ + b.ZZ)
            : throw new ArgumentException("A 2×2 and a 3×3 matrix cannot be combined.", nameof(b));

    /// <summary>The difference.</summary>
    public static SymmetricMatrix operator -(SymmetricMatrix a, SymmetricMatrix b) => a + (-1 * b);

    /// <summary>A multiple.</summary>
    public static SymmetricMatrix operator *(double factor, SymmetricMatrix a) =>
        new(a.IsSpatial, factor * a.XX, factor * a.XY, factor * a.XZ, factor * a.YY, factor * a.YZ, factor * a.ZZ);

    /// <summary>The identity matrix of dimension 2 or 3.</summary>
    public static SymmetricMatrix Identity(int dimension) =>
        dimension is 2 or 3
            ? new(dimension == 3, 1, 0, 0, 1, 0, 1)
            : throw new ArgumentOutOfRangeException(nameof(dimension), dimension, "The dimension is 2 or 3.");

    /// <summary>
    /// The Loewner order: whether this matrix less another has no eigenvalue below −<paramref name="tolerance"/>.
    /// </summary>
    public bool IsLoewnerAbove(SymmetricMatrix other, double tolerance = 0) =>
        this - other is var excess && excess.Eigenvalues()[^1] >= -tolerance - (1e-15 * excess.Norm);

    /// <summary>
    /// The cone order of Burgeth et al. (2007): whether their difference M has ‖M‖ ≤ tr M +
    /// <paramref name="tolerance"/>. Loewner's implies it, and for 2×2 matrices is the same.
    /// </summary>
    public bool IsConeAbove(SymmetricMatrix other, double tolerance = 0) =>
        this - other is var excess && excess.Norm * (1 - 1e-15) <= excess.Trace + tolerance;

    /// <summary>The eigenvalues, in descending order.</summary>
    public double[] Eigenvalues() => [.. Diagonalized().Select(pair => pair.Value).OrderDescending()];

    /// <summary>The matrix with the same eigenvectors, whose eigenvalues are raised to at least a floor.</summary>
    public SymmetricMatrix Floored(double floor)
    {
        var result = this;
        foreach (var (value, v) in Exceeds(floor) ? [] : Diagonalized())
        {
            result +=
                Math.Max(floor - value, 0)
                * new SymmetricMatrix(
                    IsSpatial,
                    v[0] * v[0],
                    v[0] * v[1],
                    v[0] * v[2],
                    v[1] * v[1],
                    v[1] * v[2],
                    v[2] * v[2]
                );
        }
        return result;
    }

    /// <summary>Makes a matrix from xx, yy, xy, zz, xz and yz, of which a 2×2 one has the first three.</summary>
    internal static SymmetricMatrix FromParts(int dimension, ReadOnlySpan<double> parts) =>
        new(dimension == 3, parts[0], parts[2], parts[4], parts[1], parts[5], parts[3]);

    /// <summary>
    /// Whether every eigenvalue is above a value: whether the pivots of this matrix less that are positive.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool Exceeds(double value)
    {
        double first = XX - value;
        double second = YY - value - (XY * XY / first);
        double mixed = YZ - (XY * XZ / first);
        return first > 0 && second > 0 && (!IsSpatial || ZZ - value - (XZ * XZ / first) - (mixed * mixed / second) > 0);
    }

    /// <summary>
    /// The inverse of a positive definite matrix, by its factors L D Lᵀ, which keep their digits where a determinant
    /// would not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal SymmetricMatrix Inverse()
    {
        double first = 1 / XX;
        double a = XY * first;
        double b = XZ * first;
        double second = 1 / (YY - (a * XY));
        double mixed = YZ - (a * XZ);
        double c = mixed * second;
        double third = IsSpatial ? 1 / (ZZ - (b * XZ) - (c * mixed)) : 0;
        double d = (a * c) - b;
        return new(
            IsSpatial,
            first + (a * a * second) + (d * d * third),
            (-a * second) - (c * d * third),
            d * third,
            second + (c * c * third),
            -c * third,
            third
        );
    }

    /// <summary>By Jacobi's rotations, which repeated eigenvalues do not trouble.</summary>
    private (double Value, double[] Vector)[] Diagonalized()
    {
        double[][] a =
        [
            [XX, XY, XZ],
            [XY, YY, YZ],
            [XZ, YZ, ZZ],
        ];
        double[][] vectors =
        [
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, 1],
        ];
        double negligible = 1e-18 * Norm;
        for (int turn = 0; turn < 60 && Math.Abs(a[0][1]) + Math.Abs(a[0][2]) + Math.Abs(a[1][2]) > negligible; turn++)
        {
            var (p, q) = (turn % 3) switch
            {
                0 => (0, 1),
                1 => (0, 2),
                _ => (1, 2),
            };
            if (a[p][q] == 0)
                continue;
            var (sin, cos) = Math.SinCos(Math.Atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2);
            for (int k = 0; k < 3; k++)
                Rotate(ref a[k][p], ref a[k][q]);
            for (int k = 0; k < 3; k++)
            {
                Rotate(ref a[p][k], ref a[q][k]);
                Rotate(ref vectors[p][k], ref vectors[q][k]);
            }

            a[p][q] = 0;
            a[q][p] = 0;

            void Rotate(ref double first, ref double second)
            {
                double turned = (cos * first) - (sin * second);
                second = (sin * first) + (cos * second);
                first = turned;
            }
        }

        return [.. Enumerable.Range(0, Dimension).Select(k => (a[k][k], vectors[k]))];
    }
}
