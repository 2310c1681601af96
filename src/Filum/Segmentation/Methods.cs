namespace Filum.Segmentation;

/// <summary>
/// The presets, as settings of the stages. Each setting is explained where its stage is defined, and
/// docs/segmentation.md says how the values were fitted.
/// </summary>
internal static class Methods
{
    private static readonly Method Plane = new(
        Lighting: new()
        {
            DarkPower = 0.25,
            RemovesHotPixels = true,
            BlackLevel = 0.1,
        },
        Evidence: new LineEvidence
        {
            Finest = 2.1,
            ScalesInOctave = 2,
            Smoothing = 0.22,
            Flank = 1.1,
            PathLength = 10,
            PathGrowth = -0.4,
            Along = 1,
            ChanceOverNoise = 0.68,
            ChanceGrowth = -0.8,
            Pedestal = 1.2,
        },
        Widths: new()
        {
            MostOfSide = 0.2,
            NoiseQuantile = 0.62,
            StrongPower = 0.48,
            NoisePower = 0.32,
            SpreadPower = 0.43,
            WidthPower = -0.52,
            Prior = 0.14,
            Sharpness = 6.46,
            Below = -0.32,
            BelowIfClear = 0.67,
            Above = 0.82,
            AboveIfMixed = 0.87,
            Glow = 35,
        },
        Blend: new()
        {
            Fade = 0.6,
            WidthPower = -0.41,
            StrengthPower = 0.83,
            Agreement = 0.31,
        },
        Threshold: new()
        {
            NoiseQuantile = 0.56,
            StrongPower = 3.49,
            Halo = 0.089,
            TowardNoise = 0.57,
            Factor = 1.02,
            SpreadPower = -0.15,
            AboveChance = 0.9,
            UnclearRatio = 2.5,
            DenseAbove = 0.95,
            NoiseIfDense = 0.25,
            MostIfUnclear = 2.5,
            MostOverNoise = 25,
        },
        Steering: null,
        Outline: new()
        {
            Background = 0.48,
            Smoothing = 0.43,
            SmoothingByWidth = 0.34,
            SmoothingByNoise = 0.3,
            CrestReach = 4.62,
            CrestReachByWidth = 0.57,
            Edge = 0.42,
            EdgeByWidth = -0.11,
            Steepness = 2.86,
            Saturation = 0.31,
            EdgeByNoise = -0.031,
        },
        Pieces: new()
        {
            Strength = 3.5,
            Slenderness = 1.95,
            Least = 6.01,
            LeastByWidth = 1.75,
            LeastBySpread = -0.57,
            Significance = 3.5,
            Seed = 1.2,
        },
        // A picture is full of other lines, so a bridge must be clear and straight.
        Bridging: new()
        {
            Rules = new()
            {
                OverNoise = 2,
                OfOwn = 0.3,
                Stiffness = 25,
                Patience = 6,
                Outset = 15,
                Thinnest = 3,
                BlindGap = 3,
            },
        }
    );

    private static readonly Method Volume = new(
        Lighting: new() { DarkPower = 1, RemovesHotPixels = true },
        Evidence: new TubeEvidence
        {
            Finest = 2.8,
            ScalesInOctave = 1,
            Smoothing = 0.18,
            Flank = 1.4,
            PathLength = 12,
            PathGrowth = 0.1,
            Curvature = 0.4,
            ContrastOverCurvature = 5,
            SheetShare = 0.2,
            Blobs = 0.8,
            LeastDepth = 2,
            ChanceOverNoise = 0.6,
            ChanceGrowth = -1.2,
        },
        Widths: new()
        {
            MostOfSide = 0.25,
            NoiseQuantile = 0.52,
            StrongPower = 0.87,
            NoisePower = 0.21,
            SpreadPower = 0.5,
            WidthPower = -0.18,
            Prior = 0,
            Sharpness = 4.4,
            Below = 2,
            BelowIfClear = 0.5,
            Above = -0.08,
            AboveIfMixed = 0.82,
        },
        Blend: new()
        {
            Fade = 1,
            WidthPower = -0.55,
            StrengthPower = 0.45,
            Agreement = 1,
            Negligible = 0.05,
            NegligibleIfChance = 0.25,
        },
        Threshold: new()
        {
            SpreadPower = -1.45,
            NoiseQuantile = 0.62,
            StrongPower = 0.75,
            Halo = 0.016,
            TowardNoise = 1,
            Factor = 2.8,
            AboveChance = 1.3,
            UnclearRatio = 5.2,
            WhiteNoise = 0.3,
            MostIfUnclear = 6,
        },
        Steering: null,
        Outline: new()
        {
            CrestSlices = 3,
            Background = 1.15,
            Smoothing = 1,
            SmoothingByWidth = 0.48,
            SmoothingByNoise = 0.036,
            CrestReach = 2.2,
            CrestReachByWidth = 1.18,
            Edge = 0.51,
            EdgeByWidth = 0,
            Steepness = 1,
            Saturation = 1.6,
            EdgeByNoise = -0.04,
            Sharpening = 0.1,
        },
        Pieces: new()
        {
            Strength = 2.99,
            Slenderness = 2.08,
            Least = 2,
            LeastByWidth = 1.84,
            LeastBySpread = -0.76,
            Significance = 6.5,
            Faintest = 0.17,
        },
        // Lines seldom meet by chance in a volume, so joining two pieces earns a reward.
        Bridging: new()
        {
            Rules = new()
            {
                OverNoise = 2.5,
                OfOwn = 0.2,
                OfStep = 0,
                Outset = 10,
                Cohesion = 1.5,
                Thinnest = 3,
                BlindGap = 5,
                SeedOutset = 40,
                SkipsTriedSeeds = true,
            },
            LeastSeed = 0.3,
            SeedOverNoise = 1.5,
            SeedWidth = 2.5,
        }
    );

    public static MethodPair Auto { get; } = new(Polarity.Auto, Plane, Volume);

    /// <summary>Strands are thin beside the image, and differ little in width.</summary>
    public static MethodPair Fibers { get; } =
        new(
            Polarity.Bright,
            Plane with
            {
                Widths = Plane.Widths with { MostOfSide = 0.08 },
            },
            Volume with
            {
                Widths = Volume.Widths with { MostOfSide = 0.15, AboveIfMixed = 0.4 },
            }
        );

    /// <summary>
    /// The vessels of an angiogram are thin and winding, so paths are short, and noise is smoothed out along them.
    /// </summary>
    public static MethodPair Angiogram { get; } =
        new(
            Polarity.Bright,
            Plane,
            Volume with
            {
                Lighting = Volume.Lighting with { Leeway = 1 },
                Evidence = (TubeEvidence)Volume.Evidence with
                {
                    Finest = 2.3,
                    Smoothing = 0.17,
                    Flank = 1.6,
                    PathLength = 10,
                    Curvature = 0.5,
                    SheetShare = 0.15,
                    Blobs = 0.38,
                    PathGrowth = 0.7,
                    ChanceOverNoise = 0.8,
                },
                // Its vessels reach down to the noise.
                Blend = Volume.Blend with { NegligibleIfChance = 0 },
                Threshold = Volume.Threshold with { WhiteNoise = 0.1, Factor = 3, AboveChance = 1.35 },
                Steering = new() { Reach = 2.8, FullNoise = 0.25 },
                Outline = Volume.Outline with
                {
                    Background = 2,
                    Smoothing = 0.5,
                    Sharpening = 0.33,
                    CrestReach = 1.9,
                    CrestSlices = 1,
                    Edge = 0.45,
                    EdgeByWidth = 0.03,
                    EdgeByNoise = 0.01,
                    Steepness = 1.1,
                    Saturation = 1.3,
                    FollowsSteps = true,
                },
                Pieces = Volume.Pieces with
                {
                    Strength = 2.5,
                    Slenderness = 8,
                    Least = 0,
                    Significance = 6.5,
                    Seed = 0.8,
                    MoreIfUnclear = 14,
                },
            }
        );

    /// <summary>A crack is faint beside the grain of its surface, and is told by its length.</summary>
    public static MethodPair Cracks { get; } =
        new(
            Polarity.Dark,
            Plane with
            {
                Evidence = ((LineEvidence)Plane.Evidence) with
                {
                    Smoothing = 0.28,
                    PathLength = 14,
                    PathGrowth = -0.5,
                    Along = 0.8,
                    IsConstrained = true,
                    Pedestal = 0,
                },
                Widths = Plane.Widths with
                {
                    NoiseQuantile = 0.84,
                    StrongPower = 0.1,
                    NoisePower = 0.31,
                    SpreadPower = 0.24,
                    WidthPower = -0.53,
                    Prior = 0.4,
                    Sharpness = 3,
                    Below = -0.11,
                    BelowIfClear = 1.21,
                    Above = 1.42,
                    AboveIfMixed = 0,
                    Glow = 0,
                },
                Blend = Plane.Blend with { WidthPower = -0.32, StrengthPower = 0.38, Agreement = 1.22 },
                Threshold = Plane.Threshold with
                {
                    NoiseQuantile = 0.5,
                    StrongPower = 1.57,
                    Halo = 0,
                    TowardNoise = 0.47,
                    Factor = 1.67,
                    SpreadPower = 0.22,
                    WhiteNoise = 0.75,
                    NoiseIfDense = 0.1,
                },
                Outline = Plane.Outline with
                {
                    Background = 0.17,
                    Smoothing = 0.41,
                    SmoothingByWidth = 0.24,
                    SmoothingByNoise = 0.14,
                    CrestReach = 9.9,
                    CrestReachByWidth = 1.36,
                    Edge = 0.34,
                    EdgeByWidth = -0.12,
                    Steepness = 7,
                    Saturation = 0.17,
                    EdgeByNoise = 0.024,
                    Rounding = 0.65,
                },
                Pieces = Plane.Pieces with
                {
                    Strength = 10,
                    Slenderness = 2.1,
                    Least = 4.7,
                    LeastByWidth = 1.1,
                    LeastBySpread = -0.17,
                    Significance = 6.5,
                    Seed = 0,
                },
            },
            null
        );
}
