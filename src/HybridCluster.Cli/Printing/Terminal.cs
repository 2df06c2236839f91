using System.Text;

namespace HybridCluster.Cli;

/// <summary>Standard output and standard error, in UTF-8 whatever the locale.</summary>
internal static class Terminal
{
    /// <summary>Whether progress and notices are left out.</summary>
    public static bool Quiet { get; set; }

    /// <summary>Writes a result, and gives the exit code of success.</summary>
    public static int Print(string text, bool toError = false)
    {
        if (OperatingSystem.IsWindows() && !(toError ? Console.IsErrorRedirected : Console.IsOutputRedirected))
        {
            (toError ? Console.Error : Console.Out).Write(text);
            return 0;
        }
        using var stream = toError ? Console.OpenStandardError() : Console.OpenStandardOutput();
        stream.Write(Encoding.UTF8.GetBytes(text));
        return 0;
    }

    public static void Notice(string message)
    {
        if (!Quiet)
            Tell("note", message);
    }

    public static void Tell(string kind, string message)
    {
        try
        {
            Print($"{kind}: {Plain(FlagWording.Apply(message), keepLines: true)}\n", toError: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Standard error is closed or full, and there is nowhere else to say so.
        }
    }

    /// <summary>Users' text without the characters that would steer a terminal.</summary>
    public static string Plain(string text, bool keepLines = false)
    {
        char[] plain = text.ToCharArray();
        foreach (ref char c in plain.AsSpan())
            c = char.IsControl(c) && !(keepLines && c == '\n') ? ' ' : c;
        return new(plain);
    }
}
