using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Move costs that need the clusters' sums in a row's own columns only, and one total over all columns for the rest.
/// The work for a row then follows what it stores; the centres are not kept up.
/// </summary>
/// <param name="rows">The rows.</param>
/// <param name="sums">Their sums.</param>
/// <param name="squares">Whether the total is of the sums' squares, or of the sums.</param>
internal abstract class SumMoveCosts(Rows rows, ClusterSums sums, bool squares) : MoveCosts(rows, sums)
{
    private readonly Compensated[] totals = new Compensated[sums.Count];
    private readonly int[] counted = new int[sums.Count];

    public override void Restart(WorkerPool workers) =>
        workers.For(Sums.Count, 8L * Sums.Count * Rows.Columns, (cluster, _) => RecountIfRebuilt(cluster));

    public override void Move(int row, int from, int to, int[] labels)
    {
        var values = Rows[row];
        CountColumns(ref totals[from], values, from, -1);
        CountColumns(ref totals[to], values, to, -1);
        base.Move(row, from, to, labels);
        CountColumns(ref totals[from], values, from, 1);
        CountColumns(ref totals[to], values, to, 1);
        RecountIfRebuilt(from);
    }

    protected double Total(int cluster) => Math.Max(0, totals[cluster].Value);

    /// <summary>
    /// The total over the columns that a row does not store. <paramref name="covered"/> is the plain sum over those it
    /// does.
    /// </summary>
    protected double Rest(in Row row, int cluster, double covered)
    {
        if (row.Length == Rows.Columns)
            return 0;
        if (covered < 0.9 * Total(cluster))
            return Total(cluster) - covered;
        var rest = totals[cluster];
        CountColumns(ref rest, row, cluster, -1);
        return Math.Max(0, rest.Value);
    }

    private void RecountIfRebuilt(int cluster)
    {
        if (counted[cluster] == Sums.Builds(cluster))
            return;
        Compensated total = default;
        for (int column = 0; column < Rows.Columns; column++)
            Count(ref total, Sums.Sum(cluster, column), 1);
        totals[cluster] = total;
        counted[cluster] = Sums.Builds(cluster);
    }

    // Each sum is counted in and out by the same rounded term, so the total does not drift.
    private void Count(ref Compensated total, double sum, int sign) => total.Add(sign * (squares ? sum * sum : sum));

    private void CountColumns(ref Compensated total, in Row row, int cluster, int sign)
    {
        for (int e = 0; e < row.Length; e++)
            Count(ref total, Sums.Sum(cluster, row.Column(e)), sign);
    }
}
