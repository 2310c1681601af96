using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>A synthetic image of thin structures, with its truth.</summary>
public sealed record Phantom
{
    /// <summary>
    /// How far apart the spacings can be. The work grows with the physical volume, most of which no sample then sees.
    /// </summary>
    internal const int MaxSpacingRatio = 100;

    internal Phantom(Image<byte> image, Image<byte> truth)
    {
        Image = image;
        Truth = truth;
    }

    /// <summary>The picture.</summary>
    public Image<byte> Image { get; }

    /// <summary>
    /// 255 inside the structures, whose edge is where their contrast has fallen to half, and 0 elsewhere, blobs
    /// included. The samples nearest to a structure's axis are always inside, so that the thinnest branch is 8- or
    /// 26-connected.
    /// </summary>
    public Image<byte> Truth { get; }

    /// <summary>
    /// Draws a phantom, in time linear in the number of samples and with four bytes for each. The same options give the
    /// same bytes for any number of threads.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The noise is negative or not finite, the size is more than an image holds, or one spacing is over 100 times
    /// another.
    /// </exception>
    public static Phantom Create(PhantomKind kind, PhantomOptions? options = null, Execution execution = default)
    {
        options ??= new();
        if (!Enum.IsDefined(kind))
            throw new ArgumentOutOfRangeException(nameof(kind), kind, "A phantom shows vessels, fibers or cracks.");
        var specimen = new Specimen(CheckedGeometry(options));
        var random = new SplitMix(SplitMix.At((ulong)kind, (uint)options.Seed));
        Action<Execution> drawStructures = kind switch
        {
            PhantomKind.Vessels => new VesselTrees(specimen, random).Draw,
            PhantomKind.Fibers => new FiberStrands(specimen, random).Draw,
            _ => specimen.IsVolume ? new CrackSheets(specimen, random).Draw : new CrackLines(specimen, random).Draw,
        };
        drawStructures(execution.Part(0, 0.4));

        var scenery = Scenery.Of(kind, specimen.IsVolume);
        foreach (var blobs in scenery.Blobs)
            blobs.Draw(specimen, random, execution.CancellationToken);
        return new(new Camera(specimen, scenery, options.Noise, random).Expose(execution.Part(0.4, 1)), specimen.Truth);
    }

    private static Geometry CheckedGeometry(PhantomOptions options)
    {
        if (options.Noise < 0 || !double.IsFinite(options.Noise))
        {
            throw new ArgumentException(
                $"The noise must be finite and at least 0, not {options.Noise}.",
                nameof(options)
            );
        }
        if (options.Size.Count < 1 || options.Size.Count > ImageSize.MaxCount)
        {
            throw new ArgumentException(
                $"A phantom holds 1 to {ImageSize.MaxCount} samples; the size {options.Size} does not.",
                nameof(options)
            );
        }
        var geometry = new Geometry(options.Size, options.Spacing);
        if (geometry.SpacingRatio > MaxSpacingRatio)
        {
            throw new ArgumentException(
                $"A phantom's largest spacing can be at most {MaxSpacingRatio} times its smallest, not {geometry.SpacingRatio:G4} times.",
                nameof(options)
            );
        }
        return geometry;
    }
}
