namespace HybridCluster.Evaluation;

/// <summary>
/// A miniature of the data. A row may be in several parts, each with a share of its weight; no clustering of all rows
/// costs less than the best clusterings of the parts together.
/// </summary>
/// <param name="Rows">The rows' numbers.</param>
/// <param name="Weights">The weight that each row has here.</param>
/// <param name="Labels">
/// Each row's cluster in a good clustering, which guides the work and is no part of the proof.
/// </param>
internal sealed record Part(int[] Rows, double[] Weights, int[] Labels)
{
    public int Count => Rows.Length;
}
