namespace Filum.Tests.Measurement;

/// <summary>The topology of a mask whose samples are closed squares or cubes, by counting.</summary>
internal static class PlainTopology
{
    /// <summary>Holes are the enclosed pieces of background: cavities, in a volume.</summary>
    public static (int Components, int Holes, int Euler) Of(Image<byte> mask)
    {
        int frame = mask.Size.IsVolume ? 1 : 0;
        var all = (
            from z in Enumerable.Range(-frame, mask.Depth + (2 * frame))
            from y in Enumerable.Range(-1, mask.Height + 2)
            from x in Enumerable.Range(-1, mask.Width + 2)
            select (x, y, z)
        ).ToLookup(at => mask.Size.Contains(at.x, at.y, at.z) && mask[at.x, at.y, at.z] != 0);

        // On a grid twice as fine, a cell has one dimension for each even coordinate.
        var cells = all[true]
            .SelectMany(at => Steps(3).Select(step => ((2 * at.x) + step.X, (2 * at.y) + step.Y, (2 * at.z) + step.Z)))
            .Distinct();
        return (
            Pieces([.. all[true]], 3),
            Pieces([.. all[false]], 1) - 1,
            cells.Sum(cell => ((cell.Item1 + cell.Item2 + cell.Item3) & 1) == 0 ? -1 : 1)
        );
    }

    private static IEnumerable<(int X, int Y, int Z)> Steps(int mostAxes) =>
        from z in new[] { -1, 0, 1 }
        from y in new[] { -1, 0, 1 }
        from x in new[] { -1, 0, 1 }
        where (x * x) + (y * y) + (z * z) <= mostAxes
        select (x, y, z);

    private static int Pieces(HashSet<(int X, int Y, int Z)> left, int mostAxes)
    {
        var (steps, pieces) = (Steps(mostAxes).ToArray(), 0);
        foreach (var seed in left.ToArray().Where(left.Remove))
        {
            pieces++;
            for (var stack = new Stack<(int X, int Y, int Z)>([seed]); stack.TryPop(out var at); )
            {
                foreach (
                    var next in steps.Select(step => (at.X + step.X, at.Y + step.Y, at.Z + step.Z)).Where(left.Remove)
                )
                {
                    stack.Push(next);
                }
            }
        }

        return pieces;
    }
}
