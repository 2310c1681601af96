using System.Numerics;
using Filum.Graphs;
using Filum.Imaging;
using Filum.Imaging.Vectors;
using Filum.Measurement;
using Filum.Tensors;

namespace Filum.Cocircular;

/// <summary>
/// The graph that joins nearby pixels, or voxels, whose directions are tangent to one circle, and its max-plus
/// morphology (Blusseau, Velasco-Forero, Angulo and Bloch, 2022): δ(x)ᵢ = maxⱼ (xⱼ + wᵢⱼ) and ε(x)ᵢ = minⱼ (xⱼ − wⱼᵢ).
/// </summary>
/// <remarks>
/// A graph does not change once built, and can filter any number of images of its size, from several threads. Binary
/// weights take every sample type and are exact. The others take floats, and their laws hold to within 10⁻⁵ of the
/// range. Building the graph and each step take time proportional to the pixels and to those in the window.
/// </remarks>
public sealed partial class CocircularGraph
{
    private readonly BlockLayout layout;
    private readonly ScaleGraph[] scales;
    private readonly SoftWeights? soft;

    private CocircularGraph(Geometry geometry, CocircularOptions options, BlockLayout layout, ScaleGraph[] scales)
    {
        Geometry = geometry;
        Options = options;
        this.layout = layout;
        this.scales = scales;
        if (options is { Weights: not CocircularWeights.Binary, Range: { } range })
            soft = new SoftWeights(layout, geometry.Spacing, options.Weights, range);
    }

    /// <summary>The geometry of the image whose pixels are the vertices.</summary>
    public Geometry Geometry { get; }

    /// <summary>The options that it was built with, the radius included.</summary>
    public CocircularOptions Options { get; }

    /// <summary>
    /// Builds the graph of a field of tensors. A pixel of anisotropy 0 has no direction and no edges.
    /// </summary>
    public static CocircularGraph Build(
        StructureTensor tensors,
        CocircularOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(tensors);
        return Build([tensors], options, execution);
    }

    /// <summary>
    /// Builds the supremum of the graphs of several scales: each pair of pixels has the strongest of its edges.
    /// </summary>
    public static CocircularGraph Build(
        IReadOnlyList<StructureTensor> scales,
        CocircularOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(scales);
        var geometry = StructureTensor.RequireAlike(scales)[0].Geometry;
        int radius = options?.Radius ?? CocircularOptions.DefaultRadius(geometry.Size);
        options = (options ?? new()) with { Radius = radius };
        options.Validate(geometry.Size);
        var layout = new BlockLayout(geometry.Size, radius);
        return new(
            geometry,
            options,
            layout,
            [.. scales.Select((tensors, i) => ScaleGraph.Of(tensors, layout, options, execution.Step(i, scales.Count)))]
        );
    }

    /// <summary>
    /// The graph with the same directions, whose <see cref="CocircularWeights.Anisotropy"/> weights come from another
    /// anisotropy. Opening the anisotropy and putting the result back, again and again, is the opening with changing
    /// weights (Blusseau, 2018).
    /// </summary>
    /// <param name="anisotropy">Values from 0 to 1, of the graph's size.</param>
    /// <param name="execution">Cancellation and threads.</param>
    public CocircularGraph WithAnisotropy(Image<float> anisotropy, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(anisotropy);
        if (soft is null || Options.Weights != CocircularWeights.Anisotropy)
            throw new InvalidOperationException("Only anisotropy weights depend on the anisotropy.");
        RequireSize(anisotropy, nameof(anisotropy)).ThrowIfNotFinite();
        return anisotropy.Range() is { Min: >= 0, Max: <= 1 }
            ? new(
                Geometry,
                Options,
                layout,
                Array.ConvertAll(scales, scale =>
                    scale with
                    {
                        Planes = soft.WithAnisotropy(scale.Planes, anisotropy, execution),
                    }
                )
            )
            : throw new ArgumentException("An anisotropy is from 0 to 1.", nameof(anisotropy));
    }

    /// <summary>δᵏ: spreads bright values along the structures.</summary>
    /// <inheritdoc cref="Apply{T}"/>
    public Image<T> Dilate<T>(Image<T> image, int steps = 10, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Dilate, image, steps, execution);
    }

    /// <summary>εᵏ: spreads dark values along the structures.</summary>
    /// <inheritdoc cref="Apply{T}"/>
    public Image<T> Erode<T>(Image<T> image, int steps = 10, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Erode, image, steps, execution);
    }

    /// <summary>δᵏ εᵏ: keeps what is bright all along a structure, and bridges gaps in dark ones.</summary>
    /// <inheritdoc cref="Apply{T}"/>
    public Image<T> Open<T>(Image<T> image, int steps = 10, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Open, image, steps, execution);
    }

    /// <summary>εᵏ δᵏ: keeps what is dark all along a structure, and bridges gaps in bright ones.</summary>
    /// <inheritdoc cref="Apply{T}"/>
    public Image<T> Close<T>(Image<T> image, int steps = 10, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        return Apply(GraphOperator.Close, image, steps, execution);
    }

    /// <summary>Applies any of the operators, stopping early once nothing changes.</summary>
    /// <param name="which">The operator.</param>
    /// <param name="image">The values to filter, of the graph's size; floats unless the weights are binary.</param>
    /// <param name="steps">
    /// k, the number of steps, or <see cref="GraphSteps.Infinite"/>. Each reaches up to the radius further.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InvalidSampleException">
    /// A sample is NaN, or is infinite under weights that are not binary.
    /// </exception>
    public Image<T> Apply<T>(GraphOperator which, Image<T> image, int steps = 10, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        return Run(which, Checked(image, nameof(image)), null, steps, execution);
    }

    /// <summary>
    /// The limit of x ← min(δ(x), image) from min(marker, image): the bright structures that the marker reaches along
    /// smooth curves.
    /// </summary>
    public Image<T> ReconstructByDilation<T>(Image<T> image, Image<T> marker, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return Reconstruct(GraphOperator.Dilate, image, marker, execution);
    }

    /// <summary>The limit of x ← max(ε(x), image) from max(marker, image), for dark structures.</summary>
    public Image<T> ReconstructByErosion<T>(Image<T> image, Image<T> marker, Execution execution = default)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return Reconstruct(GraphOperator.Erode, image, marker, execution);
    }

    /// <summary>
    /// The pixels that one pixel reaches in at most <paramref name="steps"/> edges: those whose values a dilation
    /// brings to it. Each holds 1 + w/M, where w is the weight of the best path; so 1 under binary weights, and 0 out
    /// of reach.
    /// </summary>
    public Image<float> Neighborhood((int X, int Y, int Z) at, int steps = 10, Execution execution = default)
    {
        if (!Geometry.Size.Contains(at.X, at.Y, at.Z))
            throw new ArgumentOutOfRangeException(nameof(at), $"{at} is outside the {Geometry.Size} image.");
        float depth = soft is null ? 1 : (float)soft.Range;
        var pit = new Image<float>(Geometry);
        pit[at.X, at.Y, at.Z] = -depth;
        return Erode(pit, steps, execution).ConvertTo<float>(-1.0 / depth);
    }

    /// <summary>
    /// The matrix W, for what only <see cref="GraphMorphology"/> offers, such as explanations and the step at which
    /// values come to rest; its operators take 1 step by default, where these take 10. Vertices are samples in z, y, x
    /// order. Weights are good to 10⁻⁵ M, and those below −32 M are left out.
    /// </summary>
    /// <remarks>
    /// It takes a step for each pixel of the window, and a <see cref="WeightedGraph"/>'s memory for each edge.
    /// </remarks>
    /// <param name="maxEdges">The most edges that the result may have.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InsufficientMemoryException">It would have more.</exception>
    public WeightedGraph ToWeightedGraph(int maxEdges = 100_000_000, Execution execution = default)
    {
        // Pits that lie a window apart reach no pixel twice, so one erosion gives the rows of them all.
        var size = Geometry.Size;
        int radius = Options.Radius ?? 0;
        int side = (2 * radius) + 1;
        var phases = new ImageSize(Math.Min(side, size.Width), Math.Min(side, size.Height), Math.Min(side, size.Depth));
        float depth = soft is null ? 1 : 32 * (float)soft.Range;
        List<WeightedEdge> edges = [];
        for (int phase = 0; phase < phases.Count; phase++)
        {
            var first = phases.PositionOf(phase);
            var pits = new Image<float>(Geometry);
            for (int z = first.Z; z < size.Depth; z += side)
            {
                for (int y = first.Y; y < size.Height; y += side)
                {
                    for (int x = first.X; x < size.Width; x += side)
                        pits[x, y, z] = -depth;
                }
            }

            var reached = Erode(pits, 1, execution.Step(phase, phases.Count)).Samples;
            for (int to = 0; to < reached.Length; to++)
            {
                if (
                    reached[to] < 0
                    && size.PositionOf(to) is var (x, y, z)
                    && Pit(x, first.X) + (size.Width * (Pit(y, first.Y) + (size.Height * Pit(z, first.Z)))) is var from
                    && from != to
                )
                {
                    edges.Add(new(from, to, Math.Min(0, -(double)depth - reached[to])));
                }
            }

            if (edges.Count > maxEdges)
                throw new InsufficientMemoryException($"This graph has more than {maxEdges} edges.");
        }

        return new((int)size.Count, edges);

        int Pit(int at, int start) => start + ((at - start + radius) / side * side);
    }

    private Granulometry Sieve<T>(Image<T> image, int steps, bool dark, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        ArgumentOutOfRangeException.ThrowIfEqual(steps, GraphSteps.Infinite);
        Checked(image, nameof(image)).ThrowIfNotFinite();
        var (first, second, ground) = dark
            ? (GraphOperator.Dilate, GraphOperator.Erode, image.Range().Max)
            : (GraphOperator.Erode, GraphOperator.Dilate, image.Range().Min);
        double total = Measurement.Granulometry.VolumeOf(image, ground);
        List<double> volumes = [];
        for (var shrunk = image; volumes.Count < steps; )
        {
            int size = volumes.Count + 1;
            var part = execution.Part(Math.Pow((size - 1.0) / steps, 2), Math.Pow((double)size / steps, 2));
            var before = shrunk;
            shrunk = Run(first, shrunk, null, 1, part with { Progress = null });
            double volume = Math.Min(
                volumes.LastOrDefault(total),
                Measurement.Granulometry.VolumeOf(Run(second, shrunk, null, size, part), ground)
            );
            volumes.AddRange(
                Enumerable.Repeat(volume, shrunk.Samples.SequenceEqual(before.Samples) ? steps - volumes.Count : 1)
            );
        }

        return new(total, [.. Enumerable.Range(1, steps)], volumes);
    }

    private Image RequireSize(Image image, string name) =>
        image.Size == Geometry.Size
            ? image
            : throw new ArgumentException($"The {name} is {image.Size}, but the graph is {Geometry.Size}.", name);

    private Image<T> Checked<T>(Image<T> image, string name)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        RequireSize(image, name);
        if (soft is null)
        {
            image.ThrowIfNaN();
        }
        else if (image is Image<float>)
        {
            image.ThrowIfNotFinite();
        }
        else
        {
            throw new ArgumentException(
                $"These weights give values between the gray levels: pass {name}.AsFloat().",
                name
            );
        }
        return image;
    }

    private Image<T> Reconstruct<T>(GraphOperator which, Image<T> image, Image<T> marker, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        var start = Checked(marker, nameof(marker)).Clone().WithGeometry(Checked(image, nameof(image)).Geometry);
        ImageArithmetic.Bound(start, image, atLeast: which == GraphOperator.Erode, execution);
        return Run(which, start, image, GraphSteps.Infinite, execution);
    }

    private Image<T> Run<T>(GraphOperator which, Image<T> image, Image<T>? limit, int steps, Execution execution)
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        if (soft is not null)
        {
            var floats = (Image<float>)(Image)image;
            Image result = soft.Apply(which, floats, limit as Image<float>, steps, scales, execution);
            return (Image<T>)result;
        }

        return typeof(T) == typeof(float)
            ? Flat<T, uint>(which, image, limit, steps, execution)
            : Flat<T, ushort>(which, image, limit, steps, execution);
    }

    private Image<T> Flat<T, TLevel>(
        GraphOperator which,
        Image<T> image,
        Image<T>? limit,
        int steps,
        Execution execution
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
        where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel>, IUnsignedNumber<TLevel>
    {
        var result = Image.Uninitialized<T>(image.Geometry);
        var layers = new Layer<FlatOffers<TLevel>>[scales.Length];
        var transposed = new Layer<FlatOffers<TLevel>>[scales.Length];
        for (int i = 0; i < scales.Length; i++)
        {
            layers[i] = new(scales[i].Edges, default);
            transposed[i] = new(scales[i].Transposed, default);
        }
        using var signal = new BlockSignal<TLevel, FlatOffers<TLevel>>(layout, layers, transposed);
        signal.Run(which, steps, execution, Encoding(image), limit is null ? null : Encoding(limit), (start, row) =>
            Levels.Decode<T, TLevel>(row, result.Samples.Slice(start, row.Length))
        );
        return result;

        static RowAction<TLevel> Encoding(Image<T> source) =>
            (start, row) => Levels.Encode<T, TLevel>(source.Samples.Slice(start, row.Length), row);
    }
}
