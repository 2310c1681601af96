namespace Filum.IO;

/// <summary>What to read of a file.</summary>
public sealed record ReadOptions
{
    /// <summary>The frame of a time series, counted from 0. A file of one frame needs none.</summary>
    public int? Frame { get; init; }

    /// <summary>
    /// Which of several separate images to read, counted from 0: a series of a DICOM folder, or a position of an
    /// acquisition. A DICOM folder of several needs it; other formats give their first, with a note.
    /// </summary>
    public int? Series { get; init; }

    /// <summary>The level of an OME-Zarr's pyramid: 0, the default, is the finest.</summary>
    public int? Level { get; init; }

    /// <summary>
    /// The most memory that the decoded samples may take. A larger image is refused before it is allocated.
    /// </summary>
    public long? MaxBytes { get; init; }

    /// <summary>
    /// Whether the file is known to hold a matrix at each pixel. The last axis of a NumPy array is then their entries,
    /// or its last two their rows and columns, and the six frames of a NIfTI series are the entries, as FSL and MRtrix
    /// write them.
    /// </summary>
    public bool HoldsMatrices { get; init; }

    /// <summary>
    /// Whether a header may lead to other files, as a detached one does. Switch it off for files from strangers.
    /// </summary>
    public bool FollowsReferences { get; init; } = true;
}
