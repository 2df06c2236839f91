namespace HybridCluster.Evaluation;

/// <summary>
/// Somebody's labels, renumbered from 0 in ascending order. -1 stays, and marks a row that is left out.
/// </summary>
/// <param name="Codes">Each row's cluster.</param>
/// <param name="Labels">Each cluster's label as it was given.</param>
internal sealed record Labeling(int[] Codes, int[] Labels)
{
    public int Count => Labels.Length;

    public static Labeling Of(ReadOnlySpan<int> labels, int rows)
    {
        if (labels.Length != rows)
            throw new InvalidInputException(
                $"There are {labels.Length} labels for {rows} rows: "
                    + "give one for each row, and -1 for a row to leave out."
            );
        var places = new Dictionary<int, int>();
        foreach (int label in labels)
            places.TryAdd(label, -1);
        places.Remove(-1);
        int[] distinct = new int[places.Count];
        int[] codes = new int[rows];
        places.Keys.CopyTo(distinct, 0);
        Array.Sort(distinct);
        for (int j = 0; j < distinct.Length; j++)
            places[distinct[j]] = j;
        for (int i = 0; i < rows; i++)
            codes[i] = labels[i] == -1 ? -1 : places[labels[i]];
        return new(codes, distinct);
    }
}
