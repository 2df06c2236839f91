using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>Words the mistakes of a command line.</summary>
internal static class Usage
{
    public static InvalidInputException OfMissingVerb(Verb verb, ParseResult parsed)
    {
        string[] names = Array.ConvertAll(verb.Verbs, known => known.Name);
        return parsed.UnmatchedTokens is [var word, ..]
            ? Mistake(
                verb,
                $"{Wording.Quote(word)} is not a command.{Suggest(word, names)} The commands are {string.Join(", ", names)}."
            )
            : new InvalidInputException($"A command is needed.\n\n{Help.Of(verb).TrimEnd()}");
    }

    public static Arguments Check(Verb verb, ParseResult parsed, CancellationToken cancellation)
    {
        var arguments = new Arguments(parsed, cancellation);

        // The parser takes an unknown option for an operand, and an option for the value of the one before it.
        var words = new List<string>(parsed.UnmatchedTokens);
        foreach (var operand in verb.Operands)
            words.AddRange(arguments.Values(operand));
        var names = new List<string>();
        foreach (var group in verb.Groups)
        {
            foreach (var flag in group.Flags)
            {
                names.Add(flag.Name);
                if (flag.Value is null || parsed.GetResult(flag.Option) is not { } given)
                    continue;
                if (given.IdentifierTokenCount > 1 && !flag.IsList)
                    throw Mistake(verb, $"{flag.Name} is given more than once. Keep one.");
                if (arguments.Text(flag) is null or ['-', '-', ..])
                    throw Mistake(
                        verb,
                        $"{flag.Name} needs a value: {(flag is ChoiceFlag choice ? choice.Words : flag.Value)}."
                    );
            }
        }
        if (words.Find(word => word is ['-', _, ..] && !File.Exists(word)) is { } unknown)
            throw Mistake(verb, $"There is no option {Wording.Quote(unknown)}.{Suggest(unknown, names)}");
        if (parsed.UnmatchedTokens is [var extra, ..])
            throw Mistake(verb, $"{Wording.Quote(extra)} is one argument too many.");
        if (Array.Find(verb.Operands, operand => arguments.Values(operand).Length == 0) is { } missing)
            throw Mistake(verb, $"{missing.Argument.Name} is missing. Usage: {Help.Synopsis(verb)}.");
        return parsed.Errors is [var error, ..] ? throw Mistake(verb, error.Message) : arguments;
    }

    private static InvalidInputException Mistake(Verb verb, string message) =>
        new($"{message} See '{verb.Path} --help'.");

    private static string Suggest(string word, IEnumerable<string> known)
    {
        string typed = word.Split('=')[0].TrimStart('-').ToLowerInvariant();
        string? nearest = known.MinBy(name => Edits(typed, name.TrimStart('-')));
        return nearest is not null && Edits(typed, nearest.TrimStart('-')) <= (typed.Length + 2) / 3
            ? $" Did you mean {nearest}?"
            : "";
    }

    // Levenshtein's distance, one row of its table at a time.
    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= to.Length; j++)
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1))
                );
        }
        return row[^1];
    }
}
