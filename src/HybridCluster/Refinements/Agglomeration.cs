using System.Buffers;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Ward's method on weighted centres, for every distance: merge the two whose union costs least, until few enough are
/// left. Two clusters of masses a and b with union's centre c cost a d(ca, c) + b d(cb, c) more together than apart.
/// That is exact for every Bregman divergence, and for the cosine when a mass is the length of the cluster's sum; for
/// Manhattan it is an estimate.
/// </summary>
internal sealed class Agglomeration
{
    private readonly Distance distance;
    private readonly WorkerPool workers;
    private readonly Centers centers;
    private readonly double[] masses;
    private readonly double[] prices;
    private readonly int[] partners;
    private readonly int[] parents;
    private readonly List<int> alive = [];

    private Agglomeration(Distance distance, WorkerPool workers, Centers centers, double[] masses)
    {
        this.distance = distance;
        this.workers = workers;
        this.centers = centers.Clone();
        this.masses = (double[])masses.Clone();
        prices = new double[centers.Count];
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
            map[j] =
                parent < 0 ? -1
                : parent == j ? state.alive.BinarySearch(j)
                : map[parent];
        }
        return (state.centers.Select([.. state.alive]), map);
    }

    // A centre whose partner has changed keeps its old price, as a lower bound, until it is the cheapest.
    private void MergeCheapest()
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        int a = alive[0];
        foreach (int j in alive)
            a = prices[j] < prices[a] ? j : a;
        if (partners[a] < 0)
        {
            FindPartner(a);
            return;
        }

        int kept = Math.Min(a, partners[a]);
        int gone = Math.Max(a, partners[a]);
        masses[kept] = Join(kept, gone, centers[kept]);
        parents[gone] = kept;
        alive.Remove(gone);
        prices[kept] = double.PositiveInfinity;
        partners[kept] = -1;
        foreach (int j in alive)
        {
            if (j == kept)
                continue;
            double price = Price(kept, j);
            if (price < prices[kept] || partners[kept] < 0)
            {
                prices[kept] = price;
                partners[kept] = j;
            }
            if (price < prices[j])
            {
                prices[j] = price;
                partners[j] = kept;
            }
            else if (partners[j] == kept || partners[j] == gone)
                partners[j] = -1;
        }
    }

    private void FindPartner(int a)
    {
        prices[a] = double.PositiveInfinity;
        partners[a] = -1;
        foreach (int j in alive)
        {
            if (j != a && Price(a, j) is var price && (price < prices[a] || partners[a] < 0))
            {
                prices[a] = price;
                partners[a] = j;
            }
        }
    }

    // Writes the union's centre, which may be a's own, and returns its mass.
    private double Join(int a, int b, Span<double> union)
    {
        double mass = masses[a] + masses[b];
        double share = masses[b] / mass;
        ReadOnlySpan<double> first = centers[a];
        ReadOnlySpan<double> second = centers[b];
        for (int column = 0; column < union.Length; column++)
            union[column] = first[column] + share * (second[column] - first[column]);
        if (distance.IsSpherical)
            mass *= Math.Max(Math.Sqrt(DenseKernels.Dot(union, union)), 1e-9);
        distance.Normalize(union);
        return mass;
    }

    private double Price(int a, int b)
    {
        double reduced = masses[a] * (masses[b] / (masses[a] + masses[b]));
        if (!distance.CenterFollowsSum)
            return reduced * DenseKernels.Reduce<AbsoluteDifference>(centers[a], centers[b]);
        if (distance is not Bregman bregman)
        {
            // On the sphere it is m - |a ca + b cb|, where |a ca + b cb|^2 = m^2 - a b |ca - cb|^2.
            double ward = reduced * DenseKernels.SquaredDistance(centers[a], centers[b]);
            return distance.IsSpherical
                ? ward / (1 + Math.Sqrt(Math.Max(0, 1 - ward / (masses[a] + masses[b]))))
                : ward;
        }
        double[] rented = ArrayPool<double>.Shared.Rent(centers.Columns);
        var union = rented.AsSpan(0, centers.Columns);
        Join(a, b, union);
        double price =
            masses[a] * bregman.Divergence(centers[a], union) + masses[b] * bregman.Divergence(centers[b], union);
        ArrayPool<double>.Shared.Return(rented);
        return price;
    }
}
