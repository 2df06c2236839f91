namespace HybridCluster;

/// <summary>All the choices of one option, in the order of the tool's help.</summary>
/// <param name="option">What a refusal calls the option.</param>
/// <param name="plural">What it calls the choices; null to list their names.</param>
/// <param name="all">The choices.</param>
internal sealed class ChoiceTable<T>(string option, string? plural, T[] all)
    where T : NamedChoice
{
    public T[] All => all;

    /// <summary>Refuses a number that no choice has.</summary>
    public T this[int number] => Find(number) ?? throw ArgumentChecks.Refusal(option, number, Allowed());

    public T? Find(int number)
    {
        foreach (var choice in all)
        {
            if (choice.Number == number)
                return choice;
        }
        return null;
    }

    public T? Find(string name)
    {
        foreach (var choice in all)
        {
            if (choice.Name == name)
                return choice;
        }
        return null;
    }

    /// <summary>The names of the choices that have some property.</summary>
    public string[] Names(Predicate<T> which) => Array.ConvertAll(Array.FindAll(all, which), choice => choice.Name);

    /// <summary>The same, as "a, b or c".</summary>
    public string Alternatives(Predicate<T> which) => Join(Names(which));

    private static string Join(string[] names) =>
        names.Length == 1 ? names[0] : $"{string.Join(", ", names[..^1])} or {names[^1]}";

    private string Allowed() =>
        plural is null ? Join([.. Names(_ => true).Order(StringComparer.Ordinal)]) : $"one of the named {plural}";
}
