using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Classical;

/// <summary>
/// Operators that grow a marker within an image. They move no contour: each of the result's is one of the image's. All
/// are exact.
/// </summary>
public static class Geodesic
{
    /// <summary>
    /// The reconstruction by dilation: the limit of g ← min(δg, image) from min(marker, image). It restores the bright
    /// structures that the marker touches, up to the marker's height. Time is linear in the pixels, or nearly.
    /// </summary>
    /// <param name="image">The image, which bounds the marker's growth.</param>
    /// <param name="marker">An image of the same size.</param>
    /// <param name="connectivity">4 or 8 in 2D, and 6, 18 or 26 in a volume; by default 8 or 26.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static Image<T> ReconstructByDilation<T>(
        Image<T> image,
        Image<T> marker,
        int? connectivity = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(image, marker, new Reconstructing(connectivity, execution), dual: false, execution);
    }

    /// <summary>
    /// The dual: the limit of g ← max(εg, image) from max(marker, image), which restores dark structures.
    /// </summary>
    /// <inheritdoc cref="ReconstructByDilation{T}"/>
    public static Image<T> ReconstructByErosion<T>(
        Image<T> image,
        Image<T> marker,
        int? connectivity = null,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(image, marker, new Reconstructing(connectivity, execution), dual: true, execution);
    }

    /// <summary>
    /// The leveling (Meyer, 1998): the limit of g ← max(min(f, αg), βg) from the marker, with all pixels updated at
    /// once. It simplifies the image as far as the marker does, bright and dark alike, and keeps the contours of what
    /// remains.
    /// </summary>
    /// <param name="image">f.</param>
    /// <param name="marker">A rough version of it, such as an alternating filter's.</param>
    /// <param name="viscous">
    /// If false, α and β are the dilation and the erosion by the disk of radius 1. If true, α = max(g, δγg) and
    /// β = min(g, εφg), which do not leak through thin connections.
    /// </param>
    /// <param name="execution">Cancellation and progress.</param>
    public static Image<T> Level<T>(
        Image<T> image,
        Image<T> marker,
        bool viscous = false,
        Execution execution = default
    )
        where T : unmanaged, INumber<T>, IMinMaxValue<T>
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(
            image,
            marker,
            new Leveling(image.Geometry, viscous, execution),
            dual: false,
            execution
        );
    }

    /// <summary>The same on images of any type, such as files'. Two different types are compared as floats.</summary>
    /// <inheritdoc cref="ReconstructByDilation{T}"/>
    public static Image ReconstructByDilation(
        Image image,
        Image marker,
        int? connectivity = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(image, marker, new Reconstructing(connectivity, execution), dual: false, execution);
    }

    /// <inheritdoc cref="ReconstructByDilation(Image, Image, int?, Execution)"/>
    public static Image ReconstructByErosion(
        Image image,
        Image marker,
        int? connectivity = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(image, marker, new Reconstructing(connectivity, execution), dual: true, execution);
    }

    /// <summary>The same on images of any type, such as files'. Two different types are compared as floats.</summary>
    /// <inheritdoc cref="Level{T}"/>
    public static Image Level(Image image, Image marker, bool viscous = false, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(marker);
        return LevelImage.Apply(
            image,
            marker,
            new Leveling(image.Geometry, viscous, execution),
            dual: false,
            execution
        );
    }

    private sealed class Reconstructing(int? connectivity, Execution execution) : ILevelPairOperator
    {
        public LevelImage<T> Apply<T>(LevelImage<T> levels, LevelImage<T> marker)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            var result = new LevelImage<T>(LargeMemory.Uninitialized<T>(marker.Memory.Length), marker.Size);
            LevelImage.InBlocks(marker.Memory.Length, execution, block =>
                marker.Samples[block].CopyTo(result.Samples[block])
            );
            Reconstruction.Dilate(result, levels, connectivity ?? (levels.Size.IsVolume ? 26 : 8), execution);
            return result;
        }
    }

    private sealed class Leveling(Geometry geometry, bool viscous, Execution execution) : ILevelPairOperator
    {
        public LevelImage<T> Apply<T>(LevelImage<T> levels, LevelImage<T> marker)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
        {
            using var leveler = new Leveler<T>(
                levels,
                marker,
                [.. StructuringElement.Disk(1).PlansFor(geometry, dilate: true)[0].Offsets()],
                viscous,
                execution
            );
            Simd.Run(execution, leveler);
            execution.Report(1);
            return leveler.Result();
        }
    }
}
