using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>What <see cref="Gaps.Bridge"/> can be told.</summary>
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
    /// <summary>
    /// The rules where a mask is its own guide, so that only beads speak for a line. It has no noise, and its lines end
    /// bluntly.
    /// </summary>
    private static readonly Following ByGeometry = new()
    {
        OverNoise = 0,
        OfStep = 0,
        Meeting = -1,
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
        var given = mask.ToGivenMask();
        var joined = given.Clone();
        var rules = options.Guide is null ? ByGeometry : new();
        var bridger = new Bridger(rules, joined, view, options.MaxGap, execution);
        execution.Report(0.4);

        var image = options.Guide ?? given;
        image.FiniteOutside(view).ThrowIfNotFinite();
        var guide = new LineGuide(
            view is null ? image : FieldOfView.FillOutside(image, view, execution with { Progress = null }),
            rules.OfStep
        );
        bool isDark = bridger.LooksDarkIn(guide);
        bridger.FollowEnds(guide, isDark);
        bridger.FollowSeeds(bridger.Beads, guide, isDark);
        bridger.JoinFacingEnds();

        var bridges = new Image<byte>(mask.Geometry);
        foreach (int index in bridger.Added)
            bridges.Samples[index] = byte.MaxValue;
        execution.Report(1);
        return new(joined, bridges) { Joins = bridger.Joins, Extensions = bridger.Extensions };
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
