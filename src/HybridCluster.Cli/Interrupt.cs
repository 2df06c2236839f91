using System.Runtime.InteropServices;

namespace HybridCluster.Cli;

/// <summary>
/// Turns Ctrl-C and a request to terminate into cancellation, so that temporary files are removed. A second one ends
/// the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private const int PatienceMilliseconds = 3000;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;

    public Interrupt()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        if (source.IsCancellationRequested)
            return;
        source.Cancel();

        // A read from a terminal or a pipe does not see the token: if the process is still here after a while, the
        // signal takes its course.
        Thread.Sleep(PatienceMilliseconds);
    }
}
