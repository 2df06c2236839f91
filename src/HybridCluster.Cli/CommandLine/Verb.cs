using System.CommandLine;

namespace HybridCluster.Cli;

/// <summary>A command: what it takes, what its help says, and what it runs.</summary>
internal sealed class Verb(string name, string summary)
{
    private Verb? parent;

    public string Name => name;

    public string Summary => summary;

    /// <summary>As it is typed, such as "hybridcluster fit".</summary>
    public string Path => parent is null ? name : $"{parent.Path} {name}";

    public Verb[] Verbs { get; init; } = [];

    public Operand[] Operands { get; init; } = [];

    public FlagGroup[] Groups { get; init; } = [];

    /// <summary>The end of the help, shown as it is.</summary>
    public string? Notes { get; init; }

    /// <summary>Gives the exit code. Null for a command that only holds others.</summary>
    public Func<Arguments, int>? Run { get; init; }

    public Command Command => field ??= Build();

    /// <summary>The verb of a command at or below this one.</summary>
    public Verb Find(Command command) =>
        command == Command ? this : Array.Find(Verbs, verb => verb.Holds(command))!.Find(command);

    private bool Holds(Command command) => command == Command || Array.Exists(Verbs, verb => verb.Holds(command));

    private Command Build()
    {
        var command = new Command(name);
        foreach (var verb in Verbs)
        {
            verb.parent = this;
            command.Subcommands.Add(verb.Command);
        }
        foreach (var operand in Operands)
            command.Arguments.Add(operand.Argument);
        foreach (var group in Groups)
        {
            foreach (var flag in group.Flags)
                command.Options.Add(flag.Option);
        }
        return command;
    }
}
