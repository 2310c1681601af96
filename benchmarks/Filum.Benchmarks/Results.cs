using System.Runtime.InteropServices;
using Filum.Segmentation;

namespace Filum.Benchmarks;

/// <summary>
/// Filum's times in milliseconds, and how to measure the most memory that a run adds to its input, in bytes, where the
/// system tells that.
/// </summary>
internal sealed record Timing(double AllCores, double OneCore, double Narrow, Func<double?> Bytes)
{
    public Timing(Spread allCores, Spread oneCore, Spread narrow, Func<double?> bytes)
        : this(allCores.Median, oneCore.Median, narrow.Median, bytes) => Cells = $"{allCores} | {oneCore} | {narrow}";

    /// <summary>The three times in a table's row, with their quartiles where those are known.</summary>
    public string Cells { get; } = $"{Spread.Format(AllCores)} | {Spread.Format(OneCore)} | {Spread.Format(Narrow)}";
}

/// <summary>A peer's time, and how far its output agrees with Filum's, where it is meant to.</summary>
internal sealed record PeerRun(string Name, double Milliseconds, double? Agreement, double RequiredAgreement = 1);

/// <summary>The figures of a run beside their targets, as Markdown tables.</summary>
internal sealed class Results(string source)
{
    private const string Missed = " MISSED";

    private readonly List<string> speeds = [],
        ratios = [],
        limits = [],
        kernels = [],
        scores = [],
        stages = [];

    /// <summary>
    /// Measuring memory makes the collector give pages back from then on, so it waits until all times are taken.
    /// </summary>
    private readonly List<Func<string>> unmeasured = [];

    public bool AllMet { get; private set; } = true;

    private (string Header, List<string> Rows)[] Tables =>
        [
            (
                "| case | all cores | one core | 256-bit | peak MB | peer | ratio | outputs agree | required | goal |",
                speeds
            ),
            ("| case | time | peer | ratio | required | goal |", ratios),
            ("| case | measured | required |", limits),
            ("| kernel, on one core | its least work | time | of the limit | of the 256-bit limit |", kernels),
            ("| set | images | sensitivity | specificity | accuracy | F1 | required | goal |", scores),
            ("| preset | stage | F1 that it adds |", stages),
        ];

    /// <summary>A time that must be at least <paramref name="required"/> times shorter than the peer's.</summary>
    public void Speed(string name, Timing timing, PeerRun? peer, double required, double? goal = null)
    {
        string comparison = peer is null
            ? "not run | | "
            : $"{peer.Name} {Spread.Format(peer.Milliseconds)} | {peer.Milliseconds / timing.AllCores:0.0}×{Verdict(peer.Milliseconds / timing.AllCores >= required)} | "
                + (
                    peer.Agreement is null
                        ? ""
                        : $"{100 * peer.Agreement:0.###}%{Verdict(peer.Agreement >= peer.RequiredAgreement)}"
                );
        unmeasured.Add(() =>
            $"| {name} | {timing.Cells} | {timing.Bytes() / 1e6:0} | {comparison} | {required}× | {(goal is null ? "" : $"{goal}×")} |"
        );
    }

    /// <summary>The same for a time that was taken in one way alone.</summary>
    public void Speed(string name, Spread time, PeerRun? peer, double required, double goal)
    {
        double? ratio = peer?.Milliseconds / time.Median;
        string comparison = peer is null
            ? "not run |"
            : $"{peer.Name} {Spread.Format(peer.Milliseconds)} | {ratio:0.0}×{Verdict(ratio >= required)}";
        ratios.Add($"| {name} | {time} | {comparison} | {required}× | {goal}× |");
    }

    /// <summary>A figure that must not exceed a limit.</summary>
    public void Limit(string name, double value, double most, string unit) =>
        limits.Add($"| {name} | {value:0.##} {unit}{Verdict(value <= most)} | at most {most} |");

    /// <summary>A figure that must reach a limit.</summary>
    public void AtLeast(string name, double value, double least, string unit) =>
        limits.Add($"| {name} | {value:0.###} {unit}{Verdict(value >= least)} | at least {least} |");

    /// <summary>A figure that has no target.</summary>
    public void Figure(string name, double value, string unit) => limits.Add($"| {name} | {value:0.##} {unit} | |");

    /// <summary>A time that has no target.</summary>
    public void Figure(string name, Spread time) => limits.Add($"| {name} | {time} ms | |");

    /// <summary>A kernel's time on one core, beside the least that its work allows on each width of vectors.</summary>
    public void Kernel(string name, string work, double[] times, double[] limits) =>
        Kernel(name, work, Spread.Format(times[0]), times, limits);

    /// <summary>The same with the spread of that time.</summary>
    public void Kernel(string name, string work, Spread[] times, double[] limits) =>
        Kernel(name, work, $"{times[0]}", Array.ConvertAll(times, time => time.Median), limits);

    /// <summary>Mean scores, which must reach an F1 and an accuracy where those are given.</summary>
    public void Scores(
        string name,
        IReadOnlyList<Scores> all,
        double? leastF1 = null,
        double? leastAccuracy = null,
        double? goal = null
    )
    {
        double f1 = all.MeanF1();
        double accuracy = all.Average(one => one.Accuracy);
        scores.Add(
            $"| {name} | {all.Count} | {all.Average(one => one.Sensitivity):0.000} | {all.Average(one => one.Specificity):0.0000} | {accuracy:0.0000}{Verdict(!(accuracy < leastAccuracy))} "
                + $"| {f1:0.000}{Verdict(f1 >= (leastF1 ?? 0))} | {leastF1:0.###}{(leastAccuracy is null ? "" : $", accuracy {leastAccuracy}")} | {goal} |"
        );
    }

    /// <summary>What F1 falls by when a stage is left out.</summary>
    public void Stage(string preset, string stage, double loss) => stages.Add($"| {preset} | {stage} | {loss:0.000} |");

    /// <summary>Takes the rows that another process printed.</summary>
    public void Add(string printed)
    {
        foreach (
            string[] lines in printed
                .ReplaceLineEndings("\n")
                .Trim()
                .Split("\n\n")[1..]
                .Select(table => table.Split('\n'))
        )
        {
            Tables.Single(table => table.Header == lines[0]).Rows.AddRange(lines[2..]);
        }
        AllMet &= !printed.Contains(Missed, StringComparison.Ordinal);
    }

    public void Print(TextWriter output)
    {
        speeds.AddRange(unmeasured.Select(row => row()));
        unmeasured.Clear();
        output.WriteLine(
            $"{Environment.ProcessorCount} cores, {default(Execution).ActualVectorWidth}, {RuntimeInformation.FrameworkDescription}, on {source}. Times in ms: medians, with quartiles in brackets."
        );
        foreach (var (header, rows) in Tables.Where(table => table.Rows.Count > 0))
        {
            output.WriteLine(
                string.Join(
                    Environment.NewLine,
                    ["", header, string.Concat(Enumerable.Repeat("| --- ", header.Count('|') - 1)) + "|", .. rows]
                )
            );
        }
    }

    private void Kernel(string name, string work, string time, double[] times, double[] limits) =>
        kernels.Add(
            $"| {name} | {work} | {time} | {100 * limits[0] / times[0]:0}% | {100 * limits[1] / times[1]:0}% |"
        );

    private string Verdict(bool met)
    {
        AllMet &= met;
        return met ? "" : Missed;
    }
}
