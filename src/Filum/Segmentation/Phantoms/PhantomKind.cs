namespace Filum.Segmentation;

/// <summary>What a <see cref="Phantom"/> shows.</summary>
public enum PhantomKind
{
    /// <summary>
    /// Branching trees that taper from about 9 pixels to 1.5. In 2D they are dark among lesions, as in the green
    /// channel of a fundus photograph; in 3D they are bright among blobs, as in an angiogram.
    /// </summary>
    Vessels,

    /// <summary>Bright, crossing strands among debris, as in fluorescence microscopy.</summary>
    Fibers,

    /// <summary>
    /// Dark, jagged, branching cracks in a grainy material with stains and pits: lines in 2D, as in pavement, and rough
    /// sheets in 3D, as in a tomogram of concrete.
    /// </summary>
    Cracks,
}
