using System.Diagnostics;
using HybridCluster.Assignment;
using HybridCluster.Execution;
using HybridCluster.Hybrid;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Evaluation;

/// <summary>
/// A tight lower bound on the squared Euclidean cost of k clusters, of the rows or under the cosine metric of their
/// directions. It clusters the rows, cuts them into parts that resemble the whole (<see cref="Anticlustering"/>),
/// bounds each part (<see cref="Admm"/> searches and <see cref="Relaxation"/> proves), and adds the bounds.
/// </summary>
internal sealed class TightBound(Problem problem, int k)
{
    /// <summary>With more clusters, a part that can be solved has too few rows in each to prove much.</summary>
    public const int MostClusters = 200;

    private const int RowsPerCluster = 12;
    private const int SmallestPart = 200;
    private const int LargestPart = 1000;

    // Larger parts prove more and take longer for each row. Small data can afford them: this over the rows, up to 500.
    private const int RowsTimesPart = 600_000;
    private const int LargestAffordablePart = 500;

    // The share of the time limit that clustering the rows may take.
    private const double GuideShare = 0.3;

    // A timer takes no longer delay.
    private static readonly TimeSpan LongestLimit = TimeSpan.FromDays(40);

    private readonly Stopwatch clock = new();
    private Part[] parts = [];
    private double[] bounds = [];
    private PartProof?[] proofs = [];
    private int started;
    private int finished;

    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Is told the share of the work that is done, on the calling thread.</summary>
    public IProgress<double>? Progress { get; init; }

    public bool KeepsProofs { get; init; }

    /// <summary>What has been proved; 0 before <see cref="Run"/>. The factor covers the rounding of the sum.</summary>
    public double Value => Compensated.Sum(bounds) * (1 - 8 * Compensated.Roundoff);

    /// <summary>Whether the time limit or cancellation ended the search early.</summary>
    public bool WasCutShort { get; private set; }

    /// <summary>The proofs that add up to <see cref="Value"/>, if they were kept.</summary>
    public PartProof[] Proofs => [.. proofs.OfType<PartProof>()];

    /// <summary>Cancellation ends the search and throws nothing: what is proved by then stands.</summary>
    /// <param name="fallback">Labels from 0 that guide the work if there is no time to find better ones.</param>
    public void Run(int[] fallback)
    {
        int points = Enumerable.Range(0, problem.Rows.Count).Count(row => problem.Influence(row) > 0);
        if (points <= k)
            return;
        clock.Start();
        try
        {
            int[] labels = Guide() ?? fallback;
            WithinShareOfTime(1, limited => Search(limited, labels, PartSize(points)));
            Progress?.Report(1);
        }
        catch (OperationCanceledException) when (problem.Workers.Cancellation.IsCancellationRequested)
        {
            WasCutShort = true;
        }
    }

    // How much of its cost a part must gain for its search to go on. One small part may prove a clustering optimal, so
    // it is solved to the end. Many lose a little by being cut anyway, and the more work there is, the less each gets.
    private static double LeastGain(Part[] parts)
    {
        double work = parts.Sum(part => (double)part.Count * part.Count * part.Count);
        return parts.Length == 1 && work < 5e8 ? 1e-10 : Math.Clamp(work / 5e11, 2e-4, 0.02);
    }

    private int PartSize(int points)
    {
        int affordable = Math.Clamp(RowsTimesPart / points, SmallestPart, LargestAffordablePart);
        return Math.Clamp(RowsPerCluster * k, affordable, LargestPart);
    }

    // The default fit, so that the bound is no weaker for poor labels. Null if it takes too long.
    private int[]? Guide()
    {
        int[]? labels = null;
        WithinShareOfTime(GuideShare, limited =>
        {
            var rng = new Rng(0);
            var effort = EffortKind.Of(Effort.Normal);
            var search = new HybridSearch(effort, new(MaxIterations: 300), observer: null, notify: _ => { });
            using var start = new Clustering(limited, HybridSearch.Seed(limited, k, effort, rng));
            labels = search.Run(start, isCallersStart: false, rng).Labels;
        });
        return labels;
    }

    // Does the work on threads that stop once the clock has reached that share of the time limit.
    private void WithinShareOfTime(double share, Action<Problem> work)
    {
        var cancellation = problem.Workers.Cancellation;
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (TimeLimit is { } limit && limit < LongestLimit)
        {
            var left = limit * share - clock.Elapsed;
            if (left > TimeSpan.Zero)
                timer.CancelAfter(left);
            else
                timer.Cancel();
        }
        using var workers = new WorkerPool(problem.Workers.Size, timer.Token);
        try
        {
            work(problem.On(workers));
        }
        catch (OperationCanceledException) when (timer.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            WasCutShort = true;
        }
    }

    private void Search(Problem limited, int[] labels, int size)
    {
        parts = Anticlustering.Cut(limited, labels, size);
        bounds = new double[parts.Length];
        proofs = new PartProof?[parts.Length];
        double leastGain = LeastGain(parts);
        limited.Workers.For(parts.Length, int.MaxValue, (part, worker) =>
        {
            // Worker 0 is the calling thread.
            Solve(limited, part, leastGain, worker == 0 ? Progress : null);
            Interlocked.Increment(ref finished);
        });
    }

    private void Solve(Problem limited, int part, double leastGain, IProgress<double>? progress)
    {
        var begun = clock.Elapsed;
        var allowed = FairTime();
        var relaxation = new Relaxation(limited, parts[part], k);
        if (relaxation.Unit == 0)
            return;
        using var admm = new Admm(relaxation, LinearAlgebra.Chosen, limited.Workers.Cancellation);
        int rounds = 0;
        foreach (var proof in admm.Rounds(leastGain))
        {
            rounds++;
            if (proof.Share > 0)
            {
                bounds[part] = proof.Share * relaxation.Unit;
                proofs[part] = KeepsProofs ? new(parts[part], relaxation.Unit, proof) : null;
            }

            // How many rounds a part will take is not known, but it is about ten.
            progress?.Report((Volatile.Read(ref finished) + rounds / (rounds + 3.0)) / parts.Length);
            if ((clock.Elapsed - begun) * (rounds + 1) / rounds > allowed)
            {
                WasCutShort = true;
                return;
            }
        }
    }

    // The first rounds gain most, so each part gets an equal share of the time that is left.
    private TimeSpan? FairTime()
    {
        int waiting = parts.Length - Interlocked.Increment(ref started) + 1;
        return (TimeLimit - clock.Elapsed) / Math.Max(1, (double)waiting / problem.Workers.Size);
    }
}

/// <summary>A part, and the proof that it costs at least the proof's share of the unit.</summary>
internal sealed record PartProof(Part Part, double Unit, Proof Proof);
