using System.Security.Cryptography;
using System.Text.Json;
using System.Text.RegularExpressions;
using Filum.IO;
using Filum.Segmentation;

namespace Filum.Cli.Tests;

/// <summary>
/// Runs commands in this process, on files in a scratch folder. In a command, <c>@name</c> is a file of that folder.
/// </summary>
public abstract partial class CommandTest : IDisposable
{
    private protected ScratchFolder Folder { get; } = new();

    protected static Image<byte> Photo { get; } =
        Phantom.Create(PhantomKind.Vessels, new() { Size = new(160, 100) }).Image;

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string[] Words(string command) =>
        [.. Word().Matches(command).Select(match => match.Value.Trim('"'))];

    protected (int Code, string Output, string Error) Run(string command, CancellationToken cancellation = default)
    {
        using StringWriter output = new(),
            error = new();
        int code = new Tool(output, error, showProgress: false).Run(
            [.. Words(command).Select(word => word.StartsWith('@') ? Folder[word[1..]] : word)],
            cancellation
        );
        return (code, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed, and returns its notes.</summary>
    protected string Succeed(string command)
    {
        var (code, _, error) = Run(command);
        Assert.True(code == 0, $"'{command}' exits with {code}: {error}");
        return error;
    }

    protected JsonElement Json(string command)
    {
        var (code, output, error) = Run(command + " --json");
        Assert.True(code == 0, error);
        return JsonElement.Parse(output);
    }

    /// <summary>Runs a command that must fail with a short message, and leave the folder as it was.</summary>
    protected void Fail(int expectedCode, string command, params string[] parts)
    {
        string[] before = Folder.Names();
        var (code, output, error) = Run(command);
        Assert.True(code == expectedCode, $"'{command}' exits with {code}: {error}");
        Assert.All(parts, part => Assert.Contains(part, error));
        Assert.DoesNotContain("a fault in Filum", error);
        Assert.InRange(error.Trim().Split('\n').Length, 1, 2);
        Assert.Empty(output);
        Assert.Equal(before, Folder.Names());
    }

    /// <summary>Runs a command with an output of its own, and reads that.</summary>
    protected Image Result(string command, string name = "result.npy")
    {
        Succeed($"{command} -o @{name}");
        return Assert.Single(Load(name).Channels);
    }

    /// <summary>Writes a recipe of some steps. Single quotes stand for double ones.</summary>
    protected void SaveRecipe(string name, string steps) =>
        File.WriteAllText(Folder[name], $"{{'version': 1, 'steps': [{steps}]}}".Replace('\'', '"'));

    /// <summary>Checks that two folders hold the same files with the same bytes, hidden ones too.</summary>
    protected void AssertSameFiles(string expected, string actual)
    {
        Assert.Equal(Contents(expected), Contents(actual));

        string[] Contents(string name) =>
            [
                .. Directory
                    .GetFileSystemEntries(
                        Folder[name],
                        "*",
                        new EnumerationOptions { RecurseSubdirectories = true, AttributesToSkip = 0 }
                    )
                    .Order(StringComparer.Ordinal)
                    .Select(path =>
                        $"{Path.GetRelativePath(Folder[name], path)} {(File.Exists(path) ? Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))[..8] : "")}"
                    ),
            ];
    }

    protected void Save(string name, Image image) => ImageFile.Write(Folder[name], image);

    protected void Save(string name, MultichannelImage image) => ImageFile.Write(Folder[name], image);

    protected MultichannelImage Load(string name) => ImageFile.Read(Folder[name]).Image;

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();
}
