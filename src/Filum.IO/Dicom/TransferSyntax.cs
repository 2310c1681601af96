namespace Filum.IO.Dicom;

/// <summary>How the pixels of a file are compressed.</summary>
internal enum PixelCodec
{
    None,
    Rle,
    Jpeg,
    Jpeg2000,
}

/// <summary>How a file is encoded, by its UID in part 6 of the standard.</summary>
internal readonly record struct TransferSyntax(string Uid)
{
    public const string Implicit = "1.2.840.10008.1.2";
    public const string Explicit = $"{Implicit}.1";
    public const string BigEndian = $"{Implicit}.2";

    /// <summary>Whether not only the pixels are compressed, but the attributes too.</summary>
    public bool IsDeflated => Ending is ".1.99" or ".4.95";

    /// <exception cref="InvalidDataException">It is not read.</exception>
    public PixelCodec Codec =>
        Ending switch
        {
            "" or ".1" or ".2" => PixelCodec.None,
            ".5" => PixelCodec.Rle,
            ".4.50" or ".4.51" or ".4.57" or ".4.70" => PixelCodec.Jpeg,
            ".4.90" or ".4.91" => PixelCodec.Jpeg2000,
            _ => throw Unsupported(),
        };

    private string? Ending => Uid.StartsWith(Implicit, StringComparison.Ordinal) ? Uid[Implicit.Length..] : null;

    public InvalidDataException Unsupported()
    {
        string name = Ending switch
        {
            ".1.99" or ".4.95" or ".8.1" => "Deflate compression",
            ".4.80" or ".4.81" => "JPEG-LS compression",
            ".4.92" or ".4.93" => "multi-component JPEG 2000 compression",
            ".4.201" or ".4.202" or ".4.203" => "High-Throughput JPEG 2000 (HTJ2K) compression",
            ".4.110" or ".4.111" or ".4.112" => "JPEG XL compression",
            ['.', '4', '.', '1', '0', _, ..] => "MPEG or HEVC video",
            ['.', '4', '.', '5' or '6', _] => "a retired kind of JPEG compression",
            _ when Uid.Length <= 64 && Uid.All(letter => letter is '.' or (>= '0' and <= '9')) =>
                $"the transfer syntax {Uid}",
            _ => "an unknown transfer syntax",
        };
        return new(
            $"Filum does not read DICOM with {name}. Decompress it first, for example with GDCM's 'gdcmconv --raw INPUT OUTPUT'."
        );
    }
}
