using System.Runtime.CompilerServices;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// Turns suprema and infima into the one problem of <see cref="BarrierSolver{TV}"/>, and gathers them until its lanes
/// are full. A supremum is the infimum of the negatives, or of the inverses, turned back.
/// </summary>
/// <param name="dimension">2 or 3.</param>
/// <param name="members">The most matrices in a set.</param>
/// <param name="method">The kind of bound.</param>
/// <param name="upper">Whether the bounds are suprema.</param>
/// <param name="results">Where they go.</param>
internal sealed class MatrixBatch<TV>(
    int dimension,
    int members,
    MatrixMethod method,
    bool upper,
    SymmetricMatrix[] results
) : IDisposable
    where TV : struct, IVector<TV, double>
{
    private readonly BarrierSolver<TV> solver = new(dimension, members, method);
    private readonly (int Place, SymmetricMatrix Origin, double Unit)[] lanes = new (int, SymmetricMatrix, double)[
        TV.Count
    ];
    private readonly SymmetricMatrix identity = SymmetricMatrix.Identity(dimension);
    private int used;

    /// <summary>Room for one set.</summary>
    public SymmetricMatrix[] Set { get; } = new SymmetricMatrix[members];

    /// <summary>
    /// Has the bound of the first matrices of <see cref="Set"/> put in a place of the results, by the next
    /// <see cref="Flush"/> at the latest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int count, int place)
    {
        var set = Set.AsSpan(0, count);
        if (Extreme(set) is { } bound)
        {
            results[place] = bound;
            return;
        }

        SymmetricMatrix origin = set[0];
        SymmetricMatrix start;
        double unit = 0;
        if (method == MatrixMethod.Ball)
        {
            foreach (var matrix in set)
                unit = Math.Max(unit, (matrix - origin).Norm);
            unit = upper ? -unit : unit;
            foreach (ref var matrix in set)
                matrix = 1 / unit * (matrix - origin);

            // With no norm above 1, this is well below them all.
            start = -5 * identity;
        }
        else
        {
            // The inverse of the sum of the inverses is below each matrix.
            var inverses = 0 * identity;
            foreach (ref var matrix in set)
            {
                (inverses, matrix) = upper
                    ? (inverses + matrix, matrix.Inverse())
                    : (inverses + matrix.Inverse(), matrix);
            }
            start = 0.5 * inverses.Inverse();
        }

        // A set that the border cuts short repeats its members.
        for (int member = 0; member < members; member++)
            solver.SetMember(used, member, set[member % count]);
        solver.SetStart(used, start);
        lanes[used++] = (place, origin, unit);
        if (used == TV.Count)
            Flush();
    }

    public void Flush()
    {
        solver.Solve(used);
        for (int lane = 0; lane < used; lane++)
        {
            var (place, origin, unit) = lanes[lane];
            var bound = solver.Result(lane);
            results[place] =
                method == MatrixMethod.Ball ? origin + (unit * bound)
                : upper ? bound.Inverse()
                : bound;
        }

        used = 0;
    }

    public void Dispose() => solver.Dispose();

    /// <summary>The member that is beyond all the others, if there is one: it is then the bound, exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SymmetricMatrix? Extreme(ReadOnlySpan<SymmetricMatrix> set)
    {
        double sign = upper ? 1 : -1;
        var extreme = set[0];
        foreach (var matrix in set)
            extreme = sign * matrix.Trace > sign * extreme.Trace ? matrix : extreme;
        foreach (var matrix in set)
        {
            var excess = sign * (extreme - matrix);
            if (
                !(
                    method == MatrixMethod.Ball
                        ? excess.Norm * (1 - 1e-15) <= excess.Trace
                        : excess.Norm == 0 || excess.Exceeds(-1e-15 * excess.Norm)
                )
            )
            {
                return null;
            }
        }

        return extreme;
    }
}
