using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Filum.Imaging;

namespace Filum.Trees;

/// <summary>
/// The max-tree of an image. Threads flood its tiles. The nodes that reach a seam between tiles are <i>shared</i>: they
/// make a small graph, whose own max-tree is the top of the whole one. Every other node is already final.
/// </summary>
internal sealed class GridMaxTree
{
    private readonly TileGrid grid;
    private readonly Memory<int> nodeOf;
    private readonly Tile[] tiles;

    private GridMaxTree(TileGrid grid, Memory<int> nodeOf)
    {
        this.grid = grid;
        this.nodeOf = nodeOf;
        tiles = new Tile[grid.Count];
    }

    /// <summary>
    /// The tree of the samples' keys xor <paramref name="flip"/>. <paramref name="nodeOf"/> is filled in, and may be
    /// the samples' own memory.
    /// </summary>
    public static TreeParts Build<T>(
        ReadOnlyMemory<T> samples,
        TileGrid grid,
        uint flip,
        Memory<int> nodeOf,
        Execution execution
    )
        where T : unmanaged, INumber<T>
    {
        var builder = new GridMaxTree(grid, nodeOf);
        ParallelLoop.For(
            grid.Count,
            execution.Part(0, 0.8),
            () => new TileFlood(grid),
            (tile, flood) =>
            {
                builder.tiles[tile] = new(flood.Build(tile, samples.Span, flip, nodeOf.Span));
                builder.MarkShared(tile, builder.tiles[tile]);
            }
        );
        return builder.Join(execution.Part(0.8, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkShared(int index, Tile tile)
    {
        var (from, to) = grid[index];
        var size = grid.Size;
        Span<int> parents = tile.Parents;
        Span<int> places = tile.Places;
        Span<int> nodes = nodeOf.Span;
        places.Clear();
        for (int z = from.Z; z < to.Z; z++)
        {
            for (int y = from.Y; y < to.Y; y++)
            {
                var row = nodes.Slice(grid.IndexOf(from.X, y, z), to.X - from.X);
                places[from.X > 0 ? row[0] : 0] = 1;
                places[to.X < size.Width ? row[^1] : 0] = 1;
                if (
                    (y == from.Y && y > 0)
                    || (y == to.Y - 1 && to.Y < size.Height)
                    || (z == from.Z && z > 0)
                    || (z == to.Z - 1 && to.Z < size.Depth)
                )
                {
                    foreach (int node in row)
                        places[node] = 1;
                }
            }
        }

        places[0] = 1;
        for (int node = parents.Length - 1; node > 0; node--)
            places[parents[node]] |= places[node];
        int shared = 0;
        for (int node = 0; node < places.Length; node++)
        {
            int mark = places[node];
            places[node] = shared + ((mark - 1) & ~node);
            shared += mark;
        }
        tile.Shared = shared;
    }

    private TreeParts Join(Execution execution)
    {
        int shared = 0;
        int others = 0;
        foreach (var tile in tiles)
        {
            tile.FirstShared = shared;
            tile.FirstOther = others;
            shared += tile.Shared;
            others += tile.Parents.Length - tile.Shared;
        }

        var seams = new List<(int, int)>[tiles.Length];
        ParallelLoop.For(tiles.Length, execution.Part(0, 0.2), tile => seams[tile] = SeamEdges(tile));
        var sharedKeys = LargeMemory.Uninitialized<uint>(shared);
        var edges = LargeMemory.Uninitialized<(int, int)>(checked(shared + seams.Sum(seam => seam.Count)));
        ParallelLoop.For(tiles.Length, execution.Part(0.2, 0.3), tile =>
            tiles[tile].ListShared(sharedKeys.Span, edges.Span)
        );
        for (int tile = 0, edge = shared; tile < tiles.Length; edge += seams[tile++].Count)
            CollectionsMarshal.AsSpan(seams[tile]).CopyTo(edges.Span[edge..]);

        var top = GraphMaxTree.Build(sharedKeys, edges, execution);
        int count = top.Parents.Length + others;
        var whole = new TreeParts(
            LargeMemory.UninitializedArray<int>(count),
            LargeMemory.UninitializedArray<uint>(count),
            nodeOf
        );
        top.Parents.CopyTo(whole.Parents, 0);
        top.Keys.CopyTo(whole.Keys, 0);
        ParallelLoop.For(tiles.Length, execution.Part(0.6, 1), tile => Renumber(tile, top, whole));
        return whole;
    }

    /// <summary>
    /// The pairs of shared nodes that touch, from a tile's pixels to the later pixels of other tiles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int, int)> SeamEdges(int index)
    {
        var (from, to) = grid[index];
        var size = grid.Size;
        var own = tiles[index];
        Span<int> nodes = nodeOf.Span;
        ReadOnlySpan<GridStep> later = grid.Steps.AsSpan(grid.Steps.Length / 2);

        // Most pairs repeat along a seam, and a small cache of the last ones drops those.
        Span<(int, int)> recent = stackalloc (int, int)[1024];
        recent.Clear();
        List<(int, int)> edges = [];
        for (int z = from.Z; z < to.Z; z++)
        {
            for (int y = from.Y; y < to.Y; y++)
            {
                int skip =
                    y == from.Y || y == to.Y - 1 || (size.IsVolume && z == to.Z - 1)
                        ? 1
                        : Math.Max(1, to.X - from.X - 1);
                for (int x = from.X; x < to.X; x += skip)
                {
                    foreach (var (dx, dy, dz) in later)
                    {
                        int u = x + dx;
                        int v = y + dy;
                        int w = z + dz;
                        if ((u >= from.X && u < to.X && v >= from.Y && v < to.Y && w < to.Z) || !size.Contains(u, v, w))
                            continue;
                        var other = tiles[grid.TileAt(u, v, w)];
                        int a = own.FirstShared + own.Places[nodes[grid.IndexOf(x, y, z)]];
                        int b = other.FirstShared + other.Places[nodes[grid.IndexOf(u, v, w)]];
                        ref var slot = ref recent[((a * 37) + b) & 1023];
                        if (slot != (a, b))
                        {
                            slot = (a, b);
                            edges.Add(slot);
                        }
                    }
                }
            }
        }

        return edges;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Renumber(int index, TreeParts top, TreeParts whole)
    {
        var tile = tiles[index];
        Span<uint> keys = tile.Keys;
        Span<int> numbers = tile.Places;
        Span<int> parents = tile.Parents;
        Span<int> joined = top.NodeOf.Span[tile.FirstShared..];
        Span<int> nodes = nodeOf.Span;
        for (int node = 0; node < numbers.Length; node++)
        {
            if (numbers[node] >= 0)
            {
                numbers[node] = joined[numbers[node]];
                continue;
            }

            int number = top.Parents.Length + tile.FirstOther + ~numbers[node];
            numbers[node] = number;
            whole.Parents[number] = numbers[parents[node]];
            whole.Keys[number] = keys[node];
        }

        var (from, to) = grid[index];
        for (int z = from.Z; z < to.Z; z++)
        {
            for (int y = from.Y; y < to.Y; y++)
            {
                foreach (ref int node in nodes.Slice(grid.IndexOf(from.X, y, z), to.X - from.X))
                    node = numbers[node];
            }
        }
    }

    /// <summary>
    /// A tile's tree. A node's place is its count among the tile's shared nodes, or the complement of that among the
    /// others.
    /// </summary>
    private sealed class Tile(Memory<int> memory)
    {
        private readonly int count = memory.Length / 3;

        public Span<int> Parents => memory.Span[..count];

        public Span<uint> Keys => MemoryMarshal.Cast<int, uint>(memory.Span.Slice(count, count));

        public Span<int> Places => memory.Span[(2 * count)..];

        public int Shared { get; set; }

        public int FirstShared { get; set; }

        public int FirstOther { get; set; }

        /// <summary>Writes each shared node's key, and the edge to its parent.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void ListShared(Span<uint> keys, Span<(int, int)> edges)
        {
            Span<int> places = Places;
            Span<int> parents = Parents;
            Span<uint> own = Keys;
            for (int node = 0; node < places.Length; node++)
            {
                int vertex = FirstShared + places[node];
                if (places[node] >= 0)
                {
                    keys[vertex] = own[node];
                    edges[vertex] = (vertex, FirstShared + places[parents[node]]);
                }
            }
        }
    }
}
