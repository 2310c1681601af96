using System.Text.Json;
using System.Text.Json.Serialization;
using Filum.Operations.Jobs;

namespace Filum.Operations.Studies;

/// <summary>
/// What was done with one input. It holds no time and no machine's name, so the same work gives the same bytes.
/// </summary>
/// <param name="Input">Its name, as it was given.</param>
/// <param name="Fingerprint">The <see cref="Study.Fingerprint"/> that it was made with.</param>
/// <param name="Error">Why it failed, or null.</param>
/// <param name="Read">Every file that was read.</param>
/// <param name="Written">Every file that was written, named from the study's folder.</param>
/// <param name="Steps">What each step chose and found.</param>
/// <param name="Notes">What the user should be told.</param>
/// <param name="Image">The input's size, and figures of the last image that was made.</param>
/// <param name="Preview">Its row of the contact sheet.</param>
/// <param name="Part">The frame and the channel that it is of, where one of them was chosen.</param>
internal sealed record Entry(
    string Input,
    string Fingerprint,
    string? Error,
    FileStamp[] Read,
    FileStamp[] Written,
    StepRecord[] Steps,
    string[] Notes,
    JsonElement? Image = null,
    Preview? Preview = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] PartLabel? Part = null
)
{
    /// <summary>For a shard's part of one input: the checksum of its chunks in each store that the shards share.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? Stores { get; init; }

    /// <summary>Its input, with its part, as messages name it.</summary>
    public string Title() =>
        Part is null
            ? Input
            : $"{Input}, frame {Part.Frame}{(Part.Channel is "" or "0" ? "" : $", channel {Part.Channel}")}";
}

/// <summary>What one step did with one input.</summary>
/// <param name="Chosen">The values of the options that were automatic.</param>
/// <param name="Facts">What it reported.</param>
internal sealed record StepRecord(JsonElement Chosen, JsonElement Facts);

/// <summary>Small pictures side by side in one file.</summary>
internal sealed record Preview(FileStamp File, PreviewCell[] Cells);

/// <summary>One of them, with the output that it shows if there is one.</summary>
internal sealed record PreviewCell(string Label, string? Output, int Left, int Width, int Height);

/// <summary>The JSON of a study's state.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(Entry))]
[JsonSerializable(typeof(ShardPlan))]
internal sealed partial class StudyJson : JsonSerializerContext;
