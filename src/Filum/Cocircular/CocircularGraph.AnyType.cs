using System.Numerics;
using Filum.Classical;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Measurement;

namespace Filum.Cocircular;

// The operators on images whose type is known only at run time.
public sealed partial class CocircularGraph
{
    /// <summary>
    /// Applies any of the operators to an image of any type, such as a file's. Under weights that are not binary, it is
    /// taken as floats.
    /// </summary>
    /// <inheritdoc cref="Apply{T}"/>
    public Image Apply(GraphOperator which, Image image, int steps = 10, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Fit(image).Apply(new Application(this, which, steps, execution));
    }

    /// <inheritdoc cref="Dilate{T}"/>
    public Image Dilate(Image image, int steps = 10, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Dilate, image, steps, execution);
    }

    /// <inheritdoc cref="Erode{T}"/>
    public Image Erode(Image image, int steps = 10, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Erode, image, steps, execution);
    }

    /// <inheritdoc cref="Open{T}"/>
    public Image Open(Image image, int steps = 10, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Open, image, steps, execution);
    }

    /// <inheritdoc cref="Close{T}"/>
    public Image Close(Image image, int steps = 10, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Close, image, steps, execution);
    }

    /// <summary>
    /// The alternating sequential filter: an opening and a closing by 1, 2, … up to <paramref name="steps"/> steps in
    /// turn.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// There are more than 1,000 steps, the graph is too large for that many, and the values are slow to come to rest.
    /// </exception>
    public Image Alternate(
        Image image,
        int steps = 10,
        FirstFilter first = FirstFilter.Close,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        return first == FirstFilter.Mean
            ? ImageArithmetic.Mean(
                Alternate(image, steps, FirstFilter.Open, execution.Step(0, 2)),
                Alternate(image, steps, FirstFilter.Close, execution.Step(1, 2))
            )
            : Apply(GraphMorphology.Alternating(first), image, steps, execution);
    }

    /// <inheritdoc cref="ReconstructByDilation{T}"/>
    public Image ReconstructByDilation(Image image, Image marker, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return Reconstruct(GraphOperator.Dilate, image, marker, execution);
    }

    /// <inheritdoc cref="ReconstructByErosion{T}"/>
    public Image ReconstructByErosion(Image image, Image marker, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return Reconstruct(GraphOperator.Erode, image, marker, execution);
    }

    /// <summary>
    /// What the openings by 1 to <paramref name="steps"/> steps leave of an image, or with <paramref name="dark"/> the
    /// closings.
    /// </summary>
    /// <remarks>It takes about k²/2 steps, and fewer where the erosions come to rest.</remarks>
    public Granulometry Granulometry(Image image, int steps = 10, bool dark = false, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Fit(image).Apply(new Sieving(this, steps, dark, execution));
    }

    private Image Fit(Image image) => soft is null ? image : image.AsFloat();

    /// <summary>Two different types are compared as floats, which hold both.</summary>
    private Image Reconstruct(GraphOperator which, Image image, Image marker, Execution execution) =>
        Fit(image.SampleType == marker.SampleType ? image : image.AsFloat())
            .Apply(new Growing(this, which, marker, execution));

    private sealed class Application(CocircularGraph graph, GraphOperator which, int steps, Execution execution)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> => graph.Apply(which, image, steps, execution);
    }

    private sealed class Growing(CocircularGraph graph, GraphOperator which, Image marker, Execution execution)
        : IImageFunction<Image>
    {
        public Image Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> =>
            graph.Reconstruct(which, image, marker as Image<T> ?? marker.ConvertTo<T>(), execution);
    }

    private sealed class Sieving(CocircularGraph graph, int steps, bool dark, Execution execution)
        : IImageFunction<Granulometry>
    {
        public Granulometry Invoke<T>(Image<T> image)
            where T : unmanaged, INumber<T>, IMinMaxValue<T> => graph.Sieve(image, steps, dark, execution);
    }
}
