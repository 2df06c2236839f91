using System.Runtime.InteropServices;

namespace HybridCluster.Cli;

/// <summary>
/// Turns Ctrl-C and a request to terminate into cancellation, so that temporary files are removed. A second one ends
/// the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private const int PatienceMilliseconds = 3000;

    private static CancellationTokenSource? step;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;

    public Interrupt()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public CancellationToken Token => source.Token;

    /// <summary>
    /// Runs a step that can give a result early. The first Ctrl-C ends only that, and the command goes on.
    /// </summary>
    public static T EndsOnly<T>(Func<CancellationToken, T> run, CancellationToken cancellation)
    {
        // The handler may still hold this source when the step ends, so it is not disposed.
        var own = new CancellationTokenSource();
        using var link = cancellation.Register(own.Cancel);
        Volatile.Write(ref step, own);
        try
        {
            return run(own.Token);
        }
        finally
        {
            Volatile.Write(ref step, null);
        }
    }

    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        if (source.IsCancellationRequested)
            return;
        if (signal.Signal == PosixSignal.SIGINT && Interlocked.Exchange(ref step, null) is { } running)
        {
            signal.Cancel = true;
            running.Cancel();
            return;
        }
        source.Cancel();

        // A read from a terminal or a pipe does not see the token: if the process is still here after a while, the
        // signal takes its course.
        Thread.Sleep(PatienceMilliseconds);
    }
}
