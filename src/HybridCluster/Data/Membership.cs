namespace HybridCluster.Data;

/// <summary>The rows of each cluster, in order. Rows labelled -1 belong to none.</summary>
internal sealed class Membership
{
    private readonly int[] starts;

    public Membership(ReadOnlySpan<int> labels, int clusters, Func<int, bool>? include = null)
    {
        // A counting sort. Each cluster's entry is one place late while it serves as the cursor, and ends up in its
        // own.
        starts = new int[clusters + 2];
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0 && include?.Invoke(row) != false)
                starts[labels[row] + 2]++;
        }
        for (int j = 2; j < starts.Length; j++)
            starts[j] += starts[j - 1];
        Order = new int[starts[^1]];
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0 && include?.Invoke(row) != false)
                Order[starts[labels[row] + 1]++] = row;
        }
    }

    /// <summary>All members, cluster after cluster.</summary>
    public int[] Order { get; }

    public ReadOnlySpan<int> this[int cluster] => Order.AsSpan(starts[cluster], starts[cluster + 1] - starts[cluster]);

    /// <summary>Where a cluster begins in <see cref="Order"/>.</summary>
    public int Start(int cluster) => starts[cluster];
}
