using System.Numerics;
using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Graphs;

/// <summary>
/// Checks the values on a graph's vertices, and runs flat operators on them as on an image of one row.
/// </summary>
internal static class VertexValues
{
    /// <summary>Refuses a NaN, and any number of values but one for each vertex.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Require<T>(DirectedGraph graph, ReadOnlySpan<T> values)
        where T : INumber<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        if (values.Length != graph.VertexCount)
        {
            throw new ArgumentException(
                $"The graph has {graph.VertexCount} vertices, but there are {values.Length} values.",
                nameof(values)
            );
        }
        for (int vertex = 0; vertex < values.Length; vertex++)
        {
            if (T.IsNaN(values[vertex]))
                throw new ArgumentException($"The value of vertex {vertex} is NaN.", nameof(values));
        }
    }

    /// <summary>
    /// Applies an operator, or its dual. Numbers of other types than an image's are replaced by their ranks meanwhile.
    /// </summary>
    public static T[] Apply<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        ILevelOperator flat,
        bool dual,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        Require(graph, values);
        T[] copy = values.ToArray();
        if (copy.Length == 0)
            return copy;
        if (default(T) is not (byte or ushort or short or float))
            return ByRank(copy, flat, dual);
        LevelImage.Apply(new Image<T>(copy, copy.Length, 1), flat, dual, execution).Samples.CopyTo(copy);
        return copy;
    }

    private static T[] ByRank<T>(T[] values, ILevelOperator flat, bool dual)
        where T : INumber<T>
    {
        int[] vertices = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, vertices);
        uint flip = dual ? uint.MaxValue : 0;
        uint[] ranks = new uint[values.Length];
        for (uint i = 0, rank = 0; i < ranks.Length; i++)
        {
            rank = values[i] == values[rank] ? rank : i;
            ranks[vertices[i]] = rank ^ flip;
        }

        ReadOnlySpan<uint> filtered = flat.Apply(new LevelImage<uint>(ranks, new(ranks.Length, 1))).Samples;
        var result = new T[values.Length];
        for (int vertex = 0; vertex < result.Length; vertex++)
            result[vertex] = values[filtered[vertex] ^ flip];
        return result;
    }
}
