namespace HybridCluster.Cli;

/// <summary>
/// Finds named columns among a file's: by the exact name, or else regardless of case and stray spaces.
/// </summary>
internal sealed class ColumnMatch
{
    /// <param name="wanted">The names to find.</param>
    /// <param name="header">The file's names. A column without one goes by its number, as the reader names it.</param>
    /// <param name="likely">Places to try first, which tell apart columns that have the same name.</param>
    public ColumnMatch(IReadOnlyList<string> wanted, IReadOnlyList<string> header, int[]? likely = null)
    {
        string[] names = [.. header.Select((name, column) => name.Length > 0 ? name : $"{column + 1}")];
        int[] columns = [.. Enumerable.Range(0, names.Length)];
        int[] tried = likely ?? columns;
        if (tried.Select(column => names[column]).SequenceEqual(wanted))
        {
            Places = tried;
            return;
        }

        var exact = columns.ToLookup(column => names[column]);
        var loose = columns.ToLookup(column => ColumnNames.Key(names[column]));
        List<int> places = [];
        HashSet<int> taken = [];
        foreach (string name in wanted)
        {
            int[] found = [.. exact.Contains(name) ? exact[name] : loose[ColumnNames.Key(name)]];
            if (found.Length != 1 || !taken.Add(found[0]))
            {
                string quoted = Wording.Quote(name);
                Fault = found.Length == 0 ? $"it has no column {quoted}." : $"the name {quoted} fits several columns.";
                return;
            }
            places.Add(found[0]);
        }
        Places = [.. places];
    }

    /// <summary>The file's column for each name; null if one cannot be told.</summary>
    public int[]? Places { get; }

    /// <summary>Why there are no <see cref="Places"/>.</summary>
    public string? Fault { get; }
}
