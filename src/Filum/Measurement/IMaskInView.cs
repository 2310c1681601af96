using Filum.Imaging;

namespace Filum.Measurement;

/// <summary>A mask with the field of view in which it was sought, as a segmentation gives them.</summary>
public interface IMaskInView
{
    /// <summary>The structures.</summary>
    Image Mask { get; }

    /// <summary>Where they were sought, or null for everywhere.</summary>
    Image? FieldOfView { get; }
}
