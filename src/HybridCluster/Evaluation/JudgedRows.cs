using HybridCluster.Assignment;

namespace HybridCluster.Evaluation;

/// <summary>The rows that an audit judges, those with a label and weight, in clusters that are not empty.</summary>
/// <param name="Problem">A view of those rows.</param>
/// <param name="Labels">Their clusters, from 0.</param>
/// <param name="Clusters">Each cluster's code in the labelling that was given.</param>
internal sealed record JudgedRows(Problem Problem, int[] Labels, int[] Clusters)
{
    public static JudgedRows Of(Problem all, Labeling given)
    {
        // A cluster of rows without direction has no centre of its own, but its rows have a cost, so it stays.
        int[] rows = new int[given.Codes.Length];
        int[] codes = new int[rows.Length];
        int count = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            if (given.Codes[i] < 0 || all.Rows.Weight(i) == 0)
                continue;
            rows[count] = i;
            codes[count] = given.Codes[i];
            count++;
        }
        if (count == 0)
            throw new InvalidInputException(
                "No row has both a label and a weight above 0, so there is nothing to audit."
            );
        var filled = Labeling.Of(codes.AsSpan(0, count), count);
        return new(count == rows.Length ? all : all.Select(rows, 0, count), filled.Codes, filled.Labels);
    }
}
