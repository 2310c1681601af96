using Filum.Imaging;
using Filum.Operations.Chains;
using Filum.Operations.Jobs;
using Filum.Operations.Model;

namespace Filum.Cli;

/// <summary>Runs one command line, and turns every way that it can end into a message and an exit code.</summary>
internal sealed class Tool(TextWriter output, TextWriter error, bool showProgress)
{
    public const int Success = 0;
    public const int UnusableFile = 1;
    public const int WrongCommandLine = 2;
    public const int Interrupted = 130;

    public int Run(string[] args, CancellationToken cancellation)
    {
        var terminal = new Terminal(output, error, showProgress);
        try
        {
            var request = CommandLine.Parse(args);
            terminal = terminal with { IsQuiet = request.Quiet, WantsJson = request.Json };
            switch (request)
            {
                case Request.Other(var command, var words, var options):
                    return command.Run(words, options, terminal, cancellation);
                case Request.Text(var text):
                    output.Write(text);
                    break;
                case Request.Work(var job):
                    Reports.Print(Run(job, terminal, cancellation), terminal);
                    break;
            }

            return Success;
        }
        catch (OperationCanceledException)
        {
            terminal.Complain("interrupted. Nothing was written.");
            return Interrupted;
        }
        catch (Exception exception) when (Failures.Describe(exception) is { } message)
        {
            terminal.Complain(message);
            return exception is UsageException or RecipeException ? WrongCommandLine : UnusableFile;
        }
    }

    private static JobReport Run(Job job, Terminal terminal, CancellationToken cancellation)
    {
        using var bar = terminal.Bar(() => job.Arguments.Operation.Name);
        return job.Run(new Execution { CancellationToken = cancellation, Progress = bar });
    }
}
