using System.Text.Json;
using Filum.Operations.Model;

namespace Filum.Operations.Studies;

/// <summary>
/// A fixed share of a study: every <paramref name="Count"/>th input, or that part of the layers or the tiles of a single one.
/// </summary>
/// <param name="Index">Which share, from 0.</param>
/// <param name="Count">How many there are.</param>
public sealed record Shard(int Index, int Count)
{
    /// <summary><c>--shard</c>.</summary>
    public static Parameter<Shard> Parameter { get; } =
        new(
            "shard",
            ParameterKind.Text,
            "I/N",
            "Do only share I of N, counted from 0: every Nth input, or that part of the slabs or tiles of a single input. 'filum merge' then joins the shares.",
            "I/N with I from 0 to N - 1, such as 0/4",
            text =>
                text.Split('/') is [var index, var count]
                && Parameters.Within<int>(count, new(1, 1_000_000)) is var total
                    ? new(Parameters.Within<int>(index, new(0, total - 1)), total)
                    : throw new FormatException(),
            shard => shard.ToString()
        );

    internal string Name => $"{Index}-of-{Count}";

    /// <summary>For a share of one input: the file of its entry.</summary>
    internal string PartEntry => $"{StudyFolder.Shards}/{Name}.part.json";

    /// <summary>For a share of one input: the file of its layers.</summary>
    internal string PartSamples => $"{StudyFolder.Shards}/{Name}.part";

    /// <summary>As it is typed.</summary>
    public override string ToString() => $"{Index}/{Count}";

    /// <summary>Its share of several inputs.</summary>
    public IEnumerable<string> ShareOf(IEnumerable<string> inputs) => Among(inputs);

    internal IEnumerable<T> Among<T>(IEnumerable<T> items) => items.Where((_, index) => index % Count == Index);

    internal (int Start, int End) ShareOf(int layers) =>
        ((int)((long)layers * Index / Count), (int)(layers * (Index + 1L) / Count));
}

/// <summary>All that a merge needs to know of a study. Every shard writes it, and the latest counts.</summary>
internal sealed record ShardPlan(
    int Shards,
    string Fingerprint,
    JsonElement Recipe,
    Dictionary<string, string> ForInput,
    string[] Inputs,
    string Home,
    long? MaxMemory = null
)
{
    public const string FileName = $"{StudyFolder.Shards}/plan.json";

    public static ShardPlan Of(Study study, int shards, long? maxMemory) =>
        new(
            shards,
            study.Fingerprint,
            study.Recipe.Source,
            study.ForInput.ToDictionary(),
            [.. study.Inputs],
            Environment.CurrentDirectory,
            maxMemory
        );
}
