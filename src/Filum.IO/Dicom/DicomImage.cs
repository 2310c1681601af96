using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Filum.Imaging;
using Filum.IO.Reading;
using Filum.IO.Slabs;
using static System.FormattableString;

namespace Filum.IO.Dicom;

/// <summary>One time point of a <see cref="DicomStack"/>, whose slices are decoded in parallel.</summary>
internal sealed class DicomImage : StoredImage
{
    /// <summary>About what decoding takes for each sample of a frame: JPEG 2000, the most, works in 32 bits.</summary>
    private const int DecoderBytesPerSample = 16;

    private static readonly Scaling Unscaled = new(1, 0);

    private readonly DicomStack stack;
    private readonly DicomFrame[] frames;
    private readonly PixelLayout pixels;

    /// <summary>Whether the values are worked out here, since no one rule makes them of the stored ones.</summary>
    private readonly bool isComputed;

    private readonly ConcurrentDictionary<DicomFile, FrameDecoder> decoders = [];

    private DicomImage(InputFile file, Geometry geometry, DicomStack stack, DicomFrame[] frames, bool isComputed)
        : base(
            file,
            geometry,
            stack.First.File.Layout.Samples,
            isComputed ? new(NumberKind.Float, sizeof(double)) : stack.First.File.Layout.Type,
            isComputed ? Unscaled
                : frames[0].Scaling == Unscaled ? null
                : frames[0].Scaling
        )
    {
        this.stack = stack;
        this.frames = frames;
        this.isComputed = isComputed;
        pixels = stack.First.File.Layout;
        IsColor = pixels.Samples == 3;
        if (pixels.Photometric == "PALETTE COLOR")
        {
            Tables = Scaling is null
                ? DicomPalette.TablesOf(frames)
                : throw PixelLayout.Unsupported("a palette, rescaled or interpolated");
        }
    }

    public override int Grain => Layout.Size.IsVolume ? 1 : pixels.Height;

    public override long ScratchBytes =>
        Math.Min(File.Execution.Threads, stack.Depth) * pixels.Count * DecoderBytesPerSample;

    private List<ushort[]>? Tables { get; }

    public static DicomImage Of(InputFile file, DicomStack stack)
    {
        var first = stack.First.File;
        first.Layout.Check();
        if (first.Attributes.Text(DicomTag.ImageType).Contains("MOSAIC", StringComparison.Ordinal))
            throw PixelLayout.Unsupported("Siemens' mosaics, in which the slices lie side by side");
        foreach (var slice in stack.Slices)
            _ = slice.Frames[0].File.Syntax.Codec;
        var size = file.CheckSize(first.Layout.Width, first.Layout.Height, stack.Depth, first.Layout.Samples);
        file.CheckScratch(first.Layout.Bytes);
        var geometry = stack.GeometryOf(file, size);
        int time = file.ChooseFrame(stack.Frames);
        DicomFrame[] frames = [.. stack.Slices.Select(slice => slice.Frames[time])];
        bool hasOneScaling = frames.All(frame => frame.Scaling == frames[0].Scaling);
        AddNotes(file, stack, hasOneScaling ? frames[0].Scaling : null);
        return new(file, geometry, stack, frames, isComputed: !hasOneScaling || stack.InterpolatedDepth is not null);
    }

    public override void Fill(ImageBuilder builder, int start, int count, Execution execution)
    {
        var (front, depth) = Layout.Size.IsVolume ? (start, count) : (0, 1);
        int area = pixels.Width * pixels.Height;
        ParallelLoop.For(depth, execution, z =>
        {
            var samples = isComputed ? MemoryMarshal.AsBytes(Compute(front + z).AsSpan()) : Decode(front + z);
            for (int channel = 0; channel < pixels.Samples; channel++)
                builder.Set(channel, z * area, area, samples[(channel * Type.Bytes)..], pixels.Samples);
        });
    }

    public override MultichannelImage Read() =>
        Tables is null ? base.Read() : Palette.Apply(File, base.Read().Channels[0], Tables);

    public override ILayerSource InSlabs() =>
        Tables is null ? base.InSlabs() : new PaletteLayers(base.InSlabs(), Tables, File.Execution);

    private static void AddNotes(InputFile file, DicomStack stack, Scaling? scaling)
    {
        var first = stack.First.File;
        if (scaling is null)
        {
            file.Note("The stored values were rescaled as each slice asks.");
        }
        else if (scaling != Unscaled)
        {
            file.Note(
                Invariant(
                    $"The stored values were rescaled as the header asks: times {scaling.Value.Slope:G9}, plus {scaling.Value.Intercept:G9}."
                )
            );
        }
        if (first.Attributes.Has(DicomTag.ModalityLut))
            file.Note("Its modality table was not applied: the values are as stored.");
        if (first.Layout.Photometric == "MONOCHROME1")
            file.Note("The file shows its least value as white, but the values are as stored, not inverted.");
        if (stack.Frames > 1 && stack.First.Position is not null)
            file.Note($"It has {stack.Frames} images at each place, which were read as frames.");
        if (stack is { InterpolatedDepth: null, Unevenness: > 0.02 })
        {
            file.Note(
                Invariant(
                    $"Its slices are slightly uneven: up to {stack.Unevenness:P0} of a step from where an even grid puts them."
                )
            );
        }
    }

    private static void Add<T>(ReadOnlySpan<byte> stored, Scaling rule, double share, double[] sums)
        where T : unmanaged, INumber<T>
    {
        var values = MemoryMarshal.Cast<byte, T>(stored);
        for (int i = 0; i < sums.Length; i++)
            sums[i] += share * ((double.CreateTruncating(values[i]) * rule.Slope) + rule.Intercept);
    }

    private double[] Compute(int z)
    {
        File.CheckScratch(pixels.Count * sizeof(double));
        var (before, share) = stack.Blend(z);
        double[] sums = new double[pixels.Count];
        Action<ReadOnlySpan<byte>, Scaling, double, double[]> add = (pixels.Kind, pixels.Type.Bytes) switch
        {
            (NumberKind.Unsigned, 1) => Add<byte>,
            (NumberKind.Unsigned, 2) => Add<ushort>,
            (NumberKind.Unsigned, _) => Add<uint>,
            (NumberKind.Signed, 1) => Add<sbyte>,
            (NumberKind.Signed, 2) => Add<short>,
            (NumberKind.Signed, _) => Add<int>,
            (_, 4) => Add<float>,
            _ => Add<double>,
        };
        add(Decode(before), frames[before].Scaling, 1 - share, sums);
        if (share > 0)
            add(Decode(before + 1), frames[before + 1].Scaling, share, sums);
        return sums;
    }

    private byte[] Decode(int slice)
    {
        var frame = frames[slice];
        if (!File.IsFolder)
            return DecodeFrom(File);
        try
        {
            using var file = new InputFile(frame.File.Path, new(), File.Execution);
            return DecodeFrom(file);
        }
        catch (Exception exception) when (FileErrors.IsFailure(exception))
        {
            throw InputFile.InOtherFile("file", $"of slice {slice + 1}", exception);
        }

        byte[] DecodeFrom(InputFile file) =>
            decoders.GetOrAdd(frame.File, one => new(one, file)).Decode(file, frame.Index);
    }
}
