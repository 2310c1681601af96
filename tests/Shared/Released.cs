using System.Text.Json;

namespace Filum.Testing;

/// <summary>
/// Records with a line for each thing that has been released: a line that goes is a break, and
/// <c>FILUM_UPDATE_DOCS=1</c> only adds lines.
/// </summary>
internal static class Released
{
    public static void Check(string file, IEnumerable<string> lines)
    {
        string path = Path.Combine(Folders.Repository, "tests", file);
        string[] now = [.. lines.Distinct()],
            recorded = File.ReadAllLines(path);
        Assert.True(
            !recorded.Except(now).Any(),
            $"This would break what was released:\n{string.Join('\n', recorded.Except(now))}"
        );
        if (Environment.GetEnvironmentVariable("FILUM_UPDATE_DOCS") is not null)
            File.WriteAllText(path, string.Concat((recorded = now).Select(line => line + "\n")));
        Assert.True(
            !now.Except(recorded).Any(),
            $"Record these by running the tests with FILUM_UPDATE_DOCS=1:\n{string.Join('\n', now.Except(recorded))}"
        );
    }

    /// <summary>The paths to a value's members, but not into those whose own members depend on the operation.</summary>
    public static IEnumerable<string> PathsOf(JsonElement value, string path, params string[] closed) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value
                .EnumerateObject()
                .SelectMany(member =>
                    closed.Contains(member.Name)
                        ? [$"{path}.{member.Name}"]
                        : PathsOf(member.Value, $"{path}.{member.Name}", closed)
                ),
            JsonValueKind.Array when value.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Object) => value
                .EnumerateArray()
                .SelectMany(item => PathsOf(item, $"{path}[]", closed)),
            _ => [path],
        };
}
