using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>An image as the stages take it.</summary>
/// <param name="Light">Its samples from 0 to 1, bright on the structures, on a grid of cubes.</param>
/// <param name="Unit">What a difference of 1 in that is in the image's own values.</param>
/// <param name="Grain">The least difference that it can show.</param>
/// <param name="View">The field of view, if it is not all.</param>
internal sealed record Scene(Image<float> Light, double Unit, double Grain, Image<byte>? View)
{
    public Pyramid Pyramid { get; } = new(Light);

    public Probes Probes { get; } = new(Light, View);
}
