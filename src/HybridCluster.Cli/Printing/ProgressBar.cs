using System.Diagnostics;

namespace HybridCluster.Cli;

/// <summary>
/// One line on a terminal's standard error that shows how a long fit is going, and is wiped when it ends.
/// </summary>
internal sealed class ProgressBar : IDisposable
{
    private const int Cells = 20;
    private const int Width = 79;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private long drawn = Stopwatch.GetTimestamp();
    private bool visible;

    private ProgressBar() { }

    /// <summary>Null where nobody would see it.</summary>
    public static ProgressBar? Open() =>
        Terminal.Quiet || Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? null
            : new();

    /// <summary>
    /// The rows that move fall about geometrically, so their logarithm tells how near a stage is to its end. So does
    /// that of a tree's parts.
    /// </summary>
    public void Show(IterationStatistics step, long rows)
    {
        if (Stopwatch.GetElapsedTime(drawn) < Pause)
            return;
        string run = step.Restart > 0 ? $"run {step.Restart + 1}, " : "";
        Show(
            1 - Math.Log(1 + step.MovedRows) / Math.Log(1 + rows),
            $"{run}{step.Stage} {step.Iteration}: cost {Sheet.Number(step.Cost)}, {step.MovedRows} moved"
        );
    }

    /// <summary>Shows the share of the work that is done.</summary>
    public void Show(double share, string text)
    {
        if (Stopwatch.GetElapsedTime(drawn) < Pause)
            return;
        int filled = Math.Clamp((int)(Cells * share), 0, Cells);
        string line = $"[{new string('#', filled), -Cells}] {text}";
        Terminal.Print("\r" + line.PadRight(Width)[..Width], toError: true);
        drawn = Stopwatch.GetTimestamp();
        visible = true;
    }

    public void Dispose()
    {
        if (visible)
            Terminal.Print($"\r{"", Width}\r", toError: true);
    }
}
