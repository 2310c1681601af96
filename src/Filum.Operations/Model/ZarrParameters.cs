using Filum.IO;

namespace Filum.Operations.Model;

/// <summary>The options of <c>convert</c> that say how an OME-Zarr is stored.</summary>
internal static class ZarrParameters
{
    private const string Newer = "0.5";
    private const string Older = "0.4";

    private static readonly Parameter<string> Version = new(
        "zarr-version",
        ParameterKind.Text,
        $"{Newer}|{Older}",
        $"The version of an OME-Zarr output. Older programs need {Older}.",
        $"{Newer} or {Older}",
        text => text is Newer or Older ? text : throw new FormatException()
    )
    {
        Default = Newer,
    };

    private static readonly Parameter<ZarrCodec> Codec = Parameters.Choice<ZarrCodec>(
        "zarr-codec",
        "What compresses an OME-Zarr output.",
        ZarrCodec.Zstd
    );

    private static readonly Parameter<bool> Shards = Parameters.Flag(
        "zarr-shards",
        "Put up to 64 chunks of an OME-Zarr output into each file."
    );

    private static readonly Parameter<Pyramid> Coarser = Parameters.Choice<Pyramid>(
        "pyramid",
        "What the coarser levels of an OME-Zarr output hold: auto is the maximum in a mask, and else the mean. Give max for labels.",
        Pyramid.Auto
    );

    public static Parameter[] All => [Version, Codec, Shards, Coarser];

    public static void Check(Arguments arguments)
    {
        if (arguments.Get(Shards) && arguments.Get(Version) == Older)
            throw new UsageException($"needs --zarr-version {Newer}.", Shards);
    }

    /// <summary>The choices for a command's main output.</summary>
    public static WriteOptions Of(Arguments arguments, string output)
    {
        if (Array.Find(All, arguments.IsGiven) is not { } given)
            return new();
        if (ImageFormat.Named(output) is not FolderFormat)
            throw new UsageException("applies only to an output that ends in .zarr.", given);
        return new()
        {
            ZarrVersion = arguments.Get(Version) == Older ? OmeZarrVersion.V04 : OmeZarrVersion.V05,
            ZarrCodec = arguments.Get(Codec),
            ZarrShards = arguments.Get(Shards),
            Pyramid = arguments.Get(Coarser),
        };
    }
}
