using System.Runtime.CompilerServices;
using HybridCluster.Api;
using HybridCluster.ChoosingK;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster;

public static partial class KMeans
{
    /// <summary>
    /// Finds the number of clusters, and clusters the rows. <see cref="KMeansResult.Evidence"/> says why. If the data
    /// have no cluster structure, k is 1 and a notice says so. If the options hold centres to start from, k is their
    /// number.
    /// </summary>
    /// <param name="data">The rows.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data or an option cannot be used.</exception>
    [OverloadResolutionPriority(1)] // Otherwise new() { ... } could also be a k.
    public static KMeansResult Fit(
        Dataset data,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        if ((options.WarmStart?.K ?? options.InitialCenters?.Rows) is { } given)
            return Fit(data, given, options, cancellation);
        if (options.HasSizeLimits)
            throw new InvalidInputException("Size limits need the number of clusters. Give k.");
        if (options.IsPrecomputed)
        {
            throw new InvalidInputException(
                "Finding the number of clusters needs coordinates, and precomputed distances have none. Give k, or "
                    + "compare several in a sweep."
            );
        }
        if (options.Collective is { Size: > 1 })
            throw new InvalidInputException(
                "Finding the number of clusters cannot run over several ranks. Give k, or run in one process."
            );

        using var context = KMeansRun.Open(data, options, cancellation);
        context.CheckClusters(1);
        var rng = new Rng((ulong)options.Seed).Fork(-1);
        var found = FoundClusters.In(context.Problem, options.OutlierShare, rng);
        if (!found.Evidence.HasStructure)
        {
            int segments = found.Evidence.SuggestedK;
            string advice = segments > 1 ? $" To divide them anyway, give k = {segments}." : "";
            context.Notices.Add($"The data show no cluster structure: they are one blob, so k is 1.{advice}");
        }

        // The clusters found are only polished, because a search for the least cost would cut a wide cluster in two and
        // join two small ones. A caller who asks for a start or a search of their own gets the ordinary fit with the k
        // found.
        var run = new KMeansRun(context, options);
        bool polishes = options is { Seeding: Seeding.KMeansPlusPlus, Restarts: 1, Effort: not Effort.Thorough };
        var result = polishes ? run.Continue(found.Centers) : run.Fit(found.Centers.Count);
        result.Evidence = found.Evidence;
        FarRowNotices.AddLeftOut(context, options, result, found.FarRows);
        return result;
    }

    /// <summary>Fits every k of a range, and gives the cost and scores of each.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="fromK">The first k, 1 or more.</param>
    /// <param name="toK">The last k, at most the number of rows.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data, the range or an option cannot be used.</exception>
    public static IReadOnlyList<SweepPoint> Sweep(
        Dataset data,
        int fromK,
        int toK,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        SweepScores.CheckRange(fromK, toK);
        if (options.WarmStart is not null || options.InitialCenters is not null)
            throw new InvalidInputException(
                "Centres to start from fix k, so a sweep cannot use them. "
                    + "Leave out the initial centres or the warm start."
            );

        using var context = KMeansRun.Open(data, options, cancellation);
        context.CheckClusters(fromK);
        context.CheckClusters(toK);
        var run = new KMeansRun(context, options);
        var points = new SweepPoint[toK - fromK + 1];
        for (int k = fromK; k <= toK; k++)
        {
            var fit = run.Fit(k);
            points[k - fromK] = new(k, fit, SweepScores.Of(fit, context.Problem, run.NewRng()));
        }
        return points;
    }
}
