using Spectre.Console;

namespace Filum.Cli;

/// <summary>A bar on standard error. It appears only once a job has taken a while, and clears itself away.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.1);

    private readonly ManualResetEventSlim finished = new();
    private readonly Thread painter;
    private IAnsiConsole? console;
    private double fraction;

    public ProgressBar(Func<string> label)
    {
        painter = new Thread(() =>
        {
            if (!finished.Wait(Delay))
                Paint(label);
        })
        {
            IsBackground = true,
        };
        painter.Start();
    }

    public void Report(double value) => Volatile.Write(ref fraction, value);

    /// <summary>Writes a line above the bar, if that is showing.</summary>
    public bool Interject(string line)
    {
        var showing = Volatile.Read(ref console);
        showing?.Write(new Text(line + Environment.NewLine));
        return showing is not null;
    }

    public void Dispose()
    {
        finished.Set();
        painter.Join();
        finished.Dispose();
    }

    private void Paint(Func<string> label) =>
        (
            console = AnsiConsole.Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(Console.Error),
                    Interactive = InteractionSupport.Yes,
                }
            )
        )
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(context =>
            {
                var task = context.AddTask(label(), maxValue: 1);
                do
                {
                    task.Description = label();
                    task.Value = Volatile.Read(ref fraction);
                } while (!finished.Wait(Refresh));
            });
}
