using Filum.Paths;

namespace Filum.Tests.Paths;

/// <summary>Path operators by listing every path, straight from their definitions.</summary>
internal static class PlainPaths
{
    public static double[] Open(Image image, int length, PathOptions options, bool firstPoints = false)
    {
        var size = image.Size;
        double[] f = image.Values(),
            walked =

            [
                .. Pixels(size, 0)
                    .Select(p => Pixels(size, 0).Where(q => Distance(p, q) <= options.Gap).Max(q => f[Index(size, q)])),
            ];
        double[] opened = [.. f.Select(_ => walked.Min())];
        foreach (var (steps, main) in StepSets(size, options))
        {
            // How far outside the image a path may go. An endless path needs no more room than its own length.
            int frame = options.Border switch
            {
                PathBorder.Pad => options.Pad,
                PathBorder.Infinite => (length - 1)
                    * Enumerable.Range(0, 3).SelectMany(steps).Max(step => Distance(step, default)),
                _ => 0,
            };
            foreach (var start in Pixels(size, frame))
                Walk([start]);

            void Walk(List<GridStep> path)
            {
                if (
                    path.Count == length
                    || (
                        options.Border == PathBorder.Compensate
                        && 2 * path.Count >= length
                        && (CanEnter(path) || CanLeave(path))
                    )
                )
                {
                    Keep(path);
                }
                foreach (var next in path.Count < length ? steps(path[^1].Y).Select(step => Add(path[^1], step)) : [])
                {
                    if (Within(size, frame, next) && IsAllowed([.. path, next]))
                        Walk([.. path, next]);
                }
            }

            bool CanLeave(List<GridStep> path) =>
                steps(path[^1].Y)
                    .Select(step => Add(path[^1], step))
                    .Any(next => !Within(size, 0, next) && IsAllowed([.. path, next]));

            bool CanEnter(List<GridStep> path) =>
                Enumerable
                    .Range(0, 3)
                    .SelectMany(steps)
                    .Any(step =>
                        Add(path[0], -step) is var before
                        && steps(before.Y).Contains(step)
                        && !Within(size, 0, before)
                        && IsAllowed([before, .. path])
                    );

            bool IsAllowed(List<GridStep> path) =>
                !options.Constrained
                || Enumerable
                    .Range(2, Math.Max(0, path.Count - 2))
                    .All(i => Add(path[i - 1], main) == path[i] || Add(path[i - 2], main) == path[i - 1]);
        }

        return [.. opened.Zip(f, Math.Min)];

        void Keep(List<GridStep> path)
        {
            double level = path.Select(p => Within(size, 0, p) ? walked[Index(size, p)] : double.PositiveInfinity)
                .Order()
                .ElementAtOrDefault(options.Missing);
            level = options.Missing >= path.Count ? double.PositiveInfinity : level;
            foreach (
                int i in path.Take(firstPoints ? 1 : length).Where(p => Within(size, 0, p)).Select(p => Index(size, p))
            )
            {
                opened[i] = Math.Max(opened[i], Math.Min(walked[i], level));
            }
        }
    }

    private static IEnumerable<(Func<int, IEnumerable<GridStep>> Steps, GridStep Main)> StepSets(
        ImageSize size,
        PathOptions options
    )
    {
        if (options.Adjacency is { } adjacency)
            return [(adjacency.StepsFrom, default)];
        var neighbors = Pixels(new(3, 3, 3), 0)
            .Select(p => Add(p, new(-1, -1, -1)))
            .Where(s => size.IsVolume || s.Z == 0)
            .ToArray();
        var all = neighbors.Where(d =>
            (d.X, d.Y, d.Z).CompareTo((0, 0, 0)) > 0
            && (!size.IsVolume || Math.Abs(d.X) + Math.Abs(d.Y) + Math.Abs(d.Z) != 2)
        );
        return from d in options.Cones ?? all
            let cone = neighbors
                .Where(s => (s.X * d.X) + (s.Y * d.Y) + (s.Z * d.Z) > 0 && Distance(s, d) <= 1)
                .ToArray()
            select ((Func<int, IEnumerable<GridStep>>)(_ => cone), d);
    }

    private static IEnumerable<GridStep> Pixels(ImageSize size, int frame) =>
        from z in size.IsVolume ? Enumerable.Range(-frame, size.Depth + (2 * frame)) : [0]
        from y in Enumerable.Range(-frame, size.Height + (2 * frame))
        from x in Enumerable.Range(-frame, size.Width + (2 * frame))
        select new GridStep(x, y, z);

    private static bool Within(ImageSize size, int frame, GridStep p) =>
        p.X >= -frame
        && p.X < size.Width + frame
        && p.Y >= -frame
        && p.Y < size.Height + frame
        && p.Z >= -frame
        && p.Z < size.Depth + frame;

    private static int Index(ImageSize size, GridStep p) => p.X + (size.Width * (p.Y + (size.Height * p.Z)));

    private static GridStep Add(GridStep p, GridStep step) => new(p.X + step.X, p.Y + step.Y, p.Z + step.Z);

    private static int Distance(GridStep p, GridStep q) =>
        Math.Max(Math.Max(Math.Abs(p.X - q.X), Math.Abs(p.Y - q.Y)), Math.Abs(p.Z - q.Z));
}
