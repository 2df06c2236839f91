namespace HybridCluster.Hybrid;

/// <summary>The declaration of each <see cref="Effort"/>.</summary>
internal sealed class EffortKind(Effort effort, string name, string help, SearchBudget budget)
    : NamedChoice((int)effort, name, help)
{
    private static readonly SearchBudget Usual = new(
        JudgedShare: 0.01,
        UsualPasses: 300,
        LeastPasses: 20,
        MostWork: 3.5e9,
        Work: 8e8,
        PassesPerMember: 100,
        MostMembers: 8,
        Patience: 2
    );

    private static readonly SearchBudget Large = new(
        JudgedShare: 0.003,
        UsualPasses: 5000,
        LeastPasses: 600,
        MostWork: 1e12,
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
                new(Effort.Thorough, "thorough", "Ten to a hundred times the work.", Large),
                new(Effort.Draft, "draft", "A few passes, for indexes and codebooks; no local minimum.", Usual)
                {
                    IsDraft = true,
                },
            ]
        );

    public SearchBudget Budget => budget;

    /// <summary>Whether the search ends after its first step, whatever the budget allows.</summary>
    public bool TakesOneBreath { get; private init; }

    /// <summary>Whether <see cref="Draft"/> runs in place of the search.</summary>
    public bool IsDraft { get; private init; }

    public static EffortKind Of(Effort effort) => Table[(int)effort];
}
