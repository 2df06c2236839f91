using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>Parses the command line, runs one command, and turns whatever happens into an exit code.</summary>
internal static class Program
{
    private const int Failure = 1, BadInput = 2;

    private static int Main(string[] args)
    {
        using var interrupt = new Interrupt();
        try
        {
            return Run(args, interrupt.Token);
        }
        catch (InvalidInputException refusal)
        {
            return Fail(BadInput, refusal.Message);
        }
        catch (OperationCanceledException)
        {
            return Fail(Failure, "Interrupted. No file was changed.");
        }
        catch (OutOfMemoryException)
        {
            return Fail(Failure, "There is not enough memory. Use fewer rows, columns or clusters; a .npy file of float32 needs the least.");
        }
        catch (Exception failure)
        {
            return Fail(Failure, failure is IOException or UnauthorizedAccessException ? failure.Message : $"{failure.Message} ({failure.GetType().Name})");
        }
    }

    private static int Run(string[] args, CancellationToken cancellation)
    {
        var tool = new Verb("hybridcluster", "Fast, exact and repeatable k-means and divisive clustering.")
        {
            Verbs = [FitCommand.Verb, PredictCommand.Verb, SweepCommand.Verb, AuditCommand.Verb, GenerateCommand.Verb, InfoCommand.Verb],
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

        var parsed = tool.Command.Parse(args, new ParserConfiguration { EnablePosixBundling = true, ResponseFileTokenReplacer = null });
        var verb = tool.Find(parsed.CommandResult.Command);
        if (Array.Exists(args, arg => arg is "--help" or "-h"))
            return Terminal.Print(Help.Of(verb));
        if (verb.Run is null)
            throw Usage.OfMissingVerb(verb, parsed);
        var arguments = Usage.Check(verb, parsed, cancellation);
        Terminal.Quiet = arguments.Has(CommonFlags.Quiet);
        return verb.Run(arguments);
    }

    private static int Fail(int code, string message)
    {
        Terminal.Tell("error", message);
        return code;
    }
}
