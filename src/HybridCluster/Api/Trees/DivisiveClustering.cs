using HybridCluster.Api;
using HybridCluster.Data;
using HybridCluster.Divisive;

namespace HybridCluster;

/// <summary>
/// Clustering from the top down: one cluster is split in two, again and again. The distance is the squared Euclidean
/// one.
/// </summary>
public static partial class DivisiveClustering
{
    /// <summary>Grows a tree. The same data, options and seed give the same bits on every run.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="options">
    /// A preset such as <see cref="DivisiveOptions.DePddp"/>, perhaps with changes; null for
    /// <see cref="DivisiveOptions.Bisecting"/>.
    /// </param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data or an option cannot be used.</exception>
    public static DivisiveResult Fit(
        Dataset data,
        DivisiveOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= DivisiveOptions.Bisecting;
        using var context = Open(data, options, cancellation);
        context.CheckClusters(options.K ?? 1);
        if (DivisiveChecks.HasNoLimit(options))
        {
            options = options with { Stop = SplitStop.NoMinimum };
            context.Notices.Add(
                "No number of clusters or other limit was given, "
                    + "so each cluster was split until its density had no minimum."
            );
        }

        var tree = new TreeBuilder(context.Problem, options.ToSettings());
        tree.Grow();
        var result = Finish(context, tree);
        if (result.Model.K < options.K)
        {
            string cause =
                result.Cost == 0
                    ? "the data have no more distinct rows"
                    : "the stopping rule and the limits allow no further split";
            context.Notices.Add(
                $"Found {result.Model.K} {(result.Model.K == 1 ? "cluster" : "clusters")}, not {options.K}: {cause}."
            );
        }
        if (!result.Converged)
            context.Notices.Add(
                "A split reached the iteration limit before it converged. "
                    + "The result is usable; a higher limit may lower its cost."
            );
        return result;
    }

    /// <summary>Refuses any metric but the Euclidean one.</summary>
    internal static void RequireEuclidean(Metric metric)
    {
        if (metric == Metric.Euclidean)
            return;
        string advice = metric.Distance is { IsSpherical: true }
            ? "Scale the rows to length 1 (l2 or tfidf), which orders distances as the cosine does"
            : "Leave the metric out, or use k-means with the pca-part or bisecting seeding";
        throw new InvalidInputException($"Trees split by the Euclidean metric only, not by {metric}. {advice}.");
    }

    private static CallContext Open(Dataset data, DivisiveOptions options, CancellationToken cancellation)
    {
        DivisiveChecks.Check(options);
        return CallContext.ToFit(
            data,
            Metric.Euclidean,
            options.Scaling,
            new(options.Threads, options.Collective, options.Tuning, cancellation)
        );
    }

    private static DivisiveResult Finish(CallContext context, TreeBuilder tree)
    {
        var nodes = tree.NumberLeaves();
        int k = tree.Leaves.Count;
        var centers = new Centers(k, context.Preprocessing.Columns);
        double[] costs = new double[k];
        long[] sizes = new long[k];
        for (int j = 0; j < k; j++)
        {
            var points = tree.Leaves[j].Points;
            points.Mean.CopyTo(centers[j]);
            costs[j] = points.Cost;
            sizes[j] = points.Problem.Ranks.TotalRows;
        }
        return new(
            new TreeModel(context.Preprocessing, centers, nodes),
            tree.Labels(),
            sizes,
            costs,
            context.Notices.AsReadOnly(),
            [.. tree.Outcomes]
        );
    }
}
