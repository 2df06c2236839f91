using System.Text;

namespace HybridCluster.Cli;

/// <summary>Lays out a command's help. The parser's own cannot group options or explain each choice.</summary>
internal static class Help
{
    private const int Width = 100;
    private const int Margin = 26;

    public static string Synopsis(Verb verb) =>
        verb.Verbs.Length > 0
            ? $"{verb.Path} COMMAND ..."
            : $"{verb.Path}{string.Concat(verb.Operands.Select(operand => " " + operand.Name))} [options]";

    public static string Of(Verb verb)
    {
        var text = new StringBuilder();
        Entry(text, "", verb.Summary, 0);
        text.Append("\nUsage: ")
            .Append(Synopsis(verb))
            .Append(verb.Verbs.Length + verb.Operands.Length > 0 ? "\n\n" : "\n");
        foreach (var inner in verb.Verbs)
            Entry(text, "  " + inner.Name, inner.Summary, 16);
        foreach (var operand in verb.Operands)
            Entry(text, "  " + operand.Name, operand.Help, Margin);
        foreach (var group in verb.Groups)
        {
            text.Append('\n').Append(group.Title).Append(":\n");
            foreach (var flag in group.Flags)
                Describe(text, flag);
        }
        if (verb.Verbs.Length > 0)
            text.Append("\nFor a command's options: ").Append(verb.Path).Append(" COMMAND --help\n");
        return verb.Notes is null ? text.ToString() : $"{text}\n{verb.Notes}\n";
    }

    private static void Describe(StringBuilder text, Flag flag)
    {
        string term = $"  {flag.Name} {flag.Value}";
        if (flag is not ChoiceFlag choices)
        {
            Entry(text, term, flag.Help, Margin);
        }
        else if (choices.Choices.All(choice => choice.Help is null))
        {
            Entry(text, term, $"{flag.Help} One of: {choices.Words}.", Margin);
        }
        else
        {
            Entry(text, term, flag.Help, Margin);
            foreach (var choice in choices.Choices)
                Entry(text, "      " + choice.Word, choice.Help ?? "", Margin + 2);
        }
    }

    // The term, and then its meaning from the margin on, wrapped. A term that reaches the margin has a line to itself.
    private static void Entry(StringBuilder text, string term, string meaning, int margin)
    {
        var line = new StringBuilder(term);
        bool termIsLong = term.Length > 0 && term.Length >= margin;
        foreach (string word in meaning.Split(' '))
        {
            if (termIsLong || line.Length + 1 + word.Length > Width)
            {
                text.Append(line).Append('\n');
                line.Clear();
            }
            int spaces = line.Length == 0 ? margin : Math.Max(1, margin - line.Length);
            line.Append(' ', spaces).Append(word);
            termIsLong = false;
        }
        text.Append(line.ToString().TrimEnd()).Append('\n');
    }
}
