using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;

namespace HybridCluster.Refinements;

/// <summary>
/// Ward's method on weighted centres, for every distance: merge the two whose union costs least, until few enough are
/// left.
/// </summary>
internal sealed class Agglomeration
{
    private readonly Distance distance;
    private readonly WorkerPool workers;
    private readonly Centers centers;
    private readonly double[] masses;
    private readonly double[] costs;
    private readonly int[] partners;
    private readonly int[] parents;
    private readonly List<int> alive = [];

    private Agglomeration(Distance distance, WorkerPool workers, Centers centers, double[] masses)
    {
        this.distance = distance;
        this.workers = workers;
        this.centers = centers.Clone();
        this.masses = (double[])masses.Clone();
        costs = new double[centers.Count];
        partners = new int[centers.Count];
        parents = new int[centers.Count];
        for (int j = 0; j < centers.Count; j++)
        {
            parents[j] = masses[j] > 0 ? j : -1;
            if (masses[j] > 0)
                alive.Add(j);
        }
    }

    /// <summary>
    /// At most k centres, and for each given centre the one that it went into (-1 if it had no mass).
    /// </summary>
    public static (Centers Centers, int[] Map) Merge(
        Distance distance,
        WorkerPool workers,
        Centers centers,
        double[] masses,
        int k
    )
    {
        var state = new Agglomeration(distance, workers, centers, masses);
        if (state.alive.Count > k)
            workers.For(state.alive.Count, 2L * centers.Count * centers.Values.Length, (a, _) =>
                state.FindPartner(state.alive[a])
            );
        while (state.alive.Count > k)
            state.MergeCheapest();

        int[] map = new int[centers.Count];
        for (int j = 0; j < map.Length; j++)
        {
            // A centre is always merged into an earlier one.
            int parent = state.parents[j];
            if (parent == j)
                map[j] = state.alive.BinarySearch(j);
            else
                map[j] = parent < 0 ? -1 : map[parent];
        }
        return (state.centers.Select([.. state.alive]), map);
    }

    // A centre whose partner has changed keeps its old cost, as a lower bound, until it is the cheapest.
    private void MergeCheapest()
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        int a = alive[0];
        foreach (int j in alive)
            a = costs[j] < costs[a] ? j : a;
        if (partners[a] < 0)
        {
            FindPartner(a);
            return;
        }

        int kept = Math.Min(a, partners[a]);
        int gone = Math.Max(a, partners[a]);
        masses[kept] = distance.Merge(centers[kept], masses[kept], centers[gone], masses[gone], centers[kept]);
        parents[gone] = kept;
        alive.Remove(gone);
        costs[kept] = double.PositiveInfinity;
        partners[kept] = -1;
        foreach (int j in alive)
        {
            if (j == kept)
                continue;
            double cost = Cost(kept, j);
            if (cost < costs[kept] || partners[kept] < 0)
            {
                costs[kept] = cost;
                partners[kept] = j;
            }
            if (cost < costs[j])
            {
                costs[j] = cost;
                partners[j] = kept;
            }
            else if (partners[j] == kept || partners[j] == gone)
                partners[j] = -1;
        }
    }

    private void FindPartner(int a)
    {
        costs[a] = double.PositiveInfinity;
        partners[a] = -1;
        foreach (int j in alive)
        {
            if (j == a)
                continue;
            double cost = Cost(a, j);
            if (cost < costs[a] || partners[a] < 0)
            {
                costs[a] = cost;
                partners[a] = j;
            }
        }
    }

    private double Cost(int a, int b) => distance.MergeCost(centers[a], masses[a], centers[b], masses[b]);
}
