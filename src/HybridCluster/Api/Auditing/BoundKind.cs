namespace HybridCluster.Api;

/// <summary>The declaration of each <see cref="BoundMethod"/>.</summary>
internal sealed class BoundKind(BoundMethod method, string name, string help) : NamedChoice((int)method, name, help)
{
    public static ChoiceTable<BoundKind> Table { get; } =
        new(
            "bound",
            null,
            [
                new(BoundMethod.Spectral, "spectral", "Quick, but weak unless the columns are many (default)."),
                new(
                    BoundMethod.Tight,
                    "tight",
                    "Often within a few percent of the best cost; takes seconds to minutes."
                ),
                new(BoundMethod.None, "none", "Save the time."),
            ]
        );
}
