using System.Runtime.InteropServices;
using HybridCluster.Assignment;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The moves of rows between clusters, of which only the cheapest are listed. A move from a to b that is not listed
/// either costs at least the floor of the arc from a to b, or costs, with b's price, at least a's horizon. Prices only
/// rise, so both stay true. A search that reaches a floor or a horizon asks for more moves.
/// </summary>
internal sealed class MoveGraph : IRangeQuery
{
    // An arc takes about the memory of this many listed moves.
    private const int ArcSize = 8;
    private const int MostNewArcs = 16;

    private readonly PricedRows rows;
    private readonly List<Arc>[] arcs;
    private readonly Dictionary<long, Arc> byEnds = [];
    private readonly Stack<Arc> spare = [];
    private readonly double[] horizons;
    private readonly long[] used;
    private readonly List<int> arrivals = [];
    private readonly CheapestMoves cheapest;

    public MoveGraph(PricedRows rows)
    {
        this.rows = rows;
        arcs = new List<Arc>[rows.Clusters];
        for (int cluster = 0; cluster < arcs.Length; cluster++)
            arcs[cluster] = [];
        horizons = new double[rows.Clusters];
        used = new long[rows.Clusters];
        cheapest = new CheapestMoves(rows);
    }

    public ReadOnlySpan<Arc> ArcsFrom(int cluster) => CollectionsMarshal.AsSpan(arcs[cluster]);

    public double Horizon(int cluster) => horizons[cluster];

    /// <summary>Forgets all moves. The caller then adds those within the margin of each row's own cluster.</summary>
    public void Reset(double margin)
    {
        byEnds.Clear();
        for (int cluster = 0; cluster < arcs.Length; cluster++)
        {
            arcs[cluster].ForEach(spare.Push);
            arcs[cluster].Clear();
            horizons[cluster] = rows.Prices[cluster] + margin;
            used[cluster] = 0;
        }
    }

    public void Add(int row, int to, double cost)
    {
        var arc = ArcBetween(rows.Labels[row], to);
        if (cost >= arc.Floor)
            return;
        arc.Add(row, cost);
        used[arc.From]++;
    }

    /// <summary>Notes that this move of a row, and its dearer ones, are not listed.</summary>
    public void LeaveOut(int row, int to, double cost)
    {
        int from = rows.Labels[row];
        horizons[from] = Math.Min(horizons[from], cost + rows.Prices[to]);
    }

    /// <summary>Makes the arc's cheapest move. <see cref="ListArrivals"/> must follow before the next search.</summary>
    public void Move(Arc arc)
    {
        int row = arc.Row;
        rows.Move(row, arc.To);
        arrivals.Add(row);
        foreach (var other in ArcsFrom(arc.From))
        {
            if (other.Row == row)
                other.Advance(rows.Labels);
        }
    }

    /// <summary>Lists the onward moves of the rows that have moved, and drops the lists that grew too long.</summary>
    public void ListArrivals()
    {
        for (int cluster = 0; cluster < arcs.Length; cluster++)
        {
            if (used[cluster] > Room(cluster))
                Forget(cluster);
        }
        rows.Search.SetOffsets(rows.Prices);
        rows.Search.Run(this, CollectionsMarshal.AsSpan(arrivals));
        arrivals.Clear();
    }

    /// <summary>Lists an arc's cheapest moves again, twice as many as the last time.</summary>
    public void Refill(Arc arc)
    {
        var members = rows.Members(arc.From);
        arc.Depth = Math.Min(members.Length, Math.Max(2 * arc.Depth, (int)Math.Sqrt(members.Length) + 1));

        // The priority is the negated cost, so the dearest of those kept is on top.
        var kept = new PriorityQueue<int, double>(arc.Depth);
        double floor = double.PositiveInfinity;
        foreach (int row in members)
        {
            double cost = rows.Cost(row, arc.To) - rows.Costs[row];
            if (cost >= floor)
                continue;
            if (kept.Count < arc.Depth)
                kept.Enqueue(row, -cost);
            else
                kept.DequeueEnqueue(row, -cost);
            if (kept.Count == arc.Depth && arc.Depth < members.Length && kept.TryPeek(out _, out double negated))
                floor = -negated;
        }
        used[arc.From] += kept.Count - arc.Count;
        arc.Clear();
        arc.Floor = floor;
        foreach (var (row, negated) in kept.UnorderedItems)
            arc.Add(row, -negated);
    }

    /// <summary>
    /// Pushes a cluster's horizon out, by adding arcs to the clusters that are cheapest to reach: some that the search
    /// has settled, and some that it has not. Returns the horizon among the latter.
    /// </summary>
    public double Widen(int from, bool[] settled)
    {
        cheapest.Find(from);
        double[] priced = new double[arcs.Length];
        for (int to = 0; to < priced.Length; to++)
            priced[to] = cheapest.Costs[to] + rows.Prices[to];
        foreach (var arc in ArcsFrom(from))
        {
            double oldFloor = Math.Min(arc.Floor, horizons[from] - rows.Prices[arc.To]);
            ListCheapest(arc, oldFloor);
            priced[arc.To] = double.PositiveInfinity;
        }

        int width = (int)Math.Min(Room(from) / (8 * ArcSize), MostNewArcs);
        Span<int> added = [0, 0];
        double unsettledHorizon = double.PositiveInfinity;
        horizons[from] = double.PositiveInfinity;
        foreach (int to in Ranking.Ascending(priced))
        {
            if (priced[to] == double.PositiveInfinity)
                break;
            int group = settled[to] ? 1 : 0;
            if (added[group] < width)
            {
                ListCheapest(ArcBetween(from, to), double.NegativeInfinity);
                added[group]++;
                continue;
            }
            horizons[from] = Math.Min(horizons[from], priced[to]);
            if (!settled[to])
                unsettledHorizon = Math.Min(unsettledHorizon, priced[to]);
        }
        return unsettledHorizon;
    }

    double IRangeQuery.Ceiling(int row, int guess) => rows.Costs[row] + horizons[rows.Labels[row]];

    void IRangeQuery.Take(int row, ReadOnlySpan<int> centers)
    {
        int from = rows.Labels[row];
        foreach (int to in centers)
        {
            double cost = rows.Cost(row, to) - rows.Costs[row];
            if (to == from || cost + rows.Prices[to] >= horizons[from])
                continue;
            if (used[from] > Room(from))
                LeaveOut(row, to, cost);
            else
                Add(row, to, cost);
        }
    }

    // What a cluster's lists may take, in moves. Over all clusters it is linear in the rows.
    private long Room(int cluster) => 12L * rows.Sizes[cluster] + (1 << 21) / arcs.Length + 64 * ArcSize;

    private void ListCheapest(Arc arc, double knownFloor)
    {
        double cost = cheapest.Costs[arc.To];
        arc.Floor = Math.Max(knownFloor, cost);
        if (cost < arc.Cost)
        {
            arc.Add(cheapest.Rows[arc.To], cost);
            used[arc.From]++;
        }
    }

    private Arc ArcBetween(int from, int to)
    {
        ref var arc = ref CollectionsMarshal.GetValueRefOrAddDefault(byEnds, Key(from, to), out _);
        if (arc is null)
        {
            arc = spare.Count > 0 ? spare.Pop() : new Arc();
            arc.Reset(from, to);
            arcs[from].Add(arc);
            used[from] += ArcSize;
        }
        return arc;
    }

    private void Forget(int cluster)
    {
        foreach (var arc in arcs[cluster])
            byEnds.Remove(Key(cluster, arc.To));
        arcs[cluster].Clear();
        horizons[cluster] = double.NegativeInfinity;
        used[cluster] = 0;
    }

    private long Key(int from, int to) => (long)from * arcs.Length + to;
}
