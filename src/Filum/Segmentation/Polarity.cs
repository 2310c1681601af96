namespace Filum.Segmentation;

/// <summary>Whether structures are brighter or darker than their surroundings.</summary>
public enum Polarity
{
    /// <summary>Whichever the image shows more clearly.</summary>
    Auto,

    /// <summary>Brighter, as in fluorescence.</summary>
    Bright,

    /// <summary>Darker, as cracks are.</summary>
    Dark,
}
