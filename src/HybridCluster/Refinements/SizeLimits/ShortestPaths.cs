using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Brings the sizes within their limits by successive shortest paths, the textbook method for a flow of least cost.
/// Each cluster has a quota within the limits. A cluster above its quota has an excess, which must flow along arcs to
/// one below it. One more node, the pool, trades quotas: flow into it raises a quota, and flow out of it lowers one.
/// An arc's length is its cost plus the price at its head less that at its tail, which is never negative. Raising the
/// prices by the distances keeps that so, and makes the shortest paths free.
/// </summary>
internal sealed class ShortestPaths(PricedRows rows, MoveGraph graph, SizeLimits limits)
{
    private readonly int pool = rows.Clusters;
    private readonly double[] prices = rows.Prices;
    private readonly int[] quotas = new int[rows.Clusters];
    private readonly long[] excesses = new long[rows.Clusters + 1];
    private readonly double[] distances = new double[rows.Clusters + 1];
    private readonly bool[] settled = new bool[rows.Clusters + 1];
    private readonly Link[] links = new Link[rows.Clusters + 1];
    private readonly List<int> reached = [];
    private readonly PriorityQueue<Step, double> queue = new();
    private double frontier;

    /// <summary>Sets the quotas that suit the prices, and returns the total excess.</summary>
    public long SetQuotas()
    {
        long total = 0;
        excesses[pool] = -rows.Labels.Length;
        for (int j = 0; j < pool; j++)
        {
            // A cluster dearer than the pool is full, and a cheaper one is at its minimum.
            int least = prices[j] > prices[pool] ? limits.Most : limits.Least;
            int most = prices[j] < prices[pool] ? limits.Least : limits.Most;
            quotas[j] = Math.Clamp(rows.Sizes[j], least, most);
            excesses[j] = rows.Sizes[j] - quotas[j];
            excesses[pool] += quotas[j];
            total += Math.Max(excesses[j], 0);
        }
        return total + Math.Max(excesses[pool], 0);
    }

    /// <summary>Moves rows and raises prices until no excess is left. Returns the highest price reached.</summary>
    public double Balance()
    {
        while (excesses.AsSpan().ContainsAnyExcept(0))
        {
            Search();
            for (int node = 0; node <= pool; node++)
            {
                if (settled[node])
                    prices[node] += frontier - distances[node];
            }
            foreach (int sink in reached)
            {
                while (excesses[sink] < 0 && IsOpen(sink))
                    Send(sink);
            }
            graph.ListArrivals();
        }
        double highest = DenseKernels.LargestMagnitude(prices);
        TidyPrices();
        return highest;
    }

    // Dijkstra's search from the nodes with an excess, until it has reached a third of those that lack rows.
    private void Search()
    {
        Array.Fill(distances, double.PositiveInfinity);
        Array.Clear(settled);
        queue.Clear();
        reached.Clear();
        frontier = 0;
        int sinks = excesses.Count(excess => excess < 0);
        long supply = 0;
        for (int node = 0, sources = 0; node <= pool && sources < 2 * sinks; node++)
        {
            if (excesses[node] <= 0)
                continue;
            Reach(node, 0, new Link(-1, null, 0));
            supply += excesses[node];
            sources++;
        }

        long wanted = Math.Min(supply, (sinks + 2) / 3);
        while (reached.Count < wanted && queue.TryDequeue(out var step, out double distance))
        {
            rows.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            frontier = distance;
            Take(step);
        }
        if (reached.Count == 0)
            throw new InvalidOperationException("No path leads to a cluster with room, though the limits can be met.");
    }

    private void Take(Step step)
    {
        int node = step.Node;
        if (step.Kind == StepKind.Horizon)
        {
            Leave(node, graph.Widen(node, settled));
        }
        else if (step.Kind == StepKind.Floor && !settled[node])
        {
            if (!step.Arc!.IsKnown)
                graph.Refill(step.Arc);
            Follow(step.Arc);
        }
        else if (step.Kind == StepKind.Node && !settled[node])
        {
            settled[node] = true;
            if (excesses[node] < 0)
                reached.Add(node);
            if (node == pool)
                LeavePool();
            else
                Leave(node, graph.Horizon(node));
        }
    }

    [MethodImpl(Hot.Code)]
    private void Leave(int cluster, double horizon)
    {
        foreach (var arc in graph.ArcsFrom(cluster))
        {
            if (!settled[arc.To])
                Follow(arc);
        }
        if (quotas[cluster] < limits.Most && !settled[pool])
            Reach(pool, Through(cluster, prices[pool]), new Link(cluster, null, 0));
        if (horizon < double.PositiveInfinity)
            queue.Enqueue(new Step(StepKind.Horizon, cluster, null), Through(cluster, horizon));
    }

    private void LeavePool()
    {
        for (int j = 0; j < pool; j++)
        {
            if (quotas[j] > limits.Least && !settled[j])
                Reach(j, Through(pool, prices[j]), new Link(pool, null, 0));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(Arc arc)
    {
        double distance = Through(arc.From, (arc.IsKnown ? arc.Cost : arc.Floor) + prices[arc.To]);
        if (distance >= distances[arc.To])
            return;
        if (arc.IsKnown)
            Reach(arc.To, distance, new Link(arc.From, arc, arc.Cost));
        else
            queue.Enqueue(new Step(StepKind.Floor, arc.To, arc), distance);
    }

    // The distance of a step from a settled node, given its cost plus the price at its head. Only rounding, or a
    // horizon that prices have passed, can put it behind the frontier.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Through(int node, double priced)
    {
        double distance = distances[node] + (priced - prices[node]);
        return distance > frontier ? distance : frontier;
    }

    private void Reach(int node, double distance, Link link)
    {
        if (distance >= distances[node])
            return;
        distances[node] = distance;
        links[node] = link;
        queue.Enqueue(new Step(StepKind.Node, node, null), distance);
    }

    // Whether the path to a node is still free, and its source still has an excess. Other paths may share its links.
    private bool IsOpen(int node)
    {
        for (; links[node].From >= 0; node = links[node].From)
        {
            var (from, arc, cost) = links[node];
            if (arc is not null && !(arc.IsKnown && arc.Cost <= cost))
                return false;
            if (node == pool && quotas[from] == limits.Most)
                return false;
            if (from == pool && quotas[node] == limits.Least)
                return false;
        }
        return excesses[node] > 0;
    }

    private void Send(int node)
    {
        excesses[node]++;
        for (; links[node].From >= 0; node = links[node].From)
        {
            var (from, arc, _) = links[node];
            if (arc is not null)
                graph.Move(arc);
            else if (node == pool)
                quotas[from]++;
            else
                quotas[node]--;
        }
        excesses[node]--;
    }

    // Undoes the rounding that would make the next quotas wrong, and takes out what all prices have in common.
    private void TidyPrices()
    {
        double lowest = double.PositiveInfinity;
        for (int j = 0; j < pool; j++)
        {
            if (quotas[j] < limits.Most)
                prices[j] = Math.Min(prices[j], prices[pool]);
            if (quotas[j] > limits.Least)
                prices[j] = Math.Max(prices[j], prices[pool]);
            lowest = Math.Min(lowest, prices[j]);
        }
        prices[pool] = Math.Clamp(prices[pool], lowest, prices.Take(pool).Max());
        for (int node = 0; node <= pool; node++)
            prices[node] -= lowest;
    }

    private enum StepKind
    {
        /// <summary>Settle a node.</summary>
        Node,

        /// <summary>Find an arc's cheapest move, of which only a floor is known.</summary>
        Floor,

        /// <summary>List more arcs from a cluster.</summary>
        Horizon,
    }

    private readonly record struct Step(StepKind Kind, int Node, Arc? Arc);

    /// <summary>How the search came to a node: from no other (-1), by an arc at some cost, or by a quota.</summary>
    private readonly record struct Link(int From, Arc? Arc, double Cost);
}
