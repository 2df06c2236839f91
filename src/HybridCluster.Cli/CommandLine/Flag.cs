using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>
/// An option. Its value stays text until <see cref="Arguments"/> converts it, so that all refusals are worded alike.
/// </summary>
/// <param name="name">With its dashes.</param>
/// <param name="value">What the help calls its value; null for a switch.</param>
/// <param name="help">What it does.</param>
/// <param name="repeats">Whether it may be given again, although its value is no list.</param>
internal class Flag(string name, string? value, string help, bool repeats = false)
{
    /// <summary>The value of an option that takes a list.</summary>
    public const string List = "A,B";

    public string Name => name;

    public string? Value => value;

    public string Help => help;

    /// <summary>Whether it may be given again, to add to its list.</summary>
    public bool IsList => repeats || value == List;

    public Option Option { get; } =
        value switch
        {
            null => new Option<bool>(name) { Arity = ArgumentArity.Zero },
            List => new Option<string[]>(name),
            _ when repeats => new Option<string[]>(name),
            _ => new Option<string>(name),
        };
}

/// <summary>An option whose value is one of a few words.</summary>
internal sealed class ChoiceFlag(string name, string value, string help, Choice[] choices) : Flag(name, value, help)
{
    public ChoiceFlag(string name, string help, params Choice[] choices)
        : this(name, "NAME", help, choices) { }

    public Choice[] Choices => choices;

    /// <summary>The option for choices that the library declares.</summary>
    public static ChoiceFlag Of(string name, string help, NamedChoice[] declared, string value = "NAME") =>
        new(
            name,
            value,
            help,
            Array.ConvertAll(declared, choice => new Choice(choice.Name, choice.Help, choice.Number))
        );

    /// <summary>The place of a word among the choices, or -1.</summary>
    public int IndexOf(string word) =>
        Array.FindIndex(choices, choice => choice.Word.Equals(word, StringComparison.OrdinalIgnoreCase));

    public string Words => string.Join(", ", Array.ConvertAll(choices, choice => choice.Word));
}

/// <summary>One value of a <see cref="ChoiceFlag"/>.</summary>
/// <param name="Word">What the user types.</param>
/// <param name="Help">What the help says of it.</param>
/// <param name="Number">
/// The value of the enumeration that it stands for; by default its place among the choices.
/// </param>
internal sealed record Choice(string Word, string? Help = null, int? Number = null)
{
    public static implicit operator Choice(string word) => new(word);
}

/// <summary>Options that the help lists together.</summary>
internal sealed record FlagGroup(string Title, params Flag[] Flags);

/// <summary>An argument that is known by its place.</summary>
internal sealed class Operand(string name, string help, bool many = false)
{
    public string Name => many ? name + "..." : name;

    public string Help => help;

    public bool TakesMany => many;

    public Argument Argument { get; } =
        many
            ? new Argument<string[]>(name) { Arity = ArgumentArity.ZeroOrMore }
            : new Argument<string>(name) { Arity = ArgumentArity.ZeroOrOne };
}
