using System.Diagnostics;
using System.Globalization;
using Filum.Cli;

namespace Filum.Benchmarks;

/// <summary>The peak resident memory of a whole <c>filum</c> command, runtime and file libraries included.</summary>
internal static class PeakMemory
{
    public const string ChildFlag = "--as-filum";

    /// <summary>The tool itself, which the build puts beside the benchmarks.</summary>
    public static string Tool => Path.Combine(AppContext.BaseDirectory, "Filum.Cli");

    /// <summary>Runs the command in a new process, which reports its own peak in bytes: .NET cannot read that of one that has ended.</summary>
    public static double Of(params string[] command) => Timed(command).Bytes;

    /// <summary>The same, with the time of the whole process.</summary>
    public static (double Bytes, double Seconds) Timed(params string[] command)
    {
        // The tool's own setting, for the new process alone: the library is timed with the collector's defaults.
        Environment.SetEnvironmentVariable("DOTNET_GCConserveMemory", "7");
        var (output, milliseconds) = Bench.Run(Path.Combine(AppContext.BaseDirectory, "Filum.Benchmarks"), [ChildFlag, .. command, "--quiet"]);
        return (double.Parse(output, CultureInfo.InvariantCulture), milliseconds / 1000);
    }

    public static int RunAsChild(string[] command)
    {
        int code = new Tool(TextWriter.Null, Console.Error, showProgress: false).Run(command, CancellationToken.None);
        using var self = Process.GetCurrentProcess();
        Console.WriteLine(self.PeakWorkingSet64);
        return code;
    }
}
