using System.Text.Json;

namespace Filum.Cli.Tests;

/// <summary>
/// A folder <c>in</c> of five different images, and a recipe <c>r.json</c> that writes two files for each.
/// </summary>
public abstract class StudyTest : CommandTest
{
    protected const string Study = "run @r.json @in";

    protected StudyTest()
    {
        Directory.CreateDirectory(Folder["in"]);
        for (int i = 0; i < 5; i++)
            Save($"in/{i}.png", Photo.ConvertTo<byte>(1 - (0.1 * i)));
        SaveRecipe(
            "r.json",
            "{'run': 'morph blackhat', 'radius': 4}, {'run': 'threshold', 'save': '{name}.png'}, {'run': 'measure', 'save': 'tables/{name}.csv'}"
        );
    }

    protected JsonElement Record(string folder = "out") =>
        JsonElement.Parse(File.ReadAllText(Folder[$"{folder}/record.json"]));

    protected (int Done, int Skipped) Counts(string command) =>
        Json(command) is var report
            ? (report.GetProperty("done").GetInt32(), report.GetProperty("skipped").GetInt32())
            : default;
}
