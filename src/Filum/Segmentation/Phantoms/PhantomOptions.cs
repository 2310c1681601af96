using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>The size, seed and noise of a <see cref="Phantom"/>.</summary>
public sealed record PhantomOptions
{
    /// <summary>The number of samples. A larger image holds more structures, not larger ones.</summary>
    public ImageSize Size { get; init; } = new(512, 512);

    /// <summary>
    /// The distance between samples. Widths are in pixels along x, and structures are round in physical space.
    /// </summary>
    public Spacing Spacing
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = Spacing.Pixels;

    /// <summary>Chooses the structures, the background and the noise.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The standard deviation of the added Gaussian noise, as a fraction of the structures' mean contrast over the
    /// truth; 0 gives none. It changes nothing else: a background's texture and grain stay.
    /// </summary>
    public double Noise { get; init; } = 0.1;
}
