using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>An image as the stages take it.</summary>
/// <param name="Subject">The image itself.</param>
/// <param name="Light">Its samples from 0 to 1, bright on the structures, on a grid of cubes.</param>
/// <param name="Unit">What a difference of 1 in that is in the image's own values.</param>
/// <param name="Grain">The least difference that it can show.</param>
internal sealed record Scene(Subject Subject, PatchSource<float> Light, double Unit, double Grain)
{
    public Pyramid Pyramid { get; } = new(Subject, Light);

    public ImageSize Size => Subject.Size;
}
