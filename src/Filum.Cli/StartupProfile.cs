using System.Runtime.Loader;

namespace Filum.Cli;

/// <summary>
/// The list of the methods that a command had to compile when it last ran. With it, .NET compiles them on another core
/// while the input is read. It changes no result, so a folder that cannot be written is no error.
/// </summary>
internal sealed class StartupProfile
{
    /// <summary>Names the folder of the lists. If it is empty, none is kept.</summary>
    private const string FolderVariable = "FILUM_CACHE";

    /// <summary>Their vector kernels cannot be compiled ahead, and are a third of a short run.</summary>
    private static readonly string[] Commands = ["segment", "connect", "measure"];

    private readonly string shared;

    /// <summary>The runtime writes a list in place, so processes that run at once each need their own.</summary>
    private readonly string own;

    private StartupProfile(string shared)
    {
        this.shared = shared;
        own = $"{shared}.{Path.GetRandomFileName()}";
    }

    /// <summary>Starts to compile and to record; null for a command that keeps no list.</summary>
    public static StartupProfile? Start(string[] words)
    {
        if (NameOf(words) is not { } name || Folder() is not { Length: > 0 } folder)
            return null;
        var profile = new StartupProfile(Path.Join(folder, name));
        return Try(profile.Play) ? profile : null;
    }

    /// <summary>One for each command and preset, since they compile different methods.</summary>
    public static string? NameOf(string[] words)
    {
        if (words is not [var command, _, ..] || Array.IndexOf(Commands, command) < 0)
            return null;
        int option = Array.IndexOf(words, "--preset");
        string preset = option >= 0 && option + 1 < words.Length ? words[option + 1] : "";
        return preset.Length > 0 && preset.All(char.IsAsciiLetter) ? $"{command}-{preset}.jit" : $"{command}.jit";
    }

    /// <summary>Ends the recording, and leaves it for the next run if this one did its whole job.</summary>
    public void End(bool isWhole)
    {
        AssemblyLoadContext.Default.StartProfileOptimization(null);
        if (!isWhole || !Try(() => File.Move(own, shared, overwrite: true)))
            Try(() => File.Delete(own));
    }

    private static string Folder()
    {
        if (Environment.GetEnvironmentVariable(FolderVariable) is { } given)
            return given;
        string data = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.IsPathRooted(data) ? Path.Join(data, "filum", "cache") : "";
    }

    private static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Play()
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(shared)!).FullName;
        if (File.Exists(shared))
            File.Copy(shared, own);
        AssemblyLoadContext.Default.SetProfileOptimizationRoot(folder);
        AssemblyLoadContext.Default.StartProfileOptimization(Path.GetFileName(own));

        // The runtime has read it whole.
        File.Delete(own);
    }
}
