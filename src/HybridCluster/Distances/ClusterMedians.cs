using System.Runtime.InteropServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Each cluster's weighted median of each column. Where half the weight lies on either side of a gap, it is the gap's
/// middle.
/// </summary>
internal sealed class ClusterMedians(Rows rows, WorkerPool workers, int clusters) : CenterRule(clusters)
{
    // Dense rows are read a cache line of columns at a time.
    private const int Strip = 16;

    public override void Apply(Move[] moves, int count)
    {
        foreach (var move in moves.AsSpan(0, count))
        {
            if (move.From >= 0)
                Stale[move.From] = true;
            if (move.To >= 0)
                Stale[move.To] = true;
        }
    }

    public override void Recenter(CenterDistances centerDistances, int[] labels, double[] shifts)
    {
        var members = new Membership(labels, Sizes.Length, row => rows.Weight(row) > 0);
        workers.For(Sizes.Length, 64L * rows.Count * rows.MeanLength, (cluster, _) =>
        {
            shifts[cluster] = 0;
            Sizes[cluster] = members[cluster].Length;
            if (Stale[cluster] && Sizes[cluster] > 0)
            {
                double[] median = rows.IsSparse ? SparseMedian(members[cluster]) : DenseMedian(members[cluster]);
                shifts[cluster] = DenseKernels.SquaredDistance(median, centerDistances.Centers[cluster]);
                median.CopyTo(centerDistances.Centers[cluster]);
                centerDistances.Refresh(cluster);
            }
            Stale[cluster] = false;
        });
    }

    private double Median(Span<(double Value, double Weight)> items, double half)
    {
        var (low, high) = WeightedQuantile.Find(items, half, workers.Cancellation);
        return (low + high) / 2;
    }

    private double Mass(ReadOnlySpan<int> members)
    {
        double mass = 0;
        foreach (int member in members)
            mass += rows.Weight(member);
        return mass;
    }

    private double[] DenseMedian(ReadOnlySpan<int> members)
    {
        double[] median = new double[rows.Columns];
        double half = Mass(members) / 2;
        int strip = Math.Clamp((1 << 20) / members.Length, 1, Math.Min(Strip, rows.Columns));
        var items = new (double, double)[strip * members.Length];
        for (int first = 0; first < median.Length; first += strip)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(strip, median.Length - first);
            for (int m = 0; m < members.Length; m++)
            {
                var row = rows[members[m]];
                for (int c = 0; c < count; c++)
                    items[c * members.Length + m] = (row.Value(first + c), rows.Weight(members[m]));
            }
            for (int c = 0; c < count; c++)
                median[first + c] = Median(items.AsSpan(c * members.Length, members.Length), half);
        }
        return median;
    }

    // Only a column that about half of the weight stores can have a median other than zero.
    private double[] SparseMedian(ReadOnlySpan<int> members)
    {
        double[] median = new double[rows.Columns];
        double[] stored = new double[rows.Columns];
        double mass = Mass(members);
        var columns = new List<(double, double)>?[rows.Columns];
        foreach (int member in members)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            var row = rows[member];
            for (int e = 0; e < row.Length; e++)
                stored[row.Column(e)] += rows.Weight(member);
        }
        foreach (int member in members)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            var row = rows[member];
            for (int e = 0; e < row.Length; e++)
            {
                int column = row.Column(e);
                if (stored[column] <= 0.49 * mass)
                    continue;
                columns[column] ??= [];
                columns[column]!.Add((row.Value(e), rows.Weight(member)));
            }
        }
        for (int column = 0; column < median.Length; column++)
        {
            if (columns[column] is not { } items)
                continue;
            if (items.Count < members.Length)
                items.Add((0, mass - stored[column]));
            median[column] = Median(CollectionsMarshal.AsSpan(items), mass / 2);
        }
        return median;
    }
}
