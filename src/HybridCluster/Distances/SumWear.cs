using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// How much has been taken out of each cluster's sum since it was built. A row leaves about 2^-106 of itself behind as
/// error, which matters once the rows that have left are far larger than those that stay.
/// </summary>
/// <param name="clusters">The number of clusters. Different threads may work on different ones.</param>
/// <param name="columns">The number of columns.</param>
/// <param name="byColumn">
/// Whether each column must keep its own digits, as where a distance weighs ratios. Otherwise the largest column sets
/// the scale for all.
/// </param>
internal sealed unsafe class SumWear(int clusters, int columns, bool byColumn)
{
    // Up to this ratio of what has left to what stays, even a sum's square keeps all the digits of a double.
    private const double MostRatio = 1 << 24;

    // For each cluster: the weight that has left, the magnitudes that have, and a cache line between it and the next.
    private readonly Centers departed = new(clusters, 1 + (byColumn ? columns : 1) + CpuCache.Line / sizeof(double));

    // A column that was lately the cluster's largest. It usually shows at once that the sum is large enough.
    private readonly int[] largest = new int[clusters];

    /// <summary>Notes that a row of some weight, which was summed times a factor, has left.</summary>
    public void Note(int cluster, in Row row, double weight, double factor)
    {
        var gone = departed[cluster];
        gone[0] += weight;
        if (byColumn)
            row.AddTo(gone.Slice(1, columns), factor);
        else
            gone[1] += factor * row.LargestMagnitude();
    }

    public void Reset(int cluster) => departed[cluster].Clear();

    /// <summary>Whether a sum, with its mass after the columns, must be built again.</summary>
    public bool IsWorn(int cluster, double* high, double* low)
    {
        double Limit(int column) => MostRatio * Math.Abs(high[column] + low[column]);

        var gone = departed[cluster];
        if (gone[0] == 0)
            return false;
        if (gone[0] > Limit(columns))
            return true;
        if (byColumn)
        {
            for (int column = 0; column < columns; column++)
            {
                if (gone[1 + column] > Limit(column))
                    return true;
            }
            return false;
        }

        if (gone[1] <= Limit(largest[cluster]))
            return false;
        for (int column = 0; column < columns; column++)
        {
            if (Limit(column) > Limit(largest[cluster]))
                largest[cluster] = column;
        }
        return gone[1] > Limit(largest[cluster]);
    }
}
