using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// Finds the greatest lower bound Y of a set of matrices Bᵢ, one set in each lane: that of greatest trace in the cone
/// order, or of greatest determinant in Loewner's. It follows the path of the logarithmic barriers of the Bᵢ − Y by
/// damped Newton steps (Nesterov and Nemirovskii, 1994), which need no line search, and never leave the lower bounds.
/// </summary>
/// <remarks>
/// A matrix is xx, yy, xy, zz, xz, yz, a vector each; a 2×2 one is the first three. A lane's result does not depend on
/// the others.
/// </remarks>
internal sealed unsafe class BarrierSolver<TV>(int dimension, int members, MatrixMethod method) : IDisposable
    where TV : struct, IVector<TV, double>
{
    private const int Parts = 6;
    private const int MostSteps = 2000;

    /// <summary>
    /// The objective's last weight beside the barriers. The result falls short by about its inverse, and slacks much
    /// thinner would lose their digits.
    /// </summary>
    private const double LastWeight = 1e10;

    private static readonly (int Row, int Column)[] Entries = [(0, 0), (1, 1), (0, 1), (2, 2), (0, 2), (1, 2)];

    /// <summary>
    /// The second derivative of −ln det S by two entries is a factor times the sum of two products of entries of S⁻¹,
    /// whose places these are.
    /// </summary>
    private static readonly (int First, int Second, double Factor)[] Curvatures =
    [
        .. from a in Entries
        from b in Entries
        select (
            Pair(a.Row, b.Row, a.Column, b.Column),
            Pair(a.Row, b.Column, a.Column, b.Row),
            (a.Row == a.Column ? 1 : 2) * (b.Row == b.Column ? 0.5 : 1)
        ),
    ];

    private readonly int unknowns = dimension == 2 ? 3 : Parts;
    private readonly AlignedBuffer<double> memory = new((long)TV.Count * Parts * ((2 * members) + 1 + 5 + (2 * Parts)));

    /// <summary>
    /// Y: a strict lower bound at first, and positive definite for Loewner's order; and then the result.
    /// </summary>
    private double* Bound => memory.Start;

    private double* Before => At(1);

    private double* Gradient => At(2);

    private double* Move => At(3);

    private double* Pivots => At(4);

    private double* Moments => At(5);

    private double* Hessian => At(5 + Parts);

    private double* Members => At(5 + (2 * Parts));

    /// <summary>What each barrier gives the derivatives, and last what the determinant does.</summary>
    private double* Terms => At(5 + (2 * Parts) + members);

    public void SetMember(int lane, int member, in SymmetricMatrix matrix) =>
        Put(Members + (member * Parts * TV.Count) + lane, matrix);

    public void SetStart(int lane, in SymmetricMatrix matrix) => Put(Bound + lane, matrix);

    public SymmetricMatrix Result(int lane)
    {
        double* y = Bound + lane;
        return SymmetricMatrix.FromParts(
            dimension,
            [y[0], y[TV.Count], y[2 * TV.Count], y[3 * TV.Count], y[4 * TV.Count], y[5 * TV.Count]]
        );
    }

    /// <summary>Solves the first lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(int lanes)
    {
        for (int lane = 0; lane < TV.Count; lane++)
            Move[lane] = lane;
        TV one = TV.Create(1);
        TV last = TV.Create(LastWeight);
        TV weight = one;
        TV active = TV.LessThan(TV.Load(Move), TV.Create(lanes));
        TV done = default;
        Buffer.MemoryCopy(Bound, Before, Parts * TV.Count * sizeof(double), Parts * TV.Count * sizeof(double));
        for (int step = 0; !TV.IsZero(active); step++)
        {
            // Rounding can put a step outside the bounds. That lane then ends where it was before.
            TV inside = method == MatrixMethod.Ball ? ConeTerms(weight) : LoewnerTerms(weight);
            TV failed = active & (inside ^ active);
            active &= inside & (done ^ active) & TV.LessThan(TV.Create(step), TV.Create(MostSteps));
            TV decrement = Newton();
            TV length = one / (one + decrement);
            for (int part = 0; part < unknowns; part++)
            {
                TV here = Get(Bound, part);
                Set(
                    Bound,
                    part,
                    TV.Select(
                        active,
                        TV.MultiplyAdd(length, Get(Move, part), here),
                        TV.Select(failed, Get(Before, part), here)
                    )
                );
                Set(Before, part, here);
            }

            done = TV.LessThan(decrement, TV.Create(0.01)) & TV.LessThan(TV.Create(0.99 * LastWeight), weight);
            weight = TV.Select(TV.LessThan(decrement, one), TV.Min(weight * TV.Create(10), last), weight);
        }
    }

    public void Dispose() => memory.Dispose();

    private static int Pair(int a, int b, int c, int d)
    {
        int first = Array.IndexOf(Entries, (Math.Min(a, b), Math.Max(a, b)));
        int second = Array.IndexOf(Entries, (Math.Min(c, d), Math.Max(c, d)));
        return (Math.Max(first, second) * Parts) + Math.Min(first, second);
    }

    private static void Put(double* target, in SymmetricMatrix matrix)
    {
        target[0] = matrix.XX;
        target[TV.Count] = matrix.YY;
        target[2 * TV.Count] = matrix.XY;
        target[3 * TV.Count] = matrix.ZZ;
        target[4 * TV.Count] = matrix.XZ;
        target[5 * TV.Count] = matrix.YZ;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TV Get(double* start, nint index) => TV.Load(start + (index * TV.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(double* start, nint index, TV value) => value.Store(start + (index * TV.Count));

    /// <summary>
    /// Writes the inverse of a matrix, and returns where that is positive definite. A 2×2 one gets zz = 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TV Invert(double* matrix, bool flat)
    {
        TV one = TV.Create(1);
        TV zero = default;
        TV xy = Get(matrix, 2);
        TV xz = Get(matrix, 4);
        TV p = Get(matrix, 0);
        TV first = one / p;
        TV a = xy * first;
        TV b = xz * first;
        TV q = Get(matrix, 1) - (a * xy);
        TV second = one / q;
        TV mixed = Get(matrix, 5) - (a * xz);
        TV c = mixed * second;
        TV r = flat ? one : Get(matrix, 3) - (b * xz) - (c * mixed);
        TV third = one / r;
        TV d = (a * c) - b;
        Set(matrix, 0, first + (a * a * second) + (d * d * third));
        Set(matrix, 1, second + (c * c * third));
        Set(matrix, 2, zero - (a * second) - (c * d * third));
        Set(matrix, 3, third);
        Set(matrix, 4, d * third);
        Set(matrix, 5, zero - (c * third));
        return TV.LessThan(zero, p) & TV.LessThan(zero, q) & TV.LessThan(zero, r);
    }

    private double* At(int matrix) => memory.Start + (matrix * Parts * TV.Count);

    /// <summary>
    /// The derivatives of −t ln det Y − Σ ln det(Bᵢ − Y). Returns where all those matrices are positive definite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TV LoewnerTerms(TV weight)
    {
        double* terms = Terms;
        double* own = terms + (members * Parts * TV.Count);
        double* bound = Bound;
        double* others = Members;
        TV inside = TV.LessThan(default, weight);
        TV root = TV.Sqrt(weight);
        for (int member = 0; member <= members; member++)
        {
            for (int part = 0; part < Parts; part++)
            {
                Set(
                    terms,
                    (member * Parts) + part,
                    member == members ? Get(bound, part) : Get(others, (member * Parts) + part) - Get(bound, part)
                );
            }
            inside &= Invert(terms + (member * Parts * TV.Count), dimension == 2);
        }

        for (int part = 0; part < unknowns; part++)
        {
            TV sum = Sum(part) - (weight * Get(own, part));
            Set(Gradient, part, part is 0 or 1 or 3 ? sum : sum + sum);
            Set(own, part, root * Get(own, part));
        }

        SumMoments(members + 1);
        for (int a = 0; a < unknowns; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                var (first, second, factor) = Curvatures[(a * Parts) + b];
                Set(Hessian, (a * Parts) + b, TV.Create(factor) * (Get(Moments, first) + Get(Moments, second)));
            }
        }

        return inside;
    }

    /// <summary>
    /// The derivatives of −t tr Y − Σ ln q(Bᵢ − Y), with q(M) = ((tr M)² − ‖M‖²)/2. Returns where each M is inside the
    /// cone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TV ConeTerms(TV weight)
    {
        TV zero = default;
        TV inside = TV.LessThan(zero, weight);
        TV inverses = zero;
        double* y = Bound;
        for (double* b = Members, term = Terms, end = term; b < end; b += Parts * TV.Count, term += Parts * TV.Count)
        {
            TV xx = Get(b, 0) - Get(y, 0);
            TV yy = Get(b, 1) - Get(y, 1);
            TV xy = Get(b, 2) - Get(y, 2);
            TV zz = Get(b, 3) - Get(y, 3);
            TV xz = Get(b, 4) - Get(y, 4);
            TV yz = Get(b, 5) - Get(y, 5);
            TV q = (xx * (yy + zz)) + (yy * zz) - (xy * xy) - (xz * xz) - (yz * yz);
            TV inverse = TV.Create(1) / q;
            TV across = zero - inverse - inverse;
            inside &= TV.LessThan(zero, q) & TV.LessThan(zero, xx + yy + zz);
            inverses += inverse;
            Set(term, 0, (yy + zz) * inverse);
            Set(term, 1, (xx + zz) * inverse);
            Set(term, 2, xy * across);
            Set(term, 3, (xx + yy) * inverse);
            Set(term, 4, xz * across);
            Set(term, 5, yz * across);
        }

        SumMoments(members);
        for (int a = 0; a < unknowns; a++)
        {
            bool diagonal = a is 0 or 1 or 3;
            Set(Gradient, a, diagonal ? Sum(a) - weight : Sum(a));
            for (int b = 0; b <= a; b++)
            {
                Set(
                    Hessian,
                    (a * Parts) + b,
                    TV.MultiplyAdd(
                        inverses,
                        TV.Create(
                            a == b
                                ? diagonal
                                    ? 0
                                    : 2
                                : diagonal && b is 0 or 1
                                    ? -1
                                    : 0
                        ),
                        Get(Moments, (a * Parts) + b)
                    )
                );
            }
        }

        return inside;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TV Sum(int part)
    {
        TV sum = default;
        double* terms = Terms;
        for (int member = 0; member < members; member++)
            sum += Get(terms, (member * Parts) + part);
        return sum;
    }

    /// <summary>The sums over some terms of the products of each two of their parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SumMoments(int count)
    {
        for (int a = 0; a < unknowns; a++)
        {
            for (int b = 0; b <= a; b += 3)
            {
                TV s0 = default;
                TV s1 = default;
                TV s2 = default;
                for (
                    double* term = Terms, end = term + (count * Parts * TV.Count);
                    term < end;
                    term += Parts * TV.Count
                )
                {
                    TV factor = Get(term, a);
                    s0 = TV.MultiplyAdd(factor, Get(term, b), s0);
                    s1 = TV.MultiplyAdd(factor, Get(term, b + 1), s1);
                    s2 = TV.MultiplyAdd(factor, Get(term, b + 2), s2);
                }

                Set(Moments, (a * Parts) + b, s0);
                Set(Moments, (a * Parts) + b + 1, s1);
                Set(Moments, (a * Parts) + b + 2, s2);
            }
        }
    }

    /// <summary>
    /// Solves for Newton's step by the factors L D Lᵀ of the Hessian, and returns its length in the Hessian's norm.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private TV Newton()
    {
        double* h = Hessian;
        double* gradient = Gradient;
        double* move = Move;
        double* pivots = Pivots;
        TV square = default;
        for (int k = 0; k < unknowns; k++)
        {
            TV inverse = TV.Create(1) / Get(h, (k * Parts) + k);
            TV rest = Get(gradient, k);
            Set(pivots, k, inverse);
            square = TV.MultiplyAdd(rest * rest, inverse, square);
            for (int a = k + 1; a < unknowns; a++)
            {
                TV factor = Get(h, (a * Parts) + k) * inverse;
                Set(gradient, a, Get(gradient, a) - (factor * rest));
                for (int b = k + 1; b <= a; b++)
                    Set(h, (a * Parts) + b, Get(h, (a * Parts) + b) - (factor * Get(h, (b * Parts) + k)));
            }
        }

        for (int k = unknowns - 1; k >= 0; k--)
        {
            TV sum = Get(gradient, k);
            for (int a = k + 1; a < unknowns; a++)
                sum = TV.MultiplyAdd(Get(h, (a * Parts) + k), Get(move, a), sum);
            Set(move, k, default(TV) - (sum * Get(pivots, k)));
        }

        return TV.Sqrt(square);
    }
}
