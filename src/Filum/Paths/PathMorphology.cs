using System.Numerics;
using Filum.Classical;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// Path openings and closings (Heijmans, Buckley and Talbot, 2004) of 2D and 3D images. A path is a sequence of pixels,
/// each a successor of the last; its length counts its pixels. The operators are flat: exact, and in the image's own
/// type.
/// </summary>
public static class PathMorphology
{
    /// <summary>
    /// Gives each pixel the highest level at which it lies on a path of <paramref name="length"/> pixels, in any of the
    /// cones; the image's minimum where no path fits. Long bright structures stay, however they wind, and short ones
    /// go.
    /// </summary>
    /// <remarks>
    /// Time is in proportion to the pixels, and to the length up to some hundreds, past which it levels off. Working
    /// memory is a few copies of the image at any length.
    /// </remarks>
    /// <param name="image">The image, without NaN.</param>
    /// <param name="length">L, the least length to keep.</param>
    /// <param name="options">Which paths count.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<T> Open<T>(
        Image<T> image,
        int length,
        PathOptions? options = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, options ?? new(), execution),
            dual: false,
            execution
        );
    }

    /// <summary>The dual of <see cref="Open{T}"/>: long dark structures stay, and short ones are filled.</summary>
    /// <inheritdoc cref="Open{T}"/>
    public static Image<T> Close<T>(
        Image<T> image,
        int length,
        PathOptions? options = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, options ?? new(), execution),
            dual: true,
            execution
        );
    }

    /// <inheritdoc cref="Open{T}"/>
    public static Image Open(Image image, int length, PathOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, options ?? new(), execution),
            dual: false,
            execution
        );
    }

    /// <inheritdoc cref="Close{T}"/>
    public static Image Close(Image image, int length, PathOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, options ?? new(), execution),
            dual: true,
            execution
        );
    }

    /// <summary>
    /// About the most memory, in bytes, that <see cref="Open{T}"/> or <see cref="Close{T}"/> takes beside the image. It
    /// grows with the missing pixels.
    /// </summary>
    /// <inheritdoc cref="Open{T}"/>
    internal static double WorkingBytes(
        Image image,
        int length,
        PathOptions? options = null,
        Execution execution = default
    ) =>
        new PathOpening(image.Size, length, options ?? new(), execution).WorkingBytes(
            image.Size,
            image.SampleType.Bytes()
        );

    /// <summary>
    /// ψₖ: gives each pixel the highest level at which a path of <paramref name="length"/> pixels starts there; the
    /// image's minimum where none fits. On <see cref="Adjacency.Reversed"/> it gives the last points.
    /// </summary>
    /// <param name="image">The image, without NaN.</param>
    /// <param name="length">k.</param>
    /// <param name="adjacency">The steps of a path.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<T> FirstPoints<T>(
        Image<T> image,
        int length,
        Adjacency adjacency,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, new() { Adjacency = adjacency }, execution) { FirstPoints = true },
            dual: false,
            execution
        );
    }

    /// <inheritdoc cref="FirstPoints{T}"/>
    public static Image FirstPoints(Image image, int length, Adjacency adjacency, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(adjacency);
        return LevelImage.Apply(
            image,
            new PathOpening(image.Size, length, new() { Adjacency = adjacency }, execution) { FirstPoints = true },
            dual: false,
            execution
        );
    }

    /// <summary>
    /// The opening transform: gives each pixel of a mask the length of its longest path, and 0 to the background. Its
    /// pixels of L and more are the opening by L. It takes two scans for each cone, whatever the lengths.
    /// </summary>
    /// <param name="mask">Any sample but 0 is set.</param>
    /// <param name="options">
    /// Which paths count; none may have missing pixels. An endless path has the length +∞.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="CyclicAdjacencyException">The adjacency has a cycle, and so paths with no end.</exception>
    public static Image<float> Transform(Image mask, PathOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(mask);
        options ??= new();
        var adjacencies = Array.ConvertAll(options.AdjacenciesFor(mask.Size), adjacency =>
            adjacency.Below(options.Pad)
        );
        if (options.Missing > 0)
            throw new ArgumentException("The opening transform counts complete paths only.", nameof(options));
        var set = new LevelImage<byte>(mask.ToMask().Memory, mask.Size);
        var walked = options.Gap > 0 ? FlatMorphology.DilateByBox(set, options.Gap, execution) : set;
        walked = options.Pad > 0 ? walked.Padded(options.Pad, byte.MaxValue) : walked;

        var lengths = LevelImage.Filled(walked.Size, 0f);
        var gate = new Lock();
        ParallelLoop.For(adjacencies.Length, execution, i =>
            PathLengths.Transform(
                walked,
                new(adjacencies[i], options.Constrained, 0),
                PixelOrder.Find(adjacencies[i], walked.Size) ?? throw new CyclicAdjacencyException(),
                options.Border,
                lengths.Memory,
                gate,
                execution.CancellationToken
            )
        );

        var result = new Image<float>((options.Pad > 0 ? lengths.Cropped(mask.Size) : lengths).Memory, mask.Geometry);
        Span<float> samples = result.Samples;
        Span<byte> kept = set.Samples;
        if (options.Gap > 0)
        {
            for (int i = 0; i < samples.Length; i++)
                samples[i] = kept[i] == 0 ? 0 : samples[i];
        }
        return result;
    }
}

/// <summary>An operator that needs every path to end was given an adjacency with a cycle.</summary>
public sealed class CyclicAdjacencyException : ArgumentException
{
    internal CyclicAdjacencyException()
        : base("The adjacency has a cycle, so a path can go on for ever and none is the longest.") { }
}
