using System.Text.RegularExpressions;

namespace Filum.Operations.Model;

/// <summary>Spells the words of a command that is printed: for a POSIX shell, or on Windows for PowerShell.</summary>
internal static partial class Shell
{
    public static string Quoted(string word) =>
        Plain().IsMatch(word) && !(OperatingSystem.IsWindows() && word.Contains(',', StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : "'\\''", StringComparison.Ordinal)}'";

    /// <summary>A file's name that is not taken for an option.</summary>
    public static string AsFile(string name) => name.StartsWith('-') ? $"./{name}" : name;

    /// <summary>The same, quoted.</summary>
    public static string File(string name) => Quoted(AsFile(name));

    [GeneratedRegex(@"\A[A-Za-z0-9_./:,+-]+\z")]
    private static partial Regex Plain();
}
