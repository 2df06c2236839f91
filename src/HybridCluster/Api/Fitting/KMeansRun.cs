using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Hybrid;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Api;

/// <summary>One fit from start to result: seeding, refinement, restarts, and the model.</summary>
internal sealed class KMeansRun(CallContext context, KMeansOptions options)
{
    private readonly bool anyRankListens = context.Problem.Ranks.Sum(options.Progress is null ? 0 : 1) > 0;

    public KMeansOptions Options => options;

    /// <summary>Whether the options give centres to start from, or name a seeding other than the default.</summary>
    public bool HasCallersStart =>
        options is not { InitialCenters: null, WarmStart: null, Seeding: Seeding.KMeansPlusPlus };

    public StopRules Rules { get; } =
        new(
            options.MaxIterations,
            options.Tolerance > 0
                ? options.Tolerance * TotalVariance(context.Problem) / context.Preprocessing.Columns
                : 0,
            options.MovedShare
        );

    /// <summary>
    /// Checks the options and the data. A call that ends in <see cref="Finish"/> may work on fewer columns.
    /// </summary>
#pragma warning disable CA1068 // The flag is seldom given.
    public static CallContext Open(
        Dataset data,
        KMeansOptions options,
        CancellationToken cancellation,
        bool forWholeFit = true
    )
#pragma warning restore CA1068
    {
        OptionChecks.Check(options);
        var context = options.WarmStart is { } model
            ? CallContext.ToApply(data, model.Preprocessing, options.Settings(cancellation))
            : CallContext.ToFit(data, options.Metric, options.Scaling, options.Settings(cancellation));
        try
        {
            context.Preprocessing.Distance.CheckTrainingRows(data);

            // Two objects may compute the same function, so this is no reason to refuse.
            if (
                options.Metric.Distance is CustomBregman given
                && context.Preprocessing.Distance is CustomBregman used
                && !given.Generator.Equals(used.Generator)
            )
                context.Notices.Add(
                    "The Bregman function of the model to start from was used, not that of the options."
                );

            context.Checkpoints = options.Checkpoint is { } path
                ? new(
                    path,
                    options.CheckpointInterval,
                    Fingerprint.Of(context, options),
                    context.Problem.Ranks,
                    cancellation
                )
                : null;

            // Given centres may use any column, and the outliers' limit must be a distance that the model finds again
            // to the bit.
            if (forWholeFit && options is { WarmStart: null, InitialCenters: null, OutlierShare: 0 })
                context.DropEmptyColumns();
            return context;
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The model and result of a partition. Empty clusters are left out, with a notice if fewer than
    /// <paramref name="asked"/> remain.
    /// </summary>
    public static KMeansResult Finish(
        CallContext context,
        Partition partition,
        int asked,
        double outlierDistance = double.PositiveInfinity,
        bool hasMedoids = false
    )
    {
        var problem = context.Problem;
        double[] counts = Count(problem, partition, influentialOnly: true);
        var kept = new List<int>();
        for (int j = 0; j < counts.Length; j++)
        {
            if (counts[j] > 0 || partition.IsUnderLimits)
                kept.Add(j);
        }
        if (kept.Count < counts.Length)
        {
            var centerDistances = problem.Measure(partition.Centers.Select([.. kept]));
            int[] labels = KMeansModel.Assign(problem, centerDistances, outlierDistance);
            partition = new(
                centerDistances.Centers,
                labels,
                problem.ClusterCosts(centerDistances, labels),
                partition.Outcome
            );
        }
        var model = new KMeansModel(context.Preprocessing, context.Widen(partition.Centers), outlierDistance);
        if (kept.Count < asked)
        {
            string cause =
                partition.Cost == 0
                    ? "the data have no more distinct rows"
                    : "the others had no rows when the fit stopped";
            context.Notices.Add(
                $"Found {kept.Count} {(kept.Count == 1 ? "cluster" : "clusters")}, not {asked}: {cause}."
            );
        }
        if (double.IsInfinity(partition.Cost))
            context.Notices.Add(
                "The cost is infinite, because some rows have values where their centres have zeros. "
                    + "Methods whose centres are means avoid that."
            );
        if (partition.Outcome.StopReason == StopReason.MaxIterations)
            context.Notices.Add(
                "The fit reached the iteration limit before it converged. "
                    + "The result is usable; a higher limit may lower its cost."
            );
        if (kept.Count < counts.Length || problem.Rows.IsWeighted || problem.Distance.IsSpherical)
            counts = Count(problem, partition, influentialOnly: false);
        return new(model, partition, Array.ConvertAll(counts, count => (long)count), context.Notices.AsReadOnly())
        {
            MedoidRows = hasMedoids ? Medoids.RowsOf(problem, partition).AsReadOnly() : null,
        };
    }

    public KMeansResult Fit(int k)
    {
        var given = GivenCenters(k);
        if (options.OutlierShare == 0)
            return Conclude(Best(context.Problem, k, given), k);
        var (partition, limit) = Outliers.Trim(
            context.Problem,
            options.OutlierShare,
            k,
            given,
            (problem, start) => Best(problem, k, start),
            Polish,
            NewRng()
        );
        return Conclude(partition, k, limit);
    }

    /// <summary>Refines given centres, without the hybrid's search.</summary>
    public KMeansResult Continue(Centers centers)
    {
        if (options.OutlierShare == 0)
            return Conclude(Polish(context.Problem, centers, Observe(0)), centers.Count);
        var (partition, limit) = Outliers.Trim(
            context.Problem,
            options.OutlierShare,
            centers.Count,
            centers,
            (problem, start) => Polish(problem, start!),
            Polish,
            NewRng()
        );
        return Conclude(partition, centers.Count, limit);
    }

    /// <summary>The centres that the options give to start from, checked and scaled; null if there are none.</summary>
    public Centers? GivenCenters(int k)
    {
        if ((options.WarmStart?.K ?? options.InitialCenters?.Rows) is { } count && count != k)
            throw new InvalidInputException($"k is {k}, but there are {count} centres to start from.");
        return options.WarmStart?.ScaledCenters.Clone()
            ?? (options.InitialCenters is { } given ? InitialCenters.Read(given, context) : null);
    }

    /// <summary>The default method. Under size limits it only gives a start, so its notices would mislead.</summary>
    public HybridSearch Hybrid(Observer? observer) =>
        new(EffortKind.Of(options.Effort), Rules, observer, options.HasSizeLimits ? _ => { } : Notify);

    public Rng NewRng() => new((ulong)options.Seed);

    /// <summary>Adds a notice to the result, once.</summary>
    public void Notify(string notice)
    {
        if (!context.Notices.Contains(notice))
            context.Notices.Add(notice);
    }

    /// <summary>The best of the restarts. They start from the given centres, if there are any.</summary>
    public Partition Best(Problem problem, int k, Centers? given = null)
    {
        var limited = options.HasSizeLimits ? new LimitedRun(this, problem, k) : null;
        if (options.Method == Refinement.Auto && problem.Rows.Columns == 1 && problem.Distance is Euclidean)
        {
            context.Checkpoints?.Enter($"one column for k = {k}");
            using var optimum = new Clustering(problem, SolveOneColumn(problem, k));
            Partition Label() => optimum.ToPartition(Lloyd.Run(optimum, Rules, Observe(0)));
            return limited?.Refine(given ?? optimum.Centers, Label, NewRng(), Observe(0)) ?? Label();
        }

        bool repeats =
            (given is not null || SeedingKind.Of(options.Seeding).IsDeterministic)
            && RefinementKind.Of(options.Method).IsDeterministic;
        if (repeats && options.Restarts > 1)
            Notify("The start and the method use no randomness, so restarts would all be alike. One run was made.");

        // A partition of the distinct rows would not be one of all rows drawn at random. Limits may part copies.
        bool joins =
            RefinementKind.Of(options.Method).JoinsRepeatedRows
            && limited is null
            && options.Seeding != Seeding.RandomPartition;
        using var repeated = joins ? RepeatedRows.Of(problem, k) : null;
        var refined = repeated?.Problem ?? problem;
        given = ReleasedCheckpoint.TakeCenters(context.Checkpoints, options, refined, k, Notify) ?? given;
        var best = Restarts.Best(
            refined,
            repeats ? 1 : options.Restarts,
            context.Checkpoints,
            $"restarts for k = {k}",
            NewRng(),
            rng =>
                given is null
                    ? Seed(problem, refined, k, rng)
                    : new Clustering(refined, repeats && options.OutlierShare == 0 ? given : given.Clone()),
            (start, rng, restart) =>
            {
                Partition WithoutLimits() => Refine(start, rng, Observe(restart));
                return limited?.Refine(start.Centers, WithoutLimits, rng, Observe(restart)) ?? WithoutLimits();
            }
        );
        return repeated is null ? best : best with { Labels = repeated.Expand(best.Labels) };
    }

    private static double TotalVariance(Problem problem) =>
        problem.Distance.IsSpherical
            ? 1
            : Compensated.Sum(Moments.Variances(problem.Rows, problem.Mean, problem.Workers, problem.Ranks));

    private static double[] Count(Problem problem, Partition partition, bool influentialOnly)
    {
        double[] counts = new double[partition.Centers.Count];
        int[] labels = partition.Labels;
        bool all = !influentialOnly || !(problem.Rows.IsWeighted || problem.Distance.IsSpherical);
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] >= 0 && (all || counts[labels[i]] > 0 || problem.Influence(i) > 0))
                counts[labels[i]]++;
        }
        problem.Ranks.Sum(counts);
        return counts;
    }

    private Centers SolveOneColumn(Problem problem, int k)
    {
        if (!problem.Ranks.IsDistributed)
            return OptimalLine.Solve(problem, k);
        var (centers, isExact) = DistributedLine.Solve(problem, k);
        if (!isExact)
        {
            Notify(
                "The ranks sent summaries of their values, not all of them. The result is a Lloyd minimum "
                    + "that may cost slightly more than the exact optimum, which one process finds."
            );
        }
        return centers;
    }

    private KMeansResult Conclude(Partition partition, int asked, double outlierDistance = double.PositiveInfinity) =>
        Finish(context, partition, asked, outlierDistance, hasMedoids: options.Method == Refinement.Medoids);

    // A seeding that is asked for draws from all rows, so that joining repeated ones does not change it.
    private Clustering Seed(Problem problem, Problem refined, int k, Rng rng)
    {
        if (options.Method == Refinement.Auto && !HasCallersStart)
            return new(refined, HybridSearch.Seed(refined, k, EffortKind.Of(options.Effort), rng));
        var seeding = SeedingKind.Of(options.Seeding);

        // A matrix is slow to read by columns, and swaps make up for a rough start.
        if (options is { IsPrecomputed: true, Seeding: Seeding.KMeansPlusPlus } && 32L * k < problem.Rows.Count)
        {
            using var onSample = seeding.Start(UniformSample.Of(problem, 12 * k, rng), k, null, rng);
            if (onSample.Count == k)
                return new Clustering(problem, onSample.Centers);
        }
        var start = seeding.Start(problem, k, options.SampleSize, rng);
        if (refined == problem)
            return start;
        start.Dispose();
        return new(refined, start.Centers);
    }

    private Partition Refine(Clustering start, Rng rng, Observer? observer) =>
        RefinementKind.Of(options.Method).Refine(this, start, rng, observer);

    // The refinement from given centres, without the hybrid's search.
    private Partition Polish(Problem problem, Centers centers) => Polish(problem, centers, null);

    private Partition Polish(Problem problem, Centers centers, Observer? observer)
    {
        using var start = new Clustering(problem, centers.Clone());
        var limited = options.HasSizeLimits ? new LimitedRun(this, problem, centers.Count) : null;
        return limited?.Refine(centers, WithoutLimits, null, observer) ?? WithoutLimits();

        Partition WithoutLimits() =>
            options.Method == Refinement.Auto
                ? Hybrid(observer).Polish(start, NewRng())
                : Refine(start, NewRng(), observer);
    }

    private Observer? Observe(int restart) =>
        !anyRankListens && context.Checkpoints is null
            ? null
            : new(options.Progress, anyRankListens, context.Checkpoints, restart);
}
