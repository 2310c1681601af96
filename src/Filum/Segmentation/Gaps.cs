using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>What <see cref="Gaps.Bridge(Image, BridgeOptions, Execution)"/> can be told.</summary>
public sealed record BridgeOptions
{
    /// <summary>
    /// The image that the mask was found in, with finite samples. The mask tells whether its lines are bright or dark.
    /// Without it, only the geometry of the mask counts.
    /// </summary>
    public Image? Guide { get; init; }

    /// <summary>
    /// The greatest length of a bridge, in pixels. By default a line goes on as far as the guide supports it, and ends
    /// that face each other are joined across 8 widths, or 24 pixels if that is more.
    /// </summary>
    public double? MaxGap { get; init; }

    /// <summary>A mask outside which nothing is added, and the guide has no effect.</summary>
    public Image? FieldOfView { get; init; }
}

/// <summary>A mask with its gaps bridged.</summary>
public sealed record BridgeResult
{
    internal BridgeResult(Image<byte> mask, Image<byte> bridges)
    {
        Mask = mask;
        Bridges = bridges;
    }

    /// <summary>The given mask and the bridges, as 255 on 0.</summary>
    public Image<byte> Mask { get; }

    /// <summary>The samples that were added.</summary>
    public Image<byte> Bridges { get; }

    /// <summary>How many lines were added that meet an end or a branch.</summary>
    public int Joins { get; internal init; }

    /// <summary>How many were added that meet nothing.</summary>
    public int Extensions { get; internal init; }
}

/// <summary>Completes the interrupted lines of a mask, in 2D or 3D.</summary>
public static class Gaps
{
    /// <summary>The share of the progress that finding the ends takes.</summary>
    private const double EndsShare = 0.4;

    /// <summary>
    /// The rules where a mask is its own guide, so that only beads speak for a line. It has no noise, and its lines end
    /// bluntly.
    /// </summary>
    private static readonly Following ByGeometry = new()
    {
        OverNoise = 0,
        OfStep = 0,
        Meeting = -1,
        NeedsBead = true,
    };

    /// <summary>
    /// Carries each free end on while the guide supports a line, and joins it to the end or the branch that it meets.
    /// Ends that continue each other are joined without support. A bridge has the width of what it joins. Sizes are in
    /// samples, whatever the spacing.
    /// </summary>
    /// <param name="mask">Every sample but 0 is set.</param>
    /// <param name="options">The guide and the bounds.</param>
    /// <param name="execution">Cancellation, progress and threads.</param>
    public static BridgeResult Bridge(Image mask, BridgeOptions? options = null, Execution execution = default)
    {
        ArgumentNullException.ThrowIfNull(mask);
        options ??= new();
        Check(mask, options);
        var view = options.FieldOfView?.ToGivenMask();
        options.Guide?.FiniteOutside(view).ThrowIfNotFinite();
        var found = Bridge(
            ImageSource.Of(mask.ToGivenMask()),
            options.Guide is null ? null : ImageSource.Of(options.Guide),
            view is null ? null : ImageSource.Of(view),
            options.MaxGap,
            TileRoom.Unlimited,
            execution
        );
        var quiet = execution with { Progress = null };
        return new((Image<byte>)found.Mask.ReadAll(quiet), (Image<byte>)found.Bridges.ReadAll(quiet))
        {
            Joins = found.Joins,
            Extensions = found.Extensions,
        };
    }

    /// <summary>The same for images that are read box by box. The mask and the view are bytes of 0 and 255.</summary>
    internal static TiledBridges Bridge(
        ImageSource mask,
        ImageSource? guide,
        ImageSource? view,
        double? maxGap,
        TileRoom room,
        Execution execution,
        TileSizes? sizes = null
    )
    {
        Check(maxGap);
        var quiet = execution with { Progress = null };
        var subject = Subject.Of(
            new TiledRequest(guide ?? mask, new())
            {
                View = view,
                Room = room,
                Sizes = sizes,
            }
        );
        subject.RequireFinite(quiet);
        var rules = guide is null ? ByGeometry : new();
        var given = TiledMask.Of(mask, subject.Sizes.TilesOf(mask.Size), subject.Cache);
        var bridger = new Bridger(rules, subject, given, subject.ViewInTiles(), maxGap, quiet);
        execution.Report(EndsShare);

        var lines = new LineGuide(
            view is null ? subject.Image : Surround.Filled(subject),
            rules.OfStep,
            subject.Cache.Work
        );
        var beads = bridger.Beads.ToLookup(bead => bridger.RegionOf(bead.Place));
        bridger.Follow(lines, bridger.LooksDarkIn(lines), region => beads[region], execution.Part(EndsShare, 1));
        var (joined, added) = bridger.Finished();
        return new(joined, added!, added!.Count(quiet), bridger.Joins, bridger.Extensions);
    }

    internal static void Check(double? maxGap)
    {
        if (maxGap is not (null or >= 0))
            throw new ArgumentException($"The greatest gap must be 0 or more, not {maxGap}.");
    }

    private static void Check(Image mask, BridgeOptions options)
    {
        mask.ThrowIfNaN();
        Check(options.MaxGap);
        foreach (var (name, other) in new[] { ("guide", options.Guide), ("field of view", options.FieldOfView) })
        {
            if (other is not null && other.Size != mask.Size)
            {
                throw new ArgumentException(
                    $"The {name} is {other.Size}, but the mask is {mask.Size}.",
                    nameof(options)
                );
            }
        }
    }
}
