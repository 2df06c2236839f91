using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>
/// Each cluster's weighted sum of rows, updated from the moved rows alone. The sums have twice a double's precision,
/// so a centre depends on which rows its cluster holds, and not on the rows that have passed through it.
/// </summary>
internal sealed unsafe class ClusterSums : CenterRule, IDisposable
{
    private const long WorkPerStep = 1 << 25;

    private readonly Rows rows;
    private readonly Distance distance;
    private readonly WorkerPool workers;
    private readonly Ranks ranks;
    private readonly int clusters;
    private readonly int columns;
    private readonly int width;
    private readonly bool spherical;
    private readonly bool adjustsMeans;
    private readonly SumWear wear;
    private readonly int[] rebuilds;

    // The clusters that single moves have changed on this rank, though their centres may be up to date.
    private readonly bool[] unshared;
    private readonly AlignedBuffer own;

    // The sums over all ranks; on one rank, the same memory as its own.
    private readonly AlignedBuffer total;

    // The labels that the sums were last said to follow.
    private int[] labels = [];

    public ClusterSums(Rows rows, Distance distance, WorkerPool workers, Ranks ranks, int clusters)
        : base(clusters)
    {
        this.rows = rows;
        this.distance = distance;
        this.workers = workers;
        this.ranks = ranks;
        this.clusters = clusters;
        columns = rows.Columns;
        spherical = distance.IsSpherical;
        adjustsMeans = !distance.CenterIsPlainMean;
        wear = new(clusters, columns, byColumn: distance.LeastValue > 0);
        rebuilds = new int[clusters];
        unshared = new bool[clusters];

        // A cluster's high parts, then its low parts; each has the columns, the mass and the number of rows.
        width = (columns + 2 + 3) & ~3;
        own = workers.NewBuffer(4L * clusters * width);
        total = ranks.IsDistributed ? workers.NewBuffer(4L * clusters * width) : own;
    }

    public int Count => clusters;

    /// <summary>Whether the sums are of directions, whose distances are differences from 1.</summary>
    public bool IsSpherical => spherical;

    /// <summary>How often the cluster has been summed from nothing.</summary>
    public int Builds(int cluster) => 1 + rebuilds[cluster];

    /// <summary>The cluster's total weight.</summary>
    public double Mass(int cluster) => Sum(cluster, columns);

    /// <summary>The cluster's rows with influence, now.</summary>
    public long Members(int cluster) => (long)Sum(cluster, columns + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(int cluster, int column)
    {
        Debug.Assert((uint)column < (uint)(columns + 2));
        double* high = High(total, cluster) + column;
        return high[0] + high[width];
    }

    /// <summary>The length of the cluster's sum.</summary>
    public double Length(int cluster)
    {
        double* high = High(total, cluster);
        return Math.Sqrt(
            Math.Max(0, Dot(cluster, Row.Dense(high, columns)) + Dot(cluster, Row.Dense(high + width, columns)))
        );
    }

    /// <summary>The product of a row with the cluster's sum.</summary>
    public double Dot(int cluster, in Row row) =>
        row.Dot(new(High(total, cluster), columns)) + row.Dot(new(High(total, cluster) + width, columns));

    /// <summary>The sum as it would be without factor times a value.</summary>
    public double SumWithout(int cluster, int column, double factor, double value)
    {
        Debug.Assert((uint)column < (uint)(columns + 2));
        double high = High(total, cluster)[column];
        double low = High(total, cluster)[width + column];
        Compensated.AddProduct(ref high, ref low, -factor, value);
        return high + low;
    }

    /// <summary>
    /// Writes the mean that a cluster would have without one of its rows, <paramref name="x"/>. All rows must be on
    /// this rank, and count as they are, not by direction.
    /// </summary>
    public void MeanWithout(int cluster, int row, ReadOnlySpan<double> x, Span<double> mean)
    {
        // Where one row is nearly all of a column's sum, taking it out would leave mostly the sum's rounding errors.
        // Only one row of a cluster can be that, so summing the others again costs a pass over the rows little.
        const double LeastShare = 1.0 / (1 << 16);
        Debug.Assert(!spherical && !ranks.IsDistributed);
        double weight = rows.Weight(row);
        double mass = MassWithout(cluster, weight);
        for (int column = 0; column < columns; column++)
        {
            double rest = SumWithout(cluster, column, weight, x[column]);
            double size = Math.Abs(weight * x[column]);
            if (Math.Abs(rest) < LeastShare * size)
                rest = SumOfSmallerRows(cluster, row, column, size / 2) ?? rest;
            mean[column] = rest / mass;
        }
    }

    /// <summary>The mass as it would be without a row's weight.</summary>
    public double MassWithout(int cluster, double weight) => SumWithout(cluster, columns, 1, weight);

    public override void Apply(Move[] moves, int count)
    {
        // A thread takes a range of clusters and all moves in order, so each sum sees the same additions however they
        // are shared out.
        long workPerMove = 4L * rows.MeanLength + 16;
        int parts = Math.Min(workers.Size, clusters);
        int step = (int)Math.Clamp(WorkPerStep / workPerMove, 1, int.MaxValue / 2);
        for (int first = 0; first < count; first += step)
        {
            int start = first;
            int end = Math.Min(first + step, count);
            workers.For(parts, (end - start) * workPerMove, (part, _) =>
                Apply(
                    moves.AsSpan(start, end - start),
                    (int)((long)clusters * part / parts),
                    (int)((long)clusters * (part + 1) / parts)
                )
            );
        }
    }

    /// <summary>Adds a row to a cluster (sign 1) or takes it out (sign -1).</summary>
    [MethodImpl(Hot.Code)]
    public void Add(int row, int cluster, int sign)
    {
        var values = rows[row];
        double weight = sign * rows.Weight(row);
        double factor = spherical ? distance.RowFactor(values) : 1;
        if (weight == 0 || factor == 0)
            return;
        double* high = High(own, cluster);
        AddTo(high, values, weight, factor, sign);
        Debug.Assert(high[columns + 1] >= 0, "A row has left a cluster that it was not in.");
        if (high[columns + 1] == 0)
            Clear(cluster);
        else if (sign < 0)
            wear.Note(cluster, values, -weight, -weight * factor);

        // Neighbouring flags belong to other threads, so they are written only when they change.
        if (!Stale[cluster])
            Stale[cluster] = true;
    }

    public override void Recenter(CenterDistances centerDistances, int[] labels, double[] shifts)
    {
        this.labels = labels;
        long work = 8L * Stale.AsSpan().Count(true) * columns;
        List<int> worn = [];
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            if (Stale[cluster] && IsWorn(cluster))
                worn.Add(cluster);
        }
        if (worn.Count > 0)
            workers.For(worn.Count, (long)worn.Count * rows.Count, (w, _) => Rebuild(worn[w]));
        if (ranks.IsDistributed)
            ShareAmongRanks();
        workers.For(clusters, work, (cluster, _) =>
            shifts[cluster] = Stale[cluster] ? Recenter(centerDistances, cluster) : 0
        );
    }

    /// <summary>Moves one centre to its cluster's mean, and returns how far, squared.</summary>
    public double Recenter(CenterDistances centerDistances, int cluster)
    {
        Stale[cluster] = false;
        Sizes[cluster] = Members(cluster);
        if (Sizes[cluster] == 0)
            return 0;
        var center = centerDistances.Centers[cluster];
        double shift;
        if (adjustsMeans)
        {
            double[] before = ArrayPool<double>.Shared.Rent(columns);
            center.CopyTo(before);
            Mean(cluster, center);
            distance.Normalize(center);
            shift = DenseKernels.SquaredDistance(center, before);
            ArrayPool<double>.Shared.Return(before);
        }
        else
        {
            shift = Mean(cluster, center);
        }
        centerDistances.Refresh(cluster);
        return shift;
    }

    /// <summary>Takes a row from one cluster to another, as the labels already show. The centres stay.</summary>
    public void Transfer(int row, int from, int to, int[] labels)
    {
        this.labels = labels;
        Add(row, from, -1);
        Add(row, to, 1);
        if (IsWorn(from))
            Rebuild(from);
        if (!ranks.IsDistributed)
            return;

        // Until the sums are next shared, this rank sees its own moves alone.
        var values = rows[row];
        double weight = rows.Weight(row);
        double factor = distance.RowFactor(values);
        AddTo(High(total, from), values, -weight, factor, -1);
        AddTo(High(total, to), values, weight, factor, 1);
        unshared[from] = true;
        unshared[to] = true;
    }

    /// <summary>Writes the cluster's mean, and returns its squared distance from what was there.</summary>
    public double Mean(int cluster, Span<double> mean)
    {
        Debug.Assert(mean.Length >= columns);
        double* high = High(total, cluster);
        double* low = high + width;
        fixed (double* quotient = mean)
            return Compensated.Divide(high, low, high[columns], low[columns], quotient, columns);
    }

    public void Dispose()
    {
        own.Dispose();
        total.Dispose();
    }

    // The moves that touch a range of clusters are picked out a batch at a time, without branches, so that their rows
    // can be fetched ahead.
    [MethodImpl(Hot.Code)]
    private void Apply(ReadOnlySpan<Move> moves, int firstCluster, int endCluster)
    {
        const int Batch = 256;
        Move* steps = stackalloc Move[2 * Batch + 1];
        uint range = (uint)(endCluster - firstCluster);
        bool prefetches = rows.WorthPrefetching;
        int ahead = rows.RowBytes > 8 * CpuCache.Line ? 2 : 8;
        for (; !moves.IsEmpty; moves = moves[Math.Min(Batch, moves.Length)..])
        {
            int count = 0;
            foreach (var move in moves[..Math.Min(Batch, moves.Length)])
            {
                steps[count] = new(move.Row, move.From, -1);
                count += (uint)(move.From - firstCluster) < range ? 1 : 0;
                steps[count] = new(move.Row, -1, move.To);
                count += (uint)(move.To - firstCluster) < range ? 1 : 0;
            }
            for (int s = 0; s < count; s++)
            {
                if (prefetches && s + ahead < count)
                    CpuCache.Prefetch(rows.Address(steps[s + ahead].Row), rows.RowBytes, most: 64 * CpuCache.Line);
                Add(steps[s].Row, Math.Max(steps[s].From, steps[s].To), steps[s].To >= 0 ? 1 : -1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTo(double* high, in Row values, double weight, double factor, int sign)
    {
        double* low = high + width;
        values.AddTo(high, low, weight * factor);

        // With what that product lost, a weight of n adds exactly what n copies would.
        double lost = spherical ? Math.FusedMultiplyAdd(weight, factor, -(weight * factor)) : 0;
        if (lost != 0)
            values.AddTo(high, low, lost);
        Compensated.Add(ref high[columns], ref low[columns], weight);
        high[columns + 1] += sign;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* High(AlignedBuffer buffer, int cluster)
    {
        Debug.Assert((uint)cluster < (uint)clusters);
        return (double*)buffer.Start + 2L * cluster * width;
    }

    // Null if another row reaches the limit: then the values themselves cancel, and a new sum would be no better.
    private double? SumOfSmallerRows(int cluster, int except, int column, double limit)
    {
        Compensated sum = default;
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] != cluster || row == except)
                continue;
            double term = rows.Weight(row) * rows[row].At(column);
            if (Math.Abs(term) >= limit)
                return null;
            sum.Add(term);
        }
        return sum.Value;
    }

    private bool IsWorn(int cluster) => wear.IsWorn(cluster, High(own, cluster), High(own, cluster) + width);

    private void Clear(int cluster)
    {
        new Span<double>(High(own, cluster), 2 * width).Clear();
        wear.Reset(cluster);
    }

    private void Rebuild(int cluster)
    {
        Clear(cluster);
        rebuilds[cluster]++;
        for (int row = 0; row < rows.Count; row++)
        {
            if (labels[row] == cluster)
                Add(row, cluster, 1);
        }
    }

    // Only the clusters that changed on some rank travel.
    private void ShareAmongRanks()
    {
        double[] changed = [.. Stale.Select((stale, cluster) => stale || unshared[cluster] ? 1.0 : 0)];
        Array.Clear(unshared);
        ranks.Sum(changed);
        int[] travelling = [.. Enumerable.Range(0, clusters).Where(cluster => changed[cluster] > 0)];
        Centers high = new(travelling.Length, columns + 2);
        Centers low = new(travelling.Length, columns + 2);
        for (int t = 0; t < travelling.Length; t++)
        {
            new Span<double>(High(own, travelling[t]), columns + 2).CopyTo(high[t]);
            new Span<double>(High(own, travelling[t]) + width, columns + 2).CopyTo(low[t]);
        }
        ranks.Sum(high.Values, low.Values);
        for (int t = 0; t < travelling.Length; t++)
        {
            high[t].CopyTo(new Span<double>(High(total, travelling[t]), columns + 2));
            low[t].CopyTo(new Span<double>(High(total, travelling[t]) + width, columns + 2));
            Stale[travelling[t]] = true;
            rebuilds[travelling[t]]++;
        }
    }
}
