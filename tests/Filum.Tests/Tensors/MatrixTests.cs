using System.Numerics;
using Filum.Classical;
using Filum.Tensors;
using static Filum.Tensors.MatrixMorphology;

namespace Filum.Tests.Tensors;

public class MatrixTests
{
    [Fact]
    public void Eigenvalues_are_those_that_a_matrix_was_made_from() => Laws.ForSeeds(200, random =>
        {
            double[] values =
            [
                .. Enumerable
                    .Range(0, random.Pick(2, 3))
                    .Select(_ => random.Pick(0, 1, 1, -2, random.NextDouble()))
                    .OrderDescending(),
            ];
            var matrix = Rotation(random, values.Length)(
                values.Length == 2 ? new(values[0], 0, values[1]) : new(values[0], 0, 0, values[1], 0, values[2])
            );
            Assert.All(values.Zip(matrix.Eigenvalues()), pair => Assert.Equal(pair.First, pair.Second, 1e-13));
            Assert.All(values.Zip(matrix.Floored(0.5).Eigenvalues()), pair =>
                Assert.Equal(Math.Max(pair.First, 0.5), pair.Second, 1e-13)
            );
            Assert.Equal(values[^1] > 0, matrix.IsPositiveDefinite);
        });

    [Fact]
    public void The_cone_order_is_Loewners_only_in_two_dimensions() => Laws.ForSeeds(200, random =>
        {
            SymmetricMatrix a = Any(random, 2),
                b = Any(random, 2),
                c = Any(random, 3),
                d = Any(random, 3);
            Assert.Equal(a.IsLoewnerAbove(b), a.IsConeAbove(b));
            Assert.True(!c.IsLoewnerAbove(d) || c.IsConeAbove(d));
            var wider = Rotation(random, 3)(new(1, 0, 0, 1, 0, -0.3));
            Assert.Equal((true, false), ((c + wider).IsConeAbove(c), (c + wider).IsLoewnerAbove(c)));
        });

    [Fact]
    public void Bounds_are_bounds_in_their_order_and_commute_with_rotations() => ForSets(300, (set, method, random) =>
        {
            var (sup, inf, turn) = (Supremum(set, method), Infimum(set, method), Rotation(random, set[0].Dimension));
            double scale = set.Max(matrix => matrix.Norm);
            Assert.All(set, matrix =>
                Assert.True(IsAbove(sup, matrix, method, 1e-12 * scale) && IsAbove(matrix, inf, method, 1e-12 * scale))
            );
            Assert.InRange((Supremum([.. set.Select(turn)], method) - turn(sup)).Norm, 0, 1e-6 * scale);
            Assert.InRange((Infimum([.. set.Select(turn)], method) - turn(inf)).Norm, 0, 1e-6 * scale);
        });

    [Fact]
    public void Bounds_match_a_slow_optimizer() => ForSets(40, (set, method, _) =>
        {
            double scale = set.Max(matrix => matrix.Norm);
            SymmetricMatrix[] unit = [.. set.Select(matrix => 1 / scale * matrix)];
            double Size(SymmetricMatrix bound) =>
                method == MatrixMethod.Ball ? bound.Trace : bound.Eigenvalues().Sum(Math.Log);
            foreach (
                var (sign, found) in new[]
                {
                    (1, 1 / scale * Supremum(set, method)),
                    (-1, 1 / scale * Infimum(set, method)),
                }
            )
            {
                // The size is flat around its optimum, so the slow search knows the place to about the root of its own
                // error.
                var slow = Slow(unit, method, sign);
                Assert.InRange(sign * (Size(slow) - Size(found)), -1e-7, 1e-4);
                Assert.InRange((slow - found).Norm, 0, 1e-2);
            }
        });

    [Theory]
    [InlineData(MatrixMethod.Ball)]
    [InlineData(MatrixMethod.Ellipsoid)]
    public void Neither_order_is_a_lattice(MatrixMethod method)
    {
        // The report's figures 1 and 2: another upper bound that the smallest one cannot be compared with.
        SymmetricMatrix a = new(2, 0, 1),
            b = new(1, 0, 2),
            smallest = Supremum([a, b], method),
            other = new(3, 1.4, 3);
        Assert.InRange((smallest - new SymmetricMatrix(2, 0, 2)).Norm, 0, 1e-8);
        Assert.True(IsAbove(other, a, method, 0) && IsAbove(other, b, method, 0));
        Assert.False(IsAbove(other, smallest, method, 0.1) || IsAbove(smallest, other, method, 0.1));
    }

    [Fact]
    public void Zero_identity_repeated_and_nearly_singular_matrices_give_no_NaN()
    {
        SymmetricMatrix one = SymmetricMatrix.Identity(3),
            zero = 0 * one,
            flat = new(2, 0, 0, 2, 0, 0.5);
        Assert.Equal((zero, one, zero), (Supremum([zero, zero]), Supremum([zero, one]), Infimum([zero, one])));
        Assert.InRange(
            (Supremum([one, flat, flat], MatrixMethod.Ellipsoid) - new SymmetricMatrix(2, 0, 0, 2, 0, 1)).Norm,
            0,
            1e-8
        );
        Assert.Contains(
            "1 of the matrices",
            Assert.Throws<ArgumentException>(() => Supremum([zero, one], MatrixMethod.Ellipsoid)).Message
        );
        Laws.ForSeeds(100, random =>
        {
            SymmetricMatrix[] thin =
            [
                .. Enumerable.Range(0, 5).Select(_ => Rotation(random, 3)(new(1, 0, 0, random.Pick(1, 1e-7), 0, 1e-7))),
            ];
            SymmetricMatrix sup = Supremum(thin, MatrixMethod.Ellipsoid),
                inf = Infimum(thin, MatrixMethod.Ellipsoid);
            Assert.True(
                inf.IsPositiveDefinite
                    && thin.All(matrix => sup.IsLoewnerAbove(matrix, 1e-7) && matrix.IsLoewnerAbove(inf, 1e-12))
            );
            Assert.InRange(sup.Trace, 1, 6);
        });
    }

    [Fact]
    public void A_field_takes_the_bounds_of_each_neighborhood_alike_at_every_vector_width() =>
        Laws.ForSeeds(16, random =>
        {
            var (size, dimension, method) = (
                random.Pick<ImageSize>(new(7, 5), new(4, 3, 3), new(1, 1), new(20, 15)),
                random.Pick(2, 3),
                random.Pick(Enum.GetValues<MatrixMethod>())
            );
            var field = new MatrixField(
                new(size),
                Enumerable
                    .Range(0, (int)size.Count)
                    .Select(i => i % 11 < 3 ? SymmetricMatrix.Identity(dimension) : Any(random, dimension))
            );
            var element = StructuringElement.Of(new(0, 0), new(1, 0), new(0, -1), new(1, 1, 1));
            var execution = new Execution { VectorWidth = random.Pick(TestImages.Widths) };
            MatrixField dilated = Dilate(field, element, method, execution),
                eroded = Erode(field, element, method, execution),
                gradient = Gradient(field, element, method);
            foreach (var (x, y, z) in Enumerable.Range(0, (int)size.Count).Select(size.PositionOf))
            {
                SymmetricMatrix[] Near(int s) =>
                    [
                        .. new[] { (x, y, z), (x + s, y, z), (x, y - s, z), (x + s, y + s, z + s) }
                            .Where(p => size.Contains(p.Item1, p.Item2, p.Item3))
                            .Select(p => field[p.Item1, p.Item2, p.Item3]),
                    ];
                Assert.InRange(
                    (dilated[x, y, z] - Supremum(Near(-1), method)).Norm
                        + (eroded[x, y, z] - Infimum(Near(1), method)).Norm,
                    0,
                    1e-4
                );
                Assert.Equal(dilated[x, y, z] - eroded[x, y, z], gradient[x, y, z]);
            }

            Assert.Equal(Dilate(eroded, element, method)[0, 0], Open(field, element, method)[0, 0]);
            Assert.Equal(Erode(dilated, element, method)[0, 0], Close(field, element, method)[0, 0]);
        });

    private static bool IsAbove(SymmetricMatrix a, SymmetricMatrix b, MatrixMethod method, double tolerance) =>
        method == MatrixMethod.Ball ? a.IsConeAbove(b, tolerance) : a.IsLoewnerAbove(b, tolerance);

    private static void ForSets(int count, Action<SymmetricMatrix[], MatrixMethod, Random> property) =>
        Laws.ForSeeds(count, random =>
        {
            var (dimension, method, scale) = (
                random.Pick(2, 3),
                random.Pick(Enum.GetValues<MatrixMethod>()),
                random.Pick(1, 1e-9, 1e20)
            );
            var shift = (method == MatrixMethod.Ball ? -random.NextDouble() : 0) * SymmetricMatrix.Identity(dimension);
            property(
                [
                    .. Enumerable
                        .Range(0, random.Pick(1, 2, 3, 7, 27))
                        .Select(_ => scale * (Any(random, dimension) + shift)),
                ],
                method,
                random
            );
        });

    private static SymmetricMatrix Any(Random random, int dimension) =>
        Rotation(random, dimension)(
            Matrix(dimension, (row, column) => row == column ? 0.1 + (2 * random.NextDouble()) : 0)
        );

    private static SymmetricMatrix Matrix(int dimension, Func<int, int, double> at) =>
        dimension == 2
            ? new(at(0, 0), at(0, 1), at(1, 1))
            : new(at(0, 0), at(0, 1), at(0, 2), at(1, 1), at(1, 2), at(2, 2));

    private static Func<SymmetricMatrix, SymmetricMatrix> Rotation(Random random, int n)
    {
        var turns = (n == 2 ? [(0, 1)] : new[] { (0, 1), (0, 2), (1, 2) })
            .Select(plane =>
                (P: plane.Item1, Q: plane.Item2, Angle: Complex.FromPolarCoordinates(1, 7 * random.NextDouble()))
            )
            .ToArray();
        return matrix => turns.Aggregate(matrix, (m, turn) =>
            {
                double R(int i, int j) =>
                    i == j ? (i == turn.P || i == turn.Q ? turn.Angle.Real : 1)
                    : (i, j) == (turn.P, turn.Q) ? -turn.Angle.Imaginary
                    : (j, i) == (turn.P, turn.Q) ? turn.Angle.Imaginary
                    : 0;
                return Matrix(n, (i, j) =>
                    Enumerable.Range(0, n * n).Sum(k => R(i, k / n) * m[k / n, k % n] * R(j, k % n))
                );
            });
    }

    /// <summary>
    /// Shor's ellipsoid method, with numerical gradients, on a convex cost without constraints. For the ball, that is
    /// the radius needed at a center. For the ellipsoid it is −ln det, with a steep price for passing a matrix; a
    /// supremum goes by the inverses.
    /// </summary>
    private static SymmetricMatrix Slow(SymmetricMatrix[] set, MatrixMethod method, int sign)
    {
        int n = set[0].Dimension,
            count = n * (n + 1) / 2;
        var identity = SymmetricMatrix.Identity(n);
        SymmetricMatrix Of(double[] p) => n == 2 ? new(p[0], p[1], p[2]) : new(p[0], p[1], p[2], p[3], p[4], p[5]);
        SymmetricMatrix Center(SymmetricMatrix m) => m - (m.Trace / n * identity);
        double Needed(SymmetricMatrix x) =>
            set.Max(m => ((Center(x) - Center(sign * m)).Norm / Math.Sqrt(1 - (1.0 / n))) + (sign * m.Trace));
        var limits = sign > 0 && method == MatrixMethod.Ellipsoid ? Array.ConvertAll(set, m => m.Inverse()) : set;
        double Cost(SymmetricMatrix x) =>
            method == MatrixMethod.Ball
                ? Needed(x) + (x.Trace * x.Trace)
                : x.Eigenvalues().Sum(value => value > 1e-3 ? -Math.Log(value) : 1 - Math.Log(1e-3) - (1e3 * value))
                    + (300 * Math.Max(0, limits.Max(m => (x - m).Eigenvalues()[0])));

        double[] p = new double[count],
            best = p;
        double[][] shape = [.. p.Select((_, i) => p.Select((_, j) => i == j ? 1e4 : 0).ToArray())];
        for (int step = 0; step < 1000 + (60 * count * count); step++)
        {
            double[] g =
            [
                .. p.Select(
                    (_, k) =>
                        Cost(Of([.. p.Select((v, i) => i == k ? v + 1e-9 : v)]))
                        - Cost(Of([.. p.Select((v, i) => i == k ? v - 1e-9 : v)]))
                ),
            ];
            double[] h = [.. shape.Select(row => row.Zip(g, (a, b) => a * b).Sum())];
            double length = Math.Sqrt(h.Zip(g, (a, b) => a * b).Sum());
            if (!(length > 0))
                break;
            p = [.. p.Zip(h, (v, move) => v - (move / length / (count + 1)))];
            shape =
            [
                .. shape.Select(
                    (row, i) =>
                        row.Select(
                                (v, j) =>
                                    (v - (2 * h[i] * h[j] / length / length / (count + 1)))
                                    * count
                                    * count
                                    / ((count * count) - 1)
                            )
                            .ToArray()
                ),
            ];
            best = Cost(Of(p)) < Cost(Of(best)) ? p : best;
        }

        return method == MatrixMethod.Ball ? sign * (Center(Of(best)) + (Needed(Of(best)) / n * identity))
            : sign > 0 ? Of(best).Inverse()
            : Of(best);
    }
}
