using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>Parses the command line, runs one command, and turns whatever happens into an exit code.</summary>
internal static class Program
{
    private const int Failure = 1;
    private const int BadInput = 2;

    /// <summary>Tells of a failure, and gives its exit code.</summary>
    public static int Report(Exception failure, string prefix = "")
    {
        Terminal.Tell(
            "error",
            prefix
                + failure switch
                {
                    InvalidInputException or IOException or UnauthorizedAccessException => failure.Message,
                    OperationCanceledException => "Interrupted. No result was written.",
                    OutOfMemoryException => "There is not enough memory. "
                        + "Use fewer rows, columns or clusters; a .npy file of float32 needs the least.",
                    _ => $"{failure.Message} ({failure.GetType().Name})",
                }
        );
        return failure is InvalidInputException ? BadInput : Failure;
    }

    private static int Main(string[] args)
    {
        ParserWarmUp.Start(args);
        using var interrupt = new Interrupt();
        try
        {
            return Run(args, interrupt.Token);
        }
        catch (Exception failure)
        {
            return Report(failure);
        }
    }

    private static int Run(string[] args, CancellationToken cancellation)
    {
        var tool = new Verb("hybridcluster", "Fast, exact and repeatable k-means and divisive clustering.")
        {
            Verbs =
            [
                FitCommand.Verb,
                PredictCommand.Verb,
                SweepCommand.Verb,
                AuditCommand.Verb,
                GenerateCommand.Verb,
                InfoCommand.Verb,
            ],
            Notes = """
                Examples:
                  hybridcluster fit shops.csv --scale zscore --report shops.html
                  hybridcluster fit shops.csv -k 4 --output clustered.csv --model shops.model
                  hybridcluster predict shops.model new-shops.csv
                  hybridcluster audit shops.csv labels-from-another-tool.txt

                Results go to standard output; progress and notices go to standard error.
                The exit code is 0 on success, 2 for bad input or usage, and 1 for anything else.
                """,
        };
        if (args is ["--version"])
            return Terminal.Print(InfoCommand.Version + "\n");

        var parsed = tool.Command.Parse(
            args,
            new ParserConfiguration { EnablePosixBundling = true, ResponseFileTokenReplacer = null }
        );
        var verb = tool.Find(parsed.CommandResult.Command);
        if (Array.Exists(args, arg => arg is "--help" or "-h") || args is ["help", ..])
            return Terminal.Print(Help.Of(verb));
        if (verb.Run is null)
            throw Usage.OfMissingVerb(verb, parsed);
        var arguments = Usage.Check(verb, parsed, cancellation);
        Terminal.Quiet = arguments.Has(CommonFlags.Quiet);
        InfoCommand.CheckEnvironment();
        return verb.Run(arguments);
    }
}
