using System.Numerics;
using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>
/// How one kind of phantom looks apart from the shape of its structures. Lengths are in pixels along x.
/// </summary>
/// <param name="Level">The mean gray level of the background.</param>
/// <param name="Contrast">What the structures add to it, as a mean over the truth.</param>
/// <param name="Light">The most by which uneven light scales both, as a fraction.</param>
/// <param name="Texture">
/// The layers of the background: the size of a bump, and the standard deviation in gray levels.
/// </param>
/// <param name="Stain">What stains add to the background.</param>
/// <param name="Blobs">The round things that are not structures.</param>
internal sealed record Scenery(
    float Level,
    float Contrast,
    float Light,
    (float Size, float Deviation)[] Texture,
    float Stain,
    BlobFamily[] Blobs
)
{
    /// <summary>The scenery of a kind of phantom.</summary>
    public static Scenery Of(PhantomKind kind, bool isVolume) =>
        (kind, isVolume) switch
        {
            (PhantomKind.Vessels, false) => new(
                138,
                -44,
                0.22f,
                [(48, 3), (13, 1.8f), (3.5f, 1.3f)],
                0,
                [
                    new(Apart: 95, Radius: (2, 9), Softness: 0.6f, Contrast: (0.8f, 1.4f)),
                    new(Apart: 230, Radius: (1.6f, 5.5f), Softness: 0.6f, Contrast: (-0.6f, -1.25f), Cluster: 12),
                    new(Apart: 190, Radius: (7, 13), Softness: 1, Contrast: (-0.5f, -0.9f)),
                ]
            ),
            (PhantomKind.Vessels, true) => new(
                54,
                62,
                0.15f,
                [(22, 3), (5, 2)],
                0,
                [new(Apart: 50, Radius: (2, 7), Softness: 0.5f, Contrast: (0.8f, 1.7f))]
            ),
            (PhantomKind.Fibers, _) => new(
                54,
                64,
                0.18f,
                [(60, 4), (14, 1.8f)],
                0,
                [
                    new(Apart: isVolume ? 42 : 55, Radius: (1.5f, 6.5f), Softness: 0.6f, Contrast: (0.8f, 2.2f)),
                    new(Apart: isVolume ? 80 : 150, Radius: (7, 14), Softness: 1, Contrast: (0.35f, 0.8f)),
                ]
            ),
            _ => new(
                150,
                -58,
                0.14f,
                [(26, 2.5f), (3.2f, 5), (1.15f, 9)],
                -20,
                [
                    new(Apart: isVolume ? 32 : 70, Radius: (1.5f, 5), Softness: 0.3f, Contrast: (0.7f, 1.3f)),
                    new(Apart: isVolume ? 11 : 15, Radius: (0.8f, 1.8f), Softness: 0.3f, Contrast: (0.25f, 0.6f)),
                    new(Apart: isVolume ? 10 : 12, Radius: (0.8f, 2.6f), Softness: 0.3f, Contrast: (-0.2f, -0.65f)),
                ]
            ),
        };
}

/// <summary>Blobs of one sort.</summary>
/// <param name="Apart">The side of the square or cube that holds one cluster on average.</param>
/// <param name="Radius">The commonest radius and the largest.</param>
/// <param name="Softness">Half the width of the edge, as a fraction of the radius.</param>
/// <param name="Contrast">The range of contrasts, as multiples of the structures' own.</param>
/// <param name="Cluster">How many lie together.</param>
internal sealed record BlobFamily(
    float Apart,
    (float Common, float Largest) Radius,
    float Softness,
    (float From, float To) Contrast,
    int Cluster = 1
)
{
    /// <summary>Strews them between the structures.</summary>
    public void Draw(Specimen specimen, SplitMix random, CancellationToken cancellationToken)
    {
        var margin = Radius.Largest * new Vector3(1, 1, specimen.IsVolume ? 1 : 0);
        var room = specimen.Extent + (2 * margin);
        double clusters = Math.Ceiling(
            (double)room.X / Apart * room.Y / Apart * (specimen.IsVolume ? room.Z / Apart : 1)
        );
        for (long cluster = 0; cluster < clusters; cluster++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var center = random.Within(room) - margin;
            for (int i = 0; i < Cluster; i++)
            {
                var offset =
                    i == 0 ? Vector3.Zero : random.Direction(specimen.IsVolume) * random.Between(1, 6) * Radius.Largest;
                specimen.Blob(
                    center + offset,
                    random.Skewed(Radius.Common, Radius.Largest),
                    Softness,
                    random.Between(Contrast.From, Contrast.To)
                );
            }
        }
    }
}
