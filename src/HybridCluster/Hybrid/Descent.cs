using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster.Hybrid;

/// <summary>The quick local descent that the searches judge their moves by, and the meter of their work.</summary>
/// <param name="problem">The rows.</param>
/// <param name="rules">When a descent is close enough to its minimum to be judged.</param>
/// <param name="k">The number of clusters.</param>
internal sealed class Descent(Problem problem, StopRules rules, int k)
{
    // Setting a refinement up and costing its result take about as long as this many passes.
    private const int Overhead = 4;

    // What a round of listed moves takes, and how many of its sweeps take as long as a pass.
    private const int PassesForEachRound = 2;
    private const int SweepsForEachPass = 3;

    // A row pulls its own centre towards itself. With few rows in a cluster, or many columns, that outweighs
    // the differences between centres: Lloyd stalls, and single moves must follow it.
    private readonly bool withHartigan =
        problem.Distance.CenterFollowsSum
        && !problem.Ranks.IsDistributed
        && problem.Rows.Count / k <= 100 + 2L * problem.Rows.Columns;

    public Problem Problem => problem;

    /// <summary>If set, the descent is <see cref="ListedHartigan"/>, with so many sweeps in each round.</summary>
    public int[]? Schedule { get; init; }

    /// <summary>The work so far, in passes of Lloyd's.</summary>
    public long Passes { get; private set; }

    public long Iterations { get; private set; }

    /// <summary>
    /// Roughly the cycles of one pass. It depends on the shape alone, not on the processor or on how the rows are
    /// stored.
    /// </summary>
    public double PassWork => WorkOfPass(problem, k);

    /// <inheritdoc cref="PassWork"/>
    public static double WorkOfPass(Problem problem, int k) =>
        problem.Ranks.TotalRows * (k * (problem.Rows.Columns + 8.0) / 16 + problem.Rows.Columns + 40)
        + 2000.0 * k
        + 20000;

    /// <summary>The same descent with a meter of its own, for the calling thread alone if asked.</summary>
    public Descent Fork(bool alone) => new(alone ? problem.Alone() : problem, rules, k) { Schedule = Schedule };

    /// <summary>Adds a fork's work to this meter.</summary>
    public void Join(Descent fork)
    {
        Passes += fork.Passes;
        Iterations += fork.Iterations;
    }

    /// <summary>The work so far, as <see cref="ReadMeter"/> takes it from a checkpoint.</summary>
    public long[] Meter => [Passes, Iterations];

    public void ReadMeter(BinaryCodec state) =>
        (Passes, Iterations) = state.ReadArray<long>() is [var passes, var iterations] ? (passes, iterations) : default;

    /// <summary>Every row ends with its nearest centre.</summary>
    public void Run(
        Clustering clustering,
        int mostIterations = int.MaxValue,
        Observer? observer = null,
        Action? ifLloydIsCutShort = null
    )
    {
        var capped = rules with { MaxIterations = Math.Min(rules.MaxIterations, mostIterations) };
        if (Schedule is not null && mostIterations > 1 && clustering.Count > CandidateLists.Length)
        {
            var (rounds, sweeps) = ListedHartigan.Run(clustering, Schedule, capped, observer);
            Passes += PassesForEachRound * rounds + sweeps / SweepsForEachPass + Overhead;
            Iterations += sweeps;
            return;
        }

        var outcome = Lloyd.Run(clustering, capped, observer);
        Count(outcome, 1);
        if (outcome.StopReason != StopReason.NoChange)
            ifLloydIsCutShort?.Invoke();

        // Move costs that no filter bounds are worked out for every row and cluster.
        if (withHartigan && mostIterations > 1)
            Count(SingleMoves.Hartigan(clustering, capped, observer), problem.Distance.HasEuclideanBounds ? 2 : 6);
    }

    /// <summary>Descends from centres, which it takes over.</summary>
    public Partition Settle(Centers centers)
    {
        using var clustering = new Clustering(problem, centers);
        Run(clustering);
        return clustering.ToPartition(default);
    }

    /// <summary>
    /// Descends for a few iterations from more than k centres, which it takes over, and brings them down to k.
    /// </summary>
    public Centers Shrink(Centers centers, int iterations, bool merge)
    {
        using var clustering = new Clustering(problem, centers);
        Run(clustering, iterations);
        if (!merge)
            return CenterMoves.Disperse(clustering, k);
        clustering.Recenter();
        return CenterMoves.Merge(clustering, k);
    }

    private void Count(Outcome outcome, int passesEach)
    {
        Passes += (long)passesEach * outcome.Iterations + Overhead;
        Iterations += outcome.Iterations;
    }
}
