namespace Filum.IO;

/// <summary>How an OME-Zarr is stored. Other formats have no choices.</summary>
public sealed record WriteOptions
{
    /// <summary>The version of OME-Zarr.</summary>
    public OmeZarrVersion ZarrVersion { get; init; }

    /// <summary>What compresses the chunks.</summary>
    public ZarrCodec ZarrCodec { get; init; }

    /// <summary>Whether many chunks share a file, which only version 0.5 allows.</summary>
    public bool ZarrShards { get; init; }

    /// <summary>How the coarser levels are made.</summary>
    public Pyramid Pyramid { get; init; }
}

/// <summary>The versions of OME-Zarr that are written.</summary>
public enum OmeZarrVersion
{
    /// <summary>0.5, in Zarr 3.</summary>
    V05,

    /// <summary>0.4, in Zarr 2, for older programs.</summary>
    V04,
}

/// <summary>The compressions that an OME-Zarr is written with.</summary>
public enum ZarrCodec
{
    /// <summary>Zstandard.</summary>
    Zstd,

    /// <summary>Blosc: Zstandard after a shuffle of the bytes.</summary>
    Blosc,

    /// <summary>gzip.</summary>
    Gzip,
}

/// <summary>What a sample of a coarser level is, of the samples that it covers.</summary>
public enum Pyramid
{
    /// <summary>Their maximum in a mask, which has 0 and one other value; else their mean.</summary>
    Auto,

    /// <summary>Their mean.</summary>
    Mean,

    /// <summary>Their maximum, which keeps thin lines and makes no new labels.</summary>
    Max,

    /// <summary>There are no coarser levels.</summary>
    None,
}
