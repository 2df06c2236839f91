using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>The messages for mistakes on a command line.</summary>
internal static class Usage
{
    public static InvalidInputException OfMissingVerb(Verb verb, ParseResult parsed)
    {
        if (parsed.UnmatchedTokens is not [var word, ..])
            return new InvalidInputException($"A command is needed.\n\n{Help.Of(verb).TrimEnd()}");
        string[] names = Array.ConvertAll(verb.Verbs, known => known.Name);
        string all = string.Join(", ", names);
        return Mistake(verb, $"{Wording.Quote(word)} is not a command.{Suggest(word, names)} The commands are {all}.");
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
                {
                    string? wanted = flag is ChoiceFlag choice ? choice.Words : flag.Value;
                    throw Mistake(verb, $"{flag.Name} needs a value: {wanted}.");
                }
            }
        }
        if (words.Find(word => word is ['-', _, ..] && !File.Exists(word)) is { } unknown)
            throw Mistake(verb, $"There is no option {Wording.Quote(unknown)}.{Suggest(unknown, names)}");
        if (parsed.UnmatchedTokens is [var extra, ..])
            throw Mistake(verb, $"{Wording.Quote(extra)} is one argument too many.");
        if (Array.Find(verb.Operands, operand => arguments.Values(operand).Length == 0) is { } missing)
            throw Mistake(verb, $"{missing.Argument.Name} is missing. Usage: {Help.Synopsis(verb)}.");
        if (parsed.Errors is [var error, ..])
            throw Mistake(verb, error.Message);
        return arguments;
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
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                int replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
                int addedOrRemoved = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(replaced, addedOrRemoved);
            }
        }
        return row[^1];
    }
}
