namespace HybridCluster.Hybrid;

/// <summary>The declaration of each <see cref="Effort"/>.</summary>
internal sealed class EffortKind(Effort effort, string name, string help, SearchBudget budget)
    : NamedChoice((int)effort, name, help)
{
    private static readonly SearchBudget Usual = new(
        JudgedShare: 0.01,
        LeastPasses: 300,
        Work: 5e8,
        PassesPerMember: 100,
        MostMembers: 6,
        Patience: 2
    );

    private static readonly SearchBudget Large = new(
        JudgedShare: 0.003,
        LeastPasses: 5000,
        Work: 4e10,
        PassesPerMember: 500,
        MostMembers: 80,
        Patience: 4
    );

    public static ChoiceTable<EffortKind> Table { get; } =
        new(
            "effort",
            plural: null,
            [
                new(Effort.Normal, "normal", "Better than many restarts, for the work of a few (default).", Usual),
                new(Effort.Fast, "fast", "About one plain run.", Usual) { TakesOneBreath = true },
                new(Effort.Thorough, "thorough", "About a hundred times the work.", Large),
            ]
        );

    public SearchBudget Budget => budget;

    /// <summary>Whether the search ends after its first step, whatever the budget allows.</summary>
    public bool TakesOneBreath { get; private init; }

    public static EffortKind Of(Effort effort) => Table[(int)effort];
}
