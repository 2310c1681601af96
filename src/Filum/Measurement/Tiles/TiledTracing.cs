using System.Diagnostics;
using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>
/// Traces a mask tile by tile. Each tile is traced within a window that is larger by a <see cref="Margin"/>, and keeps
/// what lies in the tile itself. Neighbors must then have their lines cross the seam between the very same samples.
/// Where they do not, both are traced again in wider windows, which at the widest are the whole mask.
/// </summary>
internal sealed class TiledTracing
{
    private readonly TracingTask task;
    private readonly WorkingSpace space;
    private readonly Margin margin;
    private readonly List<Tile> tiles;

    private TiledTracing(PackedMask mask, RepeatedLayers? repeats, TracingTask task, Execution execution)
    {
        this.task = task;
        space = new(mask, repeats, task.Buffers, execution);
        margin = new(space, Prune ?? 0, task.MarginPixels ?? Margin.UsualPixels);
        tiles = TilePlan.Of(space, execution).ConvertAll(box => new Tile(box, space.Around(box, margin.Usual)));
    }

    /// <summary>The length of spurs in the working space.</summary>
    private double? Prune => task.Prune * (space.Geometry.Spacing.X / space.Unit);

    private MeasuringRoom Room => space.Mask.Room;

    /// <param name="mask">It is not empty.</param>
    /// <param name="repeats">Its repeated layers, if only one of each is to be taken.</param>
    /// <param name="task">How to trace it.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static (TracedTile[] Tiles, Seams Seams) Run(
        PackedMask mask,
        RepeatedLayers? repeats,
        TracingTask task,
        Execution execution
    )
    {
        var quiet = execution with { Progress = null };
        var tracing = new TiledTracing(mask, repeats, task, quiet);
        for (var round = execution; ; round = quiet)
        {
            tracing.TraceWaiting(round);
            if (tracing.tiles.Exists(tile => tile.Traced is null))
                continue;
            TracedTile[] traced = [.. tracing.tiles.Select(tile => tile.Traced!)];
            var seams = new Seams(traced);
            if (seams.Unmatched.Count == 0)
                return (traced, seams);
            tracing.Widen(seams.Unmatched);
        }
    }

    /// <summary>Traces each tile that is not, or finds that it needs a wider window.</summary>
    private void TraceWaiting(Execution execution)
    {
        var waiting = tiles.FindAll(tile => tile.Traced is null);
        double[] bytes = new double[waiting.Count];
        ParallelLoop.For(waiting.Count, execution with { Progress = null }, i =>
            bytes[i] = TilePlan.BytesFor(space.Mask, waiting[i].Window)
        );
        if (TilePlan.IsBetterWhole(space.Mask, bytes))
        {
            Room.Release(tiles.Sum(tile => tile.Traced?.Bytes ?? 0));
            tiles.Clear();
            tiles.Add(new(space.Mask.Bounds, space.Mask.Bounds));
            TraceWaiting(execution);
            return;
        }

        var parallel = Room.Fitting(bytes.DefaultIfEmpty().Max(), execution);
        if (waiting is [var only])
        {
            Trace(only, task.Buffers, execution);
            return;
        }

        // Threads for which there is no tile, or no memory, help with those of the others.
        int atOnce = Math.Clamp(waiting.Count, 1, parallel.Threads);
        var within = execution with { MaxThreads = execution.Threads / atOnce, Progress = null };
        int threads = 0;
        ParallelLoop.For(
            waiting.Count,
            parallel,
            () => Interlocked.Increment(ref threads) == 1 ? task.Buffers : new GridBuffers(),
            (i, buffers) => Trace(waiting[i], buffers, within)
        );
    }

    private void Trace(Tile tile, GridBuffers buffers, Execution execution)
    {
        var grid = new MaskGrid(space, tile.Window, task.View, buffers, execution.Part(0, 0.3));
        if (tile.Widen(margin.ForDepths(grid, tile.Box, tile.Window)))
            return;
        var thinning = new Thinning(grid);
        thinning.Run(execution.Part(0.3, 0.7));

        // The depths in a sheet are by now the distances from its rim.
        if (grid.IsVolume && tile.Widen(margin.ForDepths(grid, tile.Box, tile.Window)))
            return;
        var graph = Pruning.Run(grid, Prune, execution.CancellationToken);
        if (tile.Widen(margin.ForKnots(grid, graph.Knots, tile.Box, tile.Window)))
            return;
        tile.Traced = new TileTracing(space, grid, tile.Box, task).Run(graph, thinning, execution.Part(0.8, 1));
        Room.Keep(tile.Traced.Bytes);
    }

    /// <summary>Has the tiles on both sides of some crossings traced again, with more around those.</summary>
    private void Widen(IReadOnlyList<Crossing> crossings)
    {
        Dictionary<Tile, Box> disputed = [];
        foreach (var (inside, outside, _, _) in crossings)
        {
            foreach (var tile in tiles.Where(tile => inside.IsIn(tile.Box) || outside.IsIn(tile.Box)))
                disputed[tile] = disputed.GetValueOrDefault(tile).Union(inside.Box).Union(outside.Box);
        }

        if (disputed.Keys.All(tile => tile.Window == space.Mask.Bounds))
            throw new UnreachableException("Tiles that both see the whole mask differ.");
        foreach (var (tile, box) in disputed)
        {
            tile.Disputes++;
            if (!tile.Widen(space.Around(box, Math.ScaleB(margin.Usual, tile.Disputes))))
                continue;
            Room.Release(tile.Traced!.Bytes);
            tile.Traced = null;
        }
    }

    private sealed class Tile(Box box, Box window)
    {
        public Box Box => box;

        public Box Window { get; private set; } = window;

        /// <summary>How often it has differed from a neighbor.</summary>
        public int Disputes { get; set; }

        public TracedTile? Traced { get; set; }

        /// <summary>Makes the window hold another box too, and says whether it did not.</summary>
        public bool Widen(Box more)
        {
            var before = Window;
            Window = before.Union(more);
            return Window != before;
        }
    }
}
