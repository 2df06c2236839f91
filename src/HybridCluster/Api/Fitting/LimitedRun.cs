using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Hybrid;
using HybridCluster.Refinements;

namespace HybridCluster.Api;

/// <summary>The size limits that the options ask for, and how each method keeps to them.</summary>
internal sealed class LimitedRun(KMeansRun run, Problem problem, int k)
{
    // Up to this many pairs of row and centre, the default method also runs plain Lloyd under the limits.
    private const long MostPairsForPlainRun = 1 << 21;

    private readonly SizeLimits limits = LimitsFor(run.Options, problem, k);

    private EffortKind Effort => EffortKind.Of(run.Options.Effort);

    /// <summary>Refuses limits that no data could meet, and options that do not go with limits.</summary>
    public static void Check(KMeansOptions options)
    {
        ArgumentChecks.Require(options.MinSize is null or >= 1, "least size", options.MinSize ?? 0, "1 or more");
        ArgumentChecks.Require(options.MaxSize is null or >= 1, "greatest size", options.MaxSize ?? 0, "1 or more");
        if (options.MinSize > options.MaxSize)
        {
            throw new InvalidInputException(
                $"The least size of a cluster, {options.MinSize}, is above the greatest, {options.MaxSize}."
            );
        }
        if (options.HasSizeLimits && options.OutlierShare > 0)
        {
            throw new InvalidInputException(
                "Size limits place every row, so they do not go with an outlier share. Leave one of them out."
            );
        }
    }

    /// <summary>Improves a start into k clusters within the limits.</summary>
    /// <param name="start">The centres, which may be too few if the rows have few distinct values.</param>
    /// <param name="withoutLimits">Runs the method as if there were no limits.</param>
    /// <param name="rng">For the default method's search; null to leave that out.</param>
    /// <param name="observer">Follows the run.</param>
    public Partition Refine(Centers start, Func<Partition> withoutLimits, Rng? rng, Observer? observer)
    {
        var options = run.Options;
        var first = FillUp(start, []);
        if (options.Method == Refinement.Lloyd)
            return Alternate(first, observer);

        // The fork comes first, because a resumed method need not leave the generator where an unbroken one does.
        var searchRng = rng?.Fork(-1);
        var best = BringWithinLimits(withoutLimits(), searchRng, observer);
        if (Effort.IsDraft)
        {
            run.Notify("This is a draft: the size limits hold, but further passes may lower the cost.");
            return best with { Outcome = best.Outcome with { StopReason = StopReason.Draft } };
        }

        // The default never ends above plain Lloyd from a start that the caller chose, nor on small data.
        bool isSmall = (long)problem.Rows.Count * k <= MostPairsForPlainRun;
        if (options.Method != Refinement.Auto || !(run.HasCallersStart || isSmall))
            return best;
        var plain = Alternate(first, observer?.Silent);
        return plain.Beats(best) ? plain : best;
    }

    // The limits for k clusters of these rows. Refuses those that cannot be met.
    private static SizeLimits LimitsFor(KMeansOptions options, Problem problem, int k)
    {
        if (problem.Rows.IsWeighted)
        {
            throw new InvalidInputException(
                "Size limits do not go with weights: a weight counts as copies of a row, and the limits might have "
                    + "to part them. Repeat the rows, or leave the weights out."
            );
        }
        int rows = problem.Rows.Count;
        int least = options.MinSize ?? 1;
        int most = Math.Min(options.MaxSize ?? rows, rows);
        int evenLeast = rows / k;
        int evenMost = (rows - 1) / k + 1;
        if (least > evenLeast)
        {
            throw new InvalidInputException(
                $"The size limits cannot be met: {k} clusters of at least {least} rows need {k} x {least} = "
                    + $"{(long)k * least} rows, but there are {rows}. Lower the least size to {evenLeast}"
                    + (least <= rows ? $", or k to {rows / least}." : ".")
            );
        }
        if (most < evenMost)
        {
            throw new InvalidInputException(
                $"The size limits cannot be met: {k} clusters of at most {most} rows hold {k} x {most} = "
                    + $"{(long)k * most} rows, but there are {rows}. Raise the greatest size to {evenMost}, "
                    + $"or k to {(rows - 1) / most + 1}."
            );
        }
        return options.Balanced ? new(evenLeast, evenMost) : new(least, most);
    }

    private Partition BringWithinLimits(Partition free, Rng? rng, Observer? observer)
    {
        if (limits.HoldFor(free.Labels, k))
            return free with { IsUnderLimits = true };
        if (run.Options.Method == Refinement.Medoids)
        {
            var medoids = FillUp(free.Centers, Medoids.RowsOf(problem, free));
            return Alternate(medoids, observer, new ClusterMedoids(problem, medoids));
        }
        var centers = FillUp(free.Centers, []);
        if (run.Options.Method != Refinement.Auto || rng is null)
            return Alternate(centers, observer);
        var search = new LimitedSearch(limits, Effort, run.Rules, rng);
        return search.Run(problem, centers, observer);
    }

    private Partition Alternate(Centers start, Observer? observer, ClusterMedoids? rule = null)
    {
        using var lloyd = new LimitedLloyd(problem, start, limits, rule);
        return lloyd.Run(run.Rules, observer);
    }

    // A copy with k centres. Limits may part equal rows, so the missing centres go on rows, if possible on new ones.
    private Centers FillUp(Centers centers, int[] takenRows)
    {
        var usable = Enumerable.Range(0, problem.Rows.Count).Where(row => problem.Influence(row) > 0);
        int[] rows = [.. usable.Except(takenRows).Concat(usable).Take(k - centers.Count)];
        int[] added = [.. Enumerable.Range(0, k - centers.Count).Select(j => rows[j % rows.Length])];
        return centers.Append(Medoids.CentersAt(problem, added));
    }
}
