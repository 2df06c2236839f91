using System.Runtime.CompilerServices;
using HybridCluster.Assignment;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>Finds, for one cluster, the cheapest move of any of its rows to each of the others.</summary>
internal sealed class CheapestMoves(PricedRows rows) : IRangeQuery
{
    private readonly double[] offsets = new double[rows.Clusters];

    /// <summary>For each cluster, the least cost of a move there; infinite if there is none.</summary>
    public double[] Costs { get; } = new double[rows.Clusters];

    /// <summary>For each cluster, the row of that move.</summary>
    public int[] Rows { get; } = new int[rows.Clusters];

    // A row beats the best move so far if d(x, to) - best(to) < d(x, from), which is a range search. The bests are
    // handed to it after batches that grow, because they soon stop changing.
    public void Find(int from)
    {
        var members = rows.Members(from);
        Array.Fill(Costs, double.PositiveInfinity);
        for (int done = 0; done < members.Length; )
        {
            for (int to = 0; to < offsets.Length; to++)
                offsets[to] = -Costs[to];
            offsets[from] = 0;
            rows.Search.SetOffsets(offsets);
            int batch = Math.Min(members.Length - done, 2 * done + 2);
            rows.Search.Run(this, members.Slice(done, batch));
            done += batch;
        }
        Costs[from] = double.PositiveInfinity;
    }

    public double Ceiling(int row, int guess) => rows.Costs[row];

    [MethodImpl(Hot.Code)]
    public void Take(int row, ReadOnlySpan<int> centers)
    {
        foreach (int to in centers)
        {
            double cost = rows.Cost(row, to) - rows.Costs[row];
            if (cost < Costs[to])
            {
                Costs[to] = cost;
                Rows[to] = row;
            }
        }
    }
}
