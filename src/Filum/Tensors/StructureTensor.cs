using System.Runtime.CompilerServices;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Tensors;

/// <summary>
/// The structure tensor T = G<sub>σ</sub> ∗ (∇f ∇fᵀ) of each pixel of an image or a volume (Förstner, 1986): which way
/// the image runs there, and how clearly.
/// </summary>
public sealed class StructureTensor
{
    /// <summary>The level of <see cref="AnisotropyLevels"/> that stands for an anisotropy of 1.</summary>
    public const int FullAnisotropy = ushort.MaxValue;

    private StructureTensor(Geometry geometry)
    {
        Geometry = geometry;
        int count = (int)geometry.Size.Count;
        Anisotropies = LargeMemory.Uninitialized<float>(count);
        Traces = LargeMemory.Uninitialized<float>(count);
        Angles = geometry.Size.IsVolume ? default : LargeMemory.Uninitialized<uint>(count);
        Axes = new Memory<float>[geometry.Size.IsVolume ? 3 : 0];
        for (int axis = 0; axis < Axes.Length; axis++)
            Axes[axis] = LargeMemory.Uninitialized<float>(count);
    }

    /// <summary>The geometry of the image.</summary>
    public Geometry Geometry { get; }

    internal Memory<float> Anisotropies { get; }

    internal Memory<float> Traces { get; }

    /// <summary>In a 2D image, each pixel's <see cref="Direction"/>.</summary>
    internal Memory<uint> Angles { get; }

    /// <summary>In a volume, the x, y and z of each voxel's direction.</summary>
    internal Memory<float>[] Axes { get; }

    /// <summary>The tensor of one pixel of a 2D image.</summary>
    public LocalStructure this[int x, int y]
    {
        get
        {
            Require2D();
            if (!Geometry.Size.Contains(x, y))
                throw new ArgumentOutOfRangeException(nameof(x), $"x={x}, y={y} is outside the {Geometry.Size} image.");
            int i = (y * Geometry.Size.Width) + x;
            return new(Anisotropies.Span[i], Direction.ToDegrees(Angles.Span[i]), Traces.Span[i]);
        }
    }

    /// <summary>Computes the tensors of an image, in time proportional to σ for each pixel.</summary>
    /// <remarks>
    /// The gradient takes central differences, one-sided at the border. The Gaussian is cut at ⌈2σ⌉ and renormalized at
    /// the border. With unequal spacing, both are taken in physical space, in units of a pixel's width.
    /// </remarks>
    /// <param name="image">An image of finite samples.</param>
    /// <param name="sigma">
    /// The Gaussian's standard deviation, in pixels along x: about the width of the structures.
    /// </param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InvalidSampleException">A sample is NaN or infinite.</exception>
    public static StructureTensor Compute(Image image, double sigma = 5, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return Compute(new MultichannelImage(image), sigma, execution);
    }

    /// <summary>Computes the sum of the tensors of an image's channels (Di Zenzo, 1986).</summary>
    /// <inheritdoc cref="Compute(Image, double, Execution)"/>
    public static StructureTensor Compute(MultichannelImage image, double sigma = 5, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        if (!(sigma > 0 && double.IsFinite(sigma)))
            throw new ArgumentOutOfRangeException(nameof(sigma), sigma, "Sigma must be positive and finite.");
        foreach (var channel in image.Channels)
            channel.ThrowIfNotFinite();

        var tensors = new StructureTensor(image.Geometry);
        Simd.Run(
            execution,
            image.Size.IsVolume
                ? new VolumeTensorSweep(image, sigma, tensors, execution)
                : (IVectorKernel<double>)new TensorSweep(image, sigma, tensors, execution)
        );
        return tensors;
    }

    /// <summary>
    /// At each pixel, the most anisotropic of the tensors of several scales; of equal ones, the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StructureTensor Strongest(IReadOnlyList<StructureTensor> scales)
    {
        ArgumentNullException.ThrowIfNull(scales);
        var strongest = RequireAlike(scales).Count == 1 ? scales[0] : new StructureTensor(scales[0].Geometry);
        if (scales.Count > 1)
        {
            for (int scale = 0; scale < scales.Count; scale++)
            {
                Take(strongest.Traces, scales[scale].Traces, scale);
                Take(strongest.Angles, scales[scale].Angles, scale);
                for (int axis = 0; axis < strongest.Axes.Length; axis++)
                    Take(strongest.Axes[axis], scales[scale].Axes[axis], scale);
                Take(strongest.Anisotropies, scales[scale].Anisotropies, scale);
            }
        }

        return strongest;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Take<T>(Memory<T> target, Memory<T> source, int scale)
        {
            Span<float> best = strongest.Anisotropies.Span;
            Span<float> other = scales[scale].Anisotropies.Span;
            Span<T> to = target.Span;
            Span<T> from = source.Span;
            for (int i = 0; i < to.Length; i++)
                to[i] = scale == 0 || other[i] > best[i] ? from[i] : to[i];
        }
    }

    /// <summary>
    /// (λ₁ − λ₂)/(λ₁ + λ₂) of the two smallest eigenvalues: 1 on a straight structure, and 0 where no direction
    /// prevails or the image is flat. In a volume it is also 0 on a sheet, where they sum to at most 10⁻⁴ of the trace.
    /// </summary>
    public Image<float> Anisotropy() => new Image<float>(Anisotropies, Geometry).Clone();

    /// <summary>The anisotropy in steps of 1/65535. Flat operators run twice as fast on it as on floats.</summary>
    public Image<ushort> AnisotropyLevels() =>
        new Image<float>(Anisotropies, Geometry).ConvertTo<ushort>(FullAnisotropy);

    /// <summary>The sum of the eigenvalues: the local mean of the squared gradient.</summary>
    public Image<float> Trace() => new Image<float>(Traces, Geometry).Clone();

    /// <summary>
    /// The unit vector along which the image changes least, as the channels x, y and, in a volume, z. Y points down,
    /// the sign means nothing, and it is 0 where the anisotropy is 0.
    /// </summary>
    public MultichannelImage Directions() =>
        new(
            Enumerable
                .Range(0, Geometry.Size.IsVolume ? 3 : 2)
                .Select(axis =>
                {
                    var part = Image.Uninitialized<float>(Geometry);
                    CopyDirections(axis, 0, part.Samples);
                    return part;
                })
        );

    /// <summary>
    /// In a 2D image, the direction along which it changes least, in degrees in [0, 180), counter-clockwise from +x as
    /// the picture is displayed. It is 0 where the anisotropy is 0.
    /// </summary>
    public Image<float> Orientation()
    {
        Require2D();
        var result = Image.Uninitialized<float>(Geometry);
        Span<float> degrees = result.Samples;
        ReadOnlySpan<uint> directions = Angles.Span;
        for (int i = 0; i < degrees.Length; i++)
        {
            float angle = (float)Direction.ToDegrees(directions[i]);
            degrees[i] = angle < 180 ? angle : 0;
        }

        return result;
    }

    /// <summary>Refuses no tensors, and tensors of unlike images.</summary>
    internal static IReadOnlyList<StructureTensor> RequireAlike(IReadOnlyList<StructureTensor> scales) =>
        scales is { Count: > 0 } && scales.All(scale => scale.Geometry.Size == scales[0].Geometry.Size)
            ? scales
            : throw new ArgumentException(
                "There must be the tensors of one or more scales, all of one size.",
                nameof(scales)
            );

    /// <summary>One component of the directions of a run of pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void CopyDirections(int axis, int start, Span<float> target)
    {
        if (Geometry.Size.IsVolume)
        {
            Axes[axis].Span.Slice(start, target.Length).CopyTo(target);
            return;
        }

        var angles = Angles.Span.Slice(start, target.Length);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] =
                angles[i] == Direction.None || axis == 2
                    ? 0
                    : (float)(
                        axis == 0
                            ? double.CosPi(angles[i] / Direction.HalfTurn)
                            : -double.SinPi(angles[i] / Direction.HalfTurn)
                    );
        }
    }

    private void Require2D()
    {
        if (Geometry.Size.IsVolume)
        {
            throw new InvalidOperationException(
                $"A direction in a volume is no single angle. See {nameof(Directions)}()."
            );
        }
    }
}

/// <summary>One pixel's structure tensor.</summary>
/// <param name="Anisotropy">(λ₁ − λ₂)/(λ₁ + λ₂), from 0 to 1.</param>
/// <param name="Orientation">
/// The angle of the second eigenvector, in degrees counter-clockwise from +x as displayed.
/// </param>
/// <param name="Trace">λ₁ + λ₂.</param>
public readonly record struct LocalStructure(double Anisotropy, double Orientation, double Trace);
