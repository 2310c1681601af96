using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Cli;

/// <summary>The tool's two streams, and how much the user wants on them.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool ShowsProgress)
{
    public bool IsQuiet { get; init; }

    public bool WantsJson { get; init; }

    public ProgressBar? Bar(Func<string> label) => ShowsProgress && !IsQuiet ? new(label) : null;

    public void Note(IEnumerable<string> notes)
    {
        foreach (string note in IsQuiet ? [] : notes)
            Error.WriteLine($"note: {note}");
    }

    public void Complain(string message) => Error.WriteLine($"filum: {message}");

    /// <summary>Prints the report of finished work.</summary>
    public void Print(string text)
    {
        try
        {
            Output.Write(text);
        }
        catch (IOException exception)
        {
            throw new IOException(
                $"the work is done, but its report cannot be written to standard output: {exception.Message}.",
                exception
            );
        }
    }

    /// <summary>Prints one object: the version and the command, then the members.</summary>
    public void PrintJson(string command, params IEnumerable<(string, object?)> members) =>
        Print(
            JsonText.Of(json =>
                JsonText.Write(json, members.Prepend(("command", command)).Prepend(("version", Release.Version)))
            ) + Environment.NewLine
        );
}
