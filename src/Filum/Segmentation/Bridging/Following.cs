namespace Filum.Segmentation;

/// <summary>
/// The rules by which lines are followed. Gains are in steps: one step through an empty background loses 1.
/// </summary>
internal sealed record Following
{
    /// <summary>A line needs this many times the deviation of the noise around it.</summary>
    public double OverNoise { get; init; } = 1.5;

    /// <summary>It also needs this share of the contrast of the end that it continues.</summary>
    public double OfOwn { get; init; } = 0.15;

    /// <summary>
    /// On top of that it needs this share of the step between its two sides. A camera's sharpening and a stain both
    /// leave a faint line along a strong edge, such as the rim of a fundus.
    /// </summary>
    public double OfStep { get; init; } = 0.2;

    /// <summary>Whether a line from an end counts only if it passes a bead.</summary>
    public bool NeedsBead { get; init; }

    /// <summary>Whether a seed is passed over where a line from an earlier one has been followed in vain.</summary>
    public bool SkipsTriedSeeds { get; init; }

    /// <summary>What a turn loses, for each square radian.</summary>
    public double Stiffness { get; init; } = 8;

    /// <summary>The most that a step gains, and the most that it loses.</summary>
    public double MostGain { get; init; } = 3;
    public double MostLoss { get; init; } = 1.5;

    /// <summary>A line is given up when it has fallen this far below the best one.</summary>
    public double Patience { get; init; } = 12;

    /// <summary>What a line must gain if it meets nothing. The blur beyond a true end gains less.</summary>
    public double Outset { get; init; } = 5;

    /// <summary>The reward for meeting the mask, beside which a line has no contrast.</summary>
    public double Meeting { get; init; } = 0.5;

    /// <summary>The reward for each e-fold of the size of the lesser of two groups that a line joins.</summary>
    public double Cohesion { get; init; }

    /// <summary>The reward for meeting the mask from a seed.</summary>
    public double SeedMeeting { get; init; } = 3;

    /// <summary>What a line from a seed must gain, with both its arms and their rewards.</summary>
    public double SeedOutset { get; init; } = 12;

    /// <summary>A line is probed at its width in the mask, but at this many samples or more.</summary>
    public double LeastProbe { get; init; } = 1;

    /// <summary>A line that is followed is drawn at most this many samples wide.</summary>
    public double Thinnest { get; init; } = double.PositiveInfinity;

    /// <summary>Ends that face each other are joined across this many widths, whatever the image shows.</summary>
    public double BlindGap { get; init; } = 8;
}
