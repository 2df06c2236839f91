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
        var columns = Enumerable.Range(0, header.Count);
        ILookup<string, int> exact = columns.ToLookup(Name);
        ILookup<string, int> loose = columns.ToLookup(column => ColumnPlan.Key(Name(column)));
        int[] places = likely ?? [.. Enumerable.Range(0, Math.Min(wanted.Count, header.Count))];
        bool fits = (likely is not null || wanted.Count == header.Count) && places.Select(Name).SequenceEqual(wanted);
        Places = fits ? places : new int[wanted.Count];
        for (int i = 0; !fits && Places is not null && i < wanted.Count; i++)
        {
            int[] found = [.. exact.Contains(wanted[i]) ? exact[wanted[i]] : loose[ColumnPlan.Key(wanted[i])]];
            if (found.Length == 1 && Array.IndexOf(Places, found[0], 0, i) < 0)
                Places[i] = found[0];
            else
            {
                Places = null;
                Fault =
                    found.Length == 0
                        ? $"it has no column {Wording.Quote(wanted[i])}."
                        : $"the name {Wording.Quote(wanted[i])} fits several columns.";
            }
        }

        string Name(int column) => header[column].Length > 0 ? header[column] : $"{column + 1}";
    }

    /// <summary>The file's column for each name; null if one cannot be told.</summary>
    public int[]? Places { get; }

    /// <summary>Why there are no <see cref="Places"/>.</summary>
    public string? Fault { get; }
}
