using System.Runtime.InteropServices;
using Filum.Cli;

const PosixSignal FileSizeExceeded = (PosixSignal)25;

var profile = StartupProfile.Start(args);
using var interruption = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var quit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Interrupt);
using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, HangUp);

// With SIGXFSZ ignored, the write fails like any other. The handler may run after the job ends, so it is never removed.
var fileSize = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true);
int code = new Tool(Console.Out, Console.Error, showProgress: !Console.IsErrorRedirected).Run(args, interruption.Token);
profile?.End(isWhole: code == 0);
GC.KeepAlive(fileSize);
return code;

// The first signal lets the job stop and clear its unfinished files away; a second ends the process at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}

// A terminal that closes may send this twice, which is no sign of impatience.
void HangUp(PosixSignalContext signal)
{
    signal.Cancel = true;
    interruption.Cancel();
}
