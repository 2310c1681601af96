using Filum.Imaging;

namespace Filum.Segmentation;

/// <summary>All that the tiles of a <see cref="Method"/> need to know of the whole image.</summary>
/// <param name="Values">The numbers.</param>
/// <param name="Scales">Those whose evidence is blended, from fine to coarse.</param>
internal sealed record Findings(FoundValues Values, WeightedScale[] Scales) : IShelved
{
    public static Storage<Findings> Storage { get; } = new(Write, Read) { FinishedName = "survey" };

    long IShelved.Bytes => 0;

    private static void Write(Findings findings, BinaryWriter writer)
    {
        writer.WriteArray([findings.Values]);
        writer.WriteArray(findings.Scales);
    }

    private static Findings Read(BinaryReader reader) =>
        new(reader.ReadArray<FoundValues>()[0], reader.ReadArray<WeightedScale>());
}

/// <summary>What a survey found, or was given.</summary>
/// <param name="IsDark">Whether the structures are darker than their surroundings.</param>
/// <param name="Range">That of the surveyed samples in view.</param>
/// <param name="LeastWidth">In pixels.</param>
/// <param name="GreatestWidth">In pixels.</param>
/// <param name="Levels">Those of the blended evidence.</param>
/// <param name="Threshold">In the image's values, before the sensitivity.</param>
internal readonly record struct FoundValues(
    bool IsDark,
    ValueRange Range,
    double LeastWidth,
    double GreatestWidth,
    EvidenceLevels Levels,
    double Threshold
);
