using Filum.Imaging;

namespace Filum.Classical;

/// <summary>
/// A set of offsets, arranged so that its extremum takes few reads. The offsets of one x form a <i>column</i>. Each
/// pass combines some rows of the image into the extremum of one column, often by adding a few rows to the pass
/// before, and that line is then read at every x that has this column. A disk so costs 4r reads and not πr².
/// </summary>
internal sealed class FlatPlan
{
    private FlatPlan(List<Pass> passes)
    {
        Passes = [.. passes];
        Reach = passes.SelectMany(pass => pass.Columns).Select(Math.Abs).DefaultIfEmpty().Max();
    }

    public Pass[] Passes { get; }

    /// <summary>The greatest distance along x.</summary>
    public int Reach { get; }

    /// <summary>Every offset.</summary>
    public IEnumerable<GridStep> Offsets()
    {
        List<(int Y, int Z)> rows = [];
        foreach (var pass in Passes)
        {
            rows = pass.Continues ? [.. rows, .. pass.Rows] : [.. pass.Rows];
            foreach (var offset in pass.Columns.SelectMany(x => rows.Select(row => new GridStep(x, row.Y, row.Z))))
                yield return offset;
        }
    }

    /// <summary>
    /// For a convex shape whose rows are runs, each within any longer one. Only what can lie in the image is kept.
    /// </summary>
    public static FlatPlan OfNestedRuns(ImageSize size, Func<int, int, (int From, int To)?> runOf)
    {
        var rows = new SortedDictionary<(int NegativeLength, int From), List<(int, int)>>();
        foreach (int dz in Outward(size.Depth, dz => runOf(0, dz) is not null))
        {
            foreach (int dy in Outward(size.Height, dy => runOf(dy, dz) is not null))
            {
                var (from, to) = runOf(dy, dz).GetValueOrDefault();
                from = Math.Max(from, 1 - size.Width);
                to = Math.Min(to, size.Width - 1);
                if (!rows.TryGetValue((from - to, from), out var alike))
                {
                    alike = [];
                    rows[(from - to, from)] = alike;
                }
                alike.Add((dy, dz));
            }
        }

        var runs = rows
            .Keys.Select(key => (key.From, To: key.From - key.NegativeLength))
            .Append((From: 1, To: 0))
            .ToArray();
        return new([
            .. rows.Values.Select(
                (alike, i) =>
                    new Pass(
                        Continues: i > 0,
                        [.. alike],
                        [
                            .. Enumerable
                                .Range(runs[i].From, runs[i].To - runs[i].From + 1)
                                .Where(x => x < runs[i + 1].From || x > runs[i + 1].To),
                        ]
                    )
            ),
        ]);

        static IEnumerable<int> Outward(int side, Func<int, bool> holds) =>
            Enumerable
                .Range(0, side)
                .TakeWhile(holds)
                .SelectMany(distance => distance == 0 ? [0] : new[] { -distance, distance });
    }

    /// <summary>For any offsets.</summary>
    public static FlatPlan OfOffsets(ImageSize size, IEnumerable<GridStep> offsets)
    {
        var withinImage = offsets.Where(offset =>
            Math.Abs((long)offset.X) < size.Width
            && Math.Abs((long)offset.Y) < size.Height
            && Math.Abs((long)offset.Z) < size.Depth
        );
        var columns = withinImage
            .GroupBy(offset => offset.X, offset => (offset.Y, offset.Z))
            .GroupBy(column => column.ToHashSet(), column => column.Key, HashSet<(int, int)>.CreateSetComparer())
            .OrderBy(alike => alike.Key.Count);
        List<Pass> passes = [];
        HashSet<(int, int)> before = [];
        foreach (var alike in columns)
        {
            bool continues = before.Count > 0 && before.IsSubsetOf(alike.Key);
            passes.Add(new(continues, [.. continues ? alike.Key.Except(before) : alike.Key], [.. alike]));
            before = alike.Key;
        }

        return new(passes);
    }

    /// <summary>One column's line, and where it is read.</summary>
    /// <param name="Continues">Whether the column holds that of the pass before.</param>
    /// <param name="Rows">The rows that it has besides.</param>
    /// <param name="Columns">The x of the offsets that have this column.</param>
    public sealed record Pass(bool Continues, (int Y, int Z)[] Rows, int[] Columns);
}
