using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace HybridCluster.Cli;

/// <summary>The values on one command line. An option that was not given is null.</summary>
internal sealed class Arguments(ParseResult parsed, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public bool Has(Flag flag) => parsed.GetResult(flag.Option) is { Implicit: false };

    /// <summary>An operand that takes many values takes files, and has its wildcards expanded.</summary>
    public string[] Values(Operand operand)
    {
        string[] words = Words(parsed.GetResult(operand.Argument));
        return operand.TakesMany ? Wildcards.Expand(words) : words;
    }

    /// <summary>The value of each time that an option was given.</summary>
    public string[] Values(Flag flag) => Words(parsed.GetResult(flag.Option));

    public string Text(Operand operand) => Values(operand)[0];

    public string? Text(Flag flag) =>
        Words(parsed.GetResult(flag.Option)) is { Length: > 0 } words ? string.Join(',', words) : null;

    public int? Integer(Flag flag, int least = 0) => (int?)Long(flag, least, int.MaxValue);

    public long? Long(Flag flag, long least = long.MinValue, long most = long.MaxValue)
    {
        if (Text(flag) is not { } text)
            return null;
        if (!long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value))
            throw Refuse(flag, "a whole number");
        if (value < least)
            throw Refuse(flag, $"{least} or more");
        if (value > most)
            throw Refuse(flag, $"at most {most}");
        return value;
    }

    public double? Number(Flag flag)
    {
        if (Text(flag) is not { } text)
            return null;
        if (!TryParse(text, out double value) || !double.IsFinite(value))
            throw Refuse(flag, "a number, such as 0.05 or 1e-4");
        return value;
    }

    /// <summary>A number of bytes, perhaps with K, M or G.</summary>
    public long? Bytes(Flag flag)
    {
        if (Text(flag)?.ToUpperInvariant().TrimEnd('B') is not { } text)
            return null;
        int power = text.Length == 0 ? 0 : "KMGT".IndexOf(text[^1], StringComparison.Ordinal) + 1;
        string digits = power > 0 ? text[..^1] : text;
        if (!TryParse(digits, out double value) || !(value >= 0))
            throw Refuse(flag, "a size, such as 500M or 2G");
        return (long)Math.ScaleB(value, 10 * power);
    }

    /// <summary>The number of the choice that was given.</summary>
    public int? Choice(ChoiceFlag flag)
    {
        if (Text(flag) is not { } text)
            return null;
        int place = flag.IndexOf(text);
        if (place < 0)
            throw Refuse(flag, $"one of {flag.Words}");
        return flag.Choices[place].Number ?? place;
    }

    /// <summary>Names between commas. One that holds a comma goes in double quotes.</summary>
    public string[]? List(Flag flag)
    {
        if (Text(flag) is not { } text)
            return null;
        var items = new List<string>();
        bool quoted = false;
        int start = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '"')
                quoted = !quoted;
            if (text[i] == ',' && !quoted)
            {
                AddItem(items, text[start..i]);
                start = i + 1;
            }
        }
        AddItem(items, text[start..]);
        return items.Count > 0 ? [.. items] : throw Refuse(flag, "names or numbers between commas");
    }

    /// <summary>Refuses options that would otherwise be ignored in silence.</summary>
    public void Forbid(string reason, params ReadOnlySpan<Flag> flags)
    {
        foreach (var flag in flags)
        {
            if (Has(flag))
                throw new InvalidInputException($"{flag.Name} {reason}");
        }
    }

    public InvalidInputException Refuse(Flag flag, string rule) =>
        new($"{flag.Name} is {Wording.Quote(Text(flag))}, but it must be {rule}.");

    private static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    private static void AddItem(List<string> items, string text)
    {
        string item = text.Trim();
        if (item is ['"', .., '"'])
            items.Add(item[1..^1].Replace("\"\"", "\"", StringComparison.Ordinal));
        else if (item.Length > 0)
            items.Add(item);
    }

    private static string[] Words(SymbolResult? given)
    {
        string[] words = new string[given?.Tokens.Count ?? 0];
        for (int i = 0; i < words.Length; i++)
            words[i] = given!.Tokens[i].Value;
        return words;
    }
}
