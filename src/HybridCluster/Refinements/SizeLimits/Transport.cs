using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The cheapest assignment of rows to centres under size limits: a transport problem with k sinks (Bradley, Bennett and
/// Demiriz, "Constrained K-Means Clustering"). An assignment is the cheapest if there are prices under which each row
/// has its cheapest cluster, and all clusters have one price except full ones (dearer) and those at their minimum.
/// The prices are kept from one call to the next, so after a small shift of the centres few rows are left to move.
/// </summary>
internal sealed class Transport : IDisposable
{
    private const int SampleStep = 4;

    // How many moves a pass lists for each row that the last one left in excess. Too few cost only another pass.
    private const int MovesPerExcess = 24;

    // Prices this many times the total cost would round away the differences between assignments.
    private const double GreatestPrice = 1e3;

    private readonly PricedRows rows;
    private readonly SizeLimits limits;
    private readonly PricedAssignment assignment;
    private readonly MoveGraph graph;
    private readonly ShortestPaths paths;
    private long lastExcess;

    /// <summary>The rows must have no weights and be on one rank, and the limits must be possible to meet.</summary>
    public Transport(Problem problem, CenterDistances centerDistances, SizeLimits limits)
    {
        this.limits = limits;
        rows = new PricedRows(problem, centerDistances);
        assignment = new PricedAssignment(rows);
        graph = new MoveGraph(rows);
        paths = new ShortestPaths(rows, graph, limits);
        lastExcess = ChanceExcess;
    }

    /// <summary>The last assignment. The next one overwrites it.</summary>
    public int[] Labels => rows.Labels;

    /// <summary>Each cluster's price in that assignment.</summary>
    public ReadOnlySpan<double> Prices => rows.Prices.AsSpan(0, rows.Clusters);

    // The excess that chance alone leaves: about the root of its size in each cluster.
    private long ChanceExcess => (long)Math.Sqrt((double)Labels.Length * rows.Clusters);

    /// <summary>Finds the cheapest assignment to the centres as they now stand.</summary>
    public void Solve()
    {
        rows.Search.Load();
        Assign();
        if (lastExcess > 2 * ChanceExcess && Labels.Length > 8L * SampleStep * rows.Clusters)
        {
            TakePricesFromSample();
            lastExcess = ChanceExcess;
            Assign();
        }
        double highestPrice = paths.Balance();

        // Prices that start from 0 end below the total cost. Those left by centres that were far off need not.
        if (highestPrice > GreatestPrice * Math.Abs(TotalCost()))
        {
            Array.Clear(rows.Prices);
            Assign();
            paths.Balance();
        }
    }

    /// <summary>
    /// Whether the last assignment costs less than another by more than rounding. Among equally cheap ones a fit could
    /// go round for ever.
    /// </summary>
    public bool Beats(int[] others)
    {
        Compensated gain = default;
        double scale = 0;
        int[] labels = Labels;
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] == others[row])
                continue;
            double other = rows.Cost(row, others[row]);
            gain.Add(other - rows.Costs[row]);
            scale += Math.Abs(other);
        }
        return gain.Value > 1e-13 * scale;
    }

    public void Write(BinaryCodec state)
    {
        state.WriteArray<double>(rows.Prices);
        state.WriteArray<int>(Labels);
        state.WriteArray([lastExcess]);
    }

    public void Read(BinaryCodec state)
    {
        state.ReadArray<double>().CopyTo(rows.Prices, 0);
        state.ReadArray<int>().CopyTo(Labels, 0);
        lastExcess = state.ReadArray<long>()[0];
    }

    public void Dispose() => rows.Dispose();

    private void Assign()
    {
        assignment.Run(graph, Math.Min(MovesPerExcess * lastExcess, 2L * Labels.Length) + 16L * rows.Clusters);
        lastExcess = paths.SetQuotas();
    }

    private double TotalCost()
    {
        double total = 0;
        foreach (double cost in rows.Costs)
            total += cost;
        return total;
    }

    // Each unit of excess takes a path of its own, so far-off prices are first put nearly right on fewer rows.
    private void TakePricesFromSample()
    {
        var rng = new Rng((ulong)Labels.Length);
        int[] sample = new int[Labels.Length / SampleStep];
        for (int s = 0; s < sample.Length; s++)
            sample[s] = s * SampleStep + rng.Next(SampleStep);
        var sampleLimits = limits.ForSample(sample.Length, Labels.Length);
        using var coarse = new Transport(rows.Problem.Select(sample), rows.CenterDistances, sampleLimits);
        rows.Prices.CopyTo(coarse.rows.Prices, 0);
        coarse.Solve();
        coarse.rows.Prices.CopyTo(rows.Prices, 0);
    }
}
