using Filum.Imaging;

namespace Filum.Cocircular;

/// <summary>Which pairs of pixels a <see cref="CocircularGraph"/> joins, and how strongly.</summary>
public sealed record CocircularOptions
{
    /// <summary>The greatest <see cref="Radius"/>.</summary>
    internal const int MaxRadius = 100;

    /// <summary>The greatest <see cref="Radius"/> in a volume.</summary>
    internal const int MaxVolumeRadius = 8;

    /// <summary>
    /// p: an edge spans at most this many pixels along each axis; by default 7, or 3 in a volume. Time and memory grow
    /// with its square, or its cube.
    /// </summary>
    public int? Radius { get; init; }

    /// <summary>
    /// α, in degrees from 0 to 90: how far two directions may be from one circle. Only binary weights use it.
    /// </summary>
    public double Alpha { get; init; } = 9;

    /// <summary>β, in degrees from 0 to 90: how far an edge may turn from a pixel's direction.</summary>
    public double Beta { get; init; } = 30;

    /// <summary>The kind of weights.</summary>
    public CocircularWeights Weights { get; init; }

    /// <summary>At which end of an edge <see cref="Beta"/> must hold.</summary>
    public ConeRule Cone { get; init; }

    /// <summary>
    /// M, the scale of weights that are not binary, in the units of the images to be filtered: 1 for anisotropy, else
    /// usually <see cref="RangeFor"/>. They need it, because no one value suits every image.
    /// </summary>
    public double? Range { get; init; }

    /// <summary>
    /// The usual <see cref="Range"/> for an image: 255 for 8-bit samples, else its maximum less its minimum (1 if they
    /// are equal).
    /// </summary>
    public static double RangeFor(MultichannelImage image, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(image);
        return image.SampleType == SampleType.UInt8 ? byte.MaxValue
            : execution.FiniteRangeOf(image).Length is > 0 and var length ? length
            : 1;
    }

    /// <summary>The <see cref="Radius"/> that applies where none is set.</summary>
    internal static int DefaultRadius(ImageSize size) => size.IsVolume ? 3 : 7;

    internal void Validate(ImageSize size)
    {
        Require(
            Radius >= 1 && Radius <= (size.IsVolume ? MaxVolumeRadius : MaxRadius),
            nameof(Radius),
            $"from 1 to {MaxRadius}, or to {MaxVolumeRadius} in a volume"
        );
        Require(Alpha is >= 0 and <= 90, nameof(Alpha), "from 0 to 90 degrees");
        Require(Beta is >= 0 and <= 90, nameof(Beta), "from 0 to 90 degrees");
        Require(Enum.IsDefined(Weights), nameof(Weights), "one of its named values");
        Require(Enum.IsDefined(Cone), nameof(Cone), "one of its named values");
        Require(Range is null or (> 0 and < double.PositiveInfinity), nameof(Range), "positive and finite");
        Require(
            Weights == CocircularWeights.Binary || Range is not null,
            nameof(Range),
            $"set for these weights: 1 for anisotropy, or {nameof(RangeFor)}(image)"
        );

        static void Require(bool holds, string name, string rule)
        {
            if (!holds)
                throw new ArgumentOutOfRangeException(name, $"{name} must be {rule}.");
        }
    }
}

/// <summary>
/// The weight of an edge within the cone, from the co-circularity c = |(2(vᵢ·d)d − vᵢ)·vⱼ| of the directions v at its
/// ends, with d along it.
/// </summary>
public enum CocircularWeights
{
    /// <summary>0 where c ≥ cos α, and no edge elsewhere. The operators are flat and exact.</summary>
    Binary,

    /// <summary>M · ln c. Slower, but leaves no pixel cut off from its neighbors.</summary>
    Soft,

    /// <summary>
    /// (M/4) · ln max(√(c · min(aᵢ, aⱼ)), 1 − aᵢ): an isotropic pixel erodes all around it, and anisotropic ones on one
    /// curve restore each other. It is asymmetric.
    /// </summary>
    Anisotropy,
}

/// <summary>Where the edge from pixel i to pixel j must lie within β of the pixel's direction.</summary>
public enum ConeRule
{
    /// <summary>At i or at j. The graph is symmetric, and commutes with mirrors and quarter turns.</summary>
    Either,

    /// <summary>At both.</summary>
    Both,

    /// <summary>At i, for the weight wᵢⱼ: equation 25 of Blusseau et al. (2022). The graph is asymmetric.</summary>
    Directed,

    /// <summary>
    /// At the left one, within a column at the lower one, and then in the earlier slice: as in the authors' program. It
    /// does not commute with mirrors.
    /// </summary>
    First,
}
