using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Filum.Cli;

namespace Filum.Benchmarks;

/// <summary>
/// The peak resident memory of some work, or of a whole <c>filum</c> command with the runtime and the file libraries.
/// </summary>
internal static class PeakMemory
{
    public const string ChildFlag = "--as-filum";
    public const string ConserveVariable = "DOTNET_GCConserveMemory";

    private delegate int Trim(nuint pad);

    /// <summary>
    /// By how much some work raises this process's resident memory, from where all that is free has been given back.
    /// Only Linux can reset the peak.
    /// </summary>
    public static double? AddedBy(Action work)
    {
        if (!OperatingSystem.IsLinux())
            return null;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "malloc_trim", out nint trim))
            Marshal.GetDelegateForFunctionPointer<Trim>(trim)(0);
        File.WriteAllText("/proc/self/clear_refs", "5");
        long before = Environment.WorkingSet;
        work();
        using var self = Process.GetCurrentProcess();
        return Math.Max(0, self.PeakWorkingSet64 - before);
    }

    /// <summary>
    /// Runs the command in a new process, which reports its own peak in bytes: .NET cannot read that of one that has
    /// ended.
    /// </summary>
    public static double Of(params string[] command) => Timed(command).Bytes;

    /// <summary>The same, with the time of the whole process.</summary>
    public static (double Bytes, double Seconds) Timed(params string[] command)
    {
        // The tool's own setting, for the new process alone: the library is timed with the collector's defaults.
        Environment.SetEnvironmentVariable(ConserveVariable, "7");
        var (output, milliseconds) = Bench.Run(
            Path.Combine(AppContext.BaseDirectory, "Filum.Benchmarks"),
            [ChildFlag, .. command, "--quiet"]
        );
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
