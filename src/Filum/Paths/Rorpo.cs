using System.Numerics;
using Filum.Imaging;
using Filum.Imaging.Vectors;

namespace Filum.Paths;

/// <summary>
/// Ranking the orientation responses of path operators (Merveille, Talbot, Najman and Passat, 2018). A thin, long
/// structure stays in the path openings of only a few cones, while a blob or a sheet stays in most or in none. With the
/// openings ranked R₁ ≥ R₂ ≥ …, the response in 2D is R₁ − R₄. In a volume it is max(R₁ − R₄, A − ρ(R₅), B − ρ(R₆)),
/// where the last two terms restore tubes that lie on the limits between cones: ρ is the 18-connected reconstruction
/// under R₄, B the minimum over the four diagonal cones, and A the largest minimum over the ten sets of four cones that
/// one tube can lie in.
/// </summary>
public static class Rorpo
{
    /// <summary>Gives each pixel the contrast of the line or tube that it lies on, and 0 elsewhere.</summary>
    /// <remarks>
    /// Each length costs about one path opening. Working memory is a copy of the image for each cone, whatever the
    /// lengths.
    /// </remarks>
    /// <param name="image">The image, without NaN or infinities.</param>
    /// <param name="lengths">The lengths of the paths, in pixels. Several give the maximum of their responses.</param>
    /// <param name="options">Which structures and paths count.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <returns>
    /// Differences of samples: of the image's own type, except that <see cref="short"/> gives <see cref="ushort"/>.
    /// Those of floats are rounded as any float subtraction is.
    /// </returns>
    /// <exception cref="InvalidSampleException">A sample is not finite.</exception>
    public static Image Response(
        Image image,
        IReadOnlyList<int> lengths,
        RorpoOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(lengths);
        return Compute(image, lengths, options ?? new(), directions: null, execution);
    }

    /// <summary>
    /// The <see cref="Response"/>, and at each pixel the mean direction of the cones that its structure stays in, at
    /// the shortest length that gives the response. So few cones tell a direction only roughly: to about 10° on
    /// average.
    /// </summary>
    /// <param name="image">The image, without NaN or infinities.</param>
    /// <param name="lengths">The lengths of the paths, in pixels.</param>
    /// <param name="options">Which structures and paths count.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    /// <exception cref="InvalidSampleException">A sample is not finite.</exception>
    public static RorpoResult WithDirections(
        Image image,
        IReadOnlyList<int> lengths,
        RorpoOptions? options = null,
        Execution execution = default
    )
    {
        ArgumentNullException.ThrowIfNull(lengths);
        ArgumentNullException.ThrowIfNull(image);
        var directions = new RorpoDirections(image.Geometry);
        var response = Compute(image, lengths, options ?? new(), directions, execution.Part(0, 0.9));
        return new(response, directions.Vectors(execution.Part(0.9, 1)));
    }

    private static Image Compute(
        Image image,
        IReadOnlyList<int> lengths,
        RorpoOptions options,
        RorpoDirections? directions,
        Execution execution
    )
    {
        ArgumentNullException.ThrowIfNull(image);
        ArgumentNullException.ThrowIfNull(lengths);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Gap);
        if (lengths.Count == 0)
            throw new ArgumentException("Give at least one length.", nameof(lengths));
        int[] ascending = [.. lengths.Distinct().Order()];
        if (ascending[0] < 1)
            throw new ArgumentOutOfRangeException(nameof(lengths), ascending[0], "A path has at least one pixel.");
        image.ThrowIfNotFinite();
        return image switch
        {
            Image<byte> bytes => Of<byte, byte, byte>(bytes),
            Image<ushort> words => Of<ushort, ushort, ushort>(words),
            Image<short> words => Of<short, ushort, ushort>(words),
            _ => Of<float, uint, float>((Image<float>)image),
        };

        Image<TValue> Of<T, TLevel, TValue>(Image<T> typed)
            where T : unmanaged, INumber<T>, IMinMaxValue<T>
            where TLevel : unmanaged, INumber<TLevel>, IMinMaxValue<TLevel>
            where TValue : unmanaged, INumber<TValue>, IMinMaxValue<TValue>
        {
            var response = new Image<TValue>(typed.Geometry);
            var ranking = new RorpoRanking<TLevel, TValue>(
                LevelImage.Encode<T, TLevel>(typed, options.Dark, execution),
                options,
                response,
                directions,
                execution
            );
            for (int i = 0; i < ascending.Length; i++)
                ranking.Add(ascending[i], execution.Step(i, ascending.Length));
            return response;
        }
    }
}
