using System.IO.Compression;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Scans;
using Filum.IO.Writing;

namespace Filum.IO.Nifti;

/// <summary>
/// NIfTI-1 and NIfTI-2, as one file or a pair, plain or gzipped; and Analyze 7.5, which is only read.
/// </summary>
internal sealed class NiftiFormat() : SlabFormat("NIfTI", ".nii", ".nii.gz", ".hdr", ".img", ".hdr.gz", ".img.gz")
{
    public override bool HoldsSpacing => true;

    public override bool HoldsPlacement => true;

    internal override bool HoldsMatrices(MatrixLayout layout) => !layout.HasMask;

    /// <summary>Channels that follow one another would each need all their frames at once.</summary>
    internal override bool HoldsFrames(ImageLayout layout) => layout.Channels == 1 || NiftiWriter.IsRgb(layout);

    internal override IReadOnlyList<string> FilesFor(string path) =>
        NiftiPair.Has(path, NiftiPair.Header) ? [path, NiftiPair.Partner(path, NiftiPair.Samples)]
        : NiftiPair.Has(path, NiftiPair.Samples) ? [path, NiftiPair.Partner(path, NiftiPair.Header)]
        : [path];

    public override OutputPlan Plan(string path, ImageLayout layout)
    {
        var files = FilesFor(path);
        byte[] header = OutputPlan.BytesOf(NiftiWriter.HeaderOf(layout, isPair: files.Count > 1).Write);
        var plan = new OutputPlan(path, header, NiftiWriter.IsRgb(layout) ? Interleaving.ByPixel : Interleaving.None)
        {
            IsGzip = NiftiPair.IsGzipName(path),
            Entries = layout.Matrices is { HasMask: false, Order: not EntryOrder.Full } ? EntryOrder.Lower : null,
        };
        return files is not [_, var partner] ? plan
            : NiftiPair.Has(path, NiftiPair.Header) ? plan with { Path = partner, Head = [], Header = (path, header) }
            : plan with { Head = [], Header = (partner, header) };
    }

    internal override IEnumerable<string> Caveats(ImageLayout layout) =>
        Grids.UnitCaveats(this, layout.Geometry.Spacing, NiftiSpace.InKnownUnit(layout.Geometry).Spacing);

    internal override bool Recognizes(ReadOnlySpan<byte> start)
    {
        if (!Decompressor.IsGzip(start))
            return NiftiHeader.Sniff(start) is not null;

        // Where so little cannot be decompressed, reading the file will tell why.
        Span<byte> first = stackalloc byte[4];
        using var gzip = new GZipStream(new MemoryStream(start.ToArray()), CompressionMode.Decompress);
        try
        {
            return gzip.ReadAtLeast(first, first.Length, throwOnEndOfStream: false) < first.Length
                || NiftiHeader.Sniff(first) is not null;
        }
        catch (InvalidDataException)
        {
            return true;
        }
    }

    internal override bool Claims(InputFile file) => HeaderBeside(file) is not null;

    public override StoredImage Open(InputFile file)
    {
        if (HeaderBeside(file) is { } beside)
            return NiftiReader.Open(file, beside, DataFiles.Attached);
        var header = NiftiHeader.Read(file)
            ?? throw new InvalidDataException("This gzip file holds no NIfTI image. Unpack it first.");
        if (!header.IsPair)
            return NiftiReader.Open(file, header, DataFiles.Attached);
        file.CheckFollowsReferences();
        if (NiftiPair.Has(file.Name, NiftiPair.Samples))
        {
            throw new InvalidDataException(
                "This is the header of a pair, under the name of its samples. Name the header .hdr and the samples .img."
            );
        }
        string samples = NiftiPair.Find(file.FullPath, NiftiPair.Samples)
            ?? NiftiPair.Partner(file.Name, NiftiPair.Samples);
        return NiftiReader.Open(file, header, DataFiles.Of(samples));
    }

    /// <summary>The header of a file of bare samples, which only its name can lead to.</summary>
    private static NiftiHeader? HeaderBeside(InputFile file)
    {
        if (
            !file.FollowsReferences
            || !NiftiPair.Has(file.Name, NiftiPair.Samples)
            || NiftiPair.Find(file.FullPath, NiftiPair.Header) is not { } name
        )
        {
            return null;
        }
        try
        {
            using var other = file.OpenBeside(name);
            return NiftiHeader.Read(other) is { IsPair: true } header ? header : null;
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("header", name, exception);
        }
    }
}
