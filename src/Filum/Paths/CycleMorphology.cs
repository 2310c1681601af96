using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// Cycle openings and closings (Heijmans, Buckley and Talbot, 2004, section 8) of images and of values on a graph. A
/// cycle's length counts its steps: 3 for a triangle, and 2 for an edge there and back. The operators are flat and
/// exact.
/// </summary>
public static class CycleMorphology
{
    /// <summary>
    /// Gives each pixel the highest level at which it lies on a cycle; the image's minimum where it lies on none. A
    /// path that only joins two cycles is not kept.
    /// </summary>
    /// <remarks>
    /// Cycles of any length take O(E log V) for V pixels and E steps between them, and O(E) on a mask. A given length L
    /// takes time in proportion to the pixels and to L³, or L⁴ in a volume, and one more copy of the image.
    /// </remarks>
    /// <param name="image">The image, without NaN.</param>
    /// <param name="adjacency">The steps of a cycle.</param>
    /// <param name="length">
    /// If given, only closed walks of exactly so many steps count. They may repeat pixels, and so go round a shorter
    /// cycle several times.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The length is under 2, or its time or memory is out of reach.
    /// </exception>
    public static Image<T> Open<T>(
        Image<T> image,
        Adjacency adjacency,
        int? length = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            CycleOpening.Of(adjacency, image.Size, length, execution),
            dual: false,
            execution
        );
    }

    /// <summary>The dual of the opening: dark cycles stay, and all else that is dark is filled.</summary>
    /// <inheritdoc cref="Open{T}(Image{T}, Adjacency, int?, Execution)"/>
    public static Image<T> Close<T>(
        Image<T> image,
        Adjacency adjacency,
        int? length = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            CycleOpening.Of(adjacency, image.Size, length, execution),
            dual: true,
            execution
        );
    }

    /// <inheritdoc cref="Open{T}(Image{T}, Adjacency, int?, Execution)"/>
    public static Image Open(Image image, Adjacency adjacency, int? length = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            CycleOpening.Of(adjacency, image.Size, length, execution),
            dual: false,
            execution
        );
    }

    /// <inheritdoc cref="Close{T}(Image{T}, Adjacency, int?, Execution)"/>
    public static Image Close(Image image, Adjacency adjacency, int? length = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            CycleOpening.Of(adjacency, image.Size, length, execution),
            dual: true,
            execution
        );
    }

    /// <summary>
    /// Gives each vertex the highest level at which it lies on a cycle; the least value where it lies on none.
    /// </summary>
    /// <remarks>
    /// Cycles of any length take O(E log V). A given length L takes, for each vertex on a cycle, up to L passes over
    /// the edges within L/2 steps of it; whether that is within reach is judged from a few of them.
    /// </remarks>
    /// <param name="graph">The graph.</param>
    /// <param name="values">A number for each vertex, without NaN.</param>
    /// <param name="length">
    /// If given, only closed walks of exactly so many steps count. They may repeat vertices.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="ArgumentOutOfRangeException">The length is under 2, or its time is out of reach.</exception>
    public static T[] Open<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        int? length = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return VertexValues.Apply(graph, values, CycleOpening.Of(graph, length, execution), dual: false, execution);
    }

    /// <summary>The dual of the opening: cycles of low values stay, and all other low values are raised.</summary>
    /// <inheritdoc cref="Open{T}(DirectedGraph, ReadOnlySpan{T}, int?, Execution)"/>
    public static T[] Close<T>(
        DirectedGraph graph,
        ReadOnlySpan<T> values,
        int? length = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        return VertexValues.Apply(graph, values, CycleOpening.Of(graph, length, execution), dual: true, execution);
    }

    /// <summary>
    /// Whether any cycle fits in an image of a size. Where none does, every cycle opening is constant.
    /// </summary>
    internal static bool HasCycle(Adjacency adjacency, ImageSize size)
    {
        GraphOfGrid.Require(adjacency, size);
        return PixelOrder.Find(adjacency, size) is null;
    }
}
