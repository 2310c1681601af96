namespace Filum.IO;

/// <summary>Formats that users bring and Filum does not read, each with the way to one that it does.</summary>
internal static class ForeignFormats
{
    private const string ThroughFiji = "Open it in Fiji and save it as a TIFF.";

    private const string Nd2WayOut =
        "Convert it with Python's package nd2, which keeps its scale and axes: python -c \"import nd2; nd2.nd2_to_tiff('INPUT.nd2', 'OUTPUT.ome.tif')\".";

    /// <summary>What a file that starts with these bytes is and how to convert it, or null if it is unknown.</summary>
    public static string? Explain(ReadOnlySpan<byte> start) =>
        start.StartsWith("ZISRAW"u8) ? Unread("a Zeiss CZI file", ThroughPython("czifile"))
        : start is [0xDA, 0xCE, 0xBE, 0x0A, ..] ? Unread("a Nikon ND2 file", Nd2WayOut)
        : start is [0x70, 0, 0, 0, _, _, _, _, 0x2A, ..] ? Unread("a Leica LIF file", ThroughPython("liffile"))
        : start is [0x89, (byte)'H', (byte)'D', (byte)'F', ..]
            ? Unread("HDF5", "Save the array from it as .npy or as a TIFF.")
        : start is [(byte)'P', (byte)'K', 3, 4, ..] ? Unread("a ZIP archive or a NumPy .npz", "Unpack it first.")
        : start is [0, 0, 0, 12, (byte)'j', (byte)'P', ..] or [0xFF, 0x4F, 0xFF, 0x51, ..]
            ? Unread("JPEG 2000", ThroughFiji)
        : start is [_, _, _, _, (byte)'f', (byte)'t', (byte)'y', (byte)'p', ..]
            ? Unread("HEIC, AVIF or a video", "Export it as PNG or TIFF.")
        : start is [(byte)'P', (byte)'7' or (byte)'F' or (byte)'f', (byte)'\n', ..]
            ? Unread("a PAM or PFM file", "Convert it to TIFF.")
        : null;

    private static string Unread(string what, string wayOut) => $"This is {what}, which Filum does not read. {wayOut}";

    private static string ThroughPython(string reader) =>
        $"Read it with Python's package {reader} and write an OME-TIFF with tifffile. The manual's page docs/microscopes.md has the six lines, which keep its scale and axes.";
}
