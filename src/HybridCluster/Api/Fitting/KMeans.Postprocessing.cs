using HybridCluster.Api;
using HybridCluster.Data;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster;

public static partial class KMeans
{
    /// <summary>
    /// Splits one cluster in two by 2-means, and refines all k + 1 centres. The new cluster gets the last number.
    /// </summary>
    /// <param name="data">The rows, usually those that the model was fitted to.</param>
    /// <param name="model">The clustering to change. Its metric and scaling are kept.</param>
    /// <param name="cluster">The cluster; by default that of greatest cost.</param>
    /// <param name="options">
    /// How to refine afterwards. <see cref="Refinement.Auto"/>, the default, is here Lloyd and then Hartigan.
    /// </param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The rows do not suit the model, or the step cannot be made.</exception>
    public static KMeansResult Split(
        Dataset data,
        ClusterModel model,
        int? cluster = null,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        return Change(data, model, cluster, options, Step, cancellation);

        Centers Step(Clustering clustering, KMeansRun run)
        {
            int chosen = cluster ?? Ranking.Descending(clustering.ClusterCosts())[0];
            var rng = run.NewRng();
            var centers = CenterMoves.Split(
                clustering.Problem,
                clustering.Centers,
                clustering.Labels,
                chosen,
                run.Rules,
                members => KMeansPlusPlus.Seed(members, 2, rng)
            );
            return centers
                ?? throw new InvalidInputException($"Cluster {chosen} cannot be split: it has no two different rows.");
        }
    }

    /// <summary>Adds a centre on the row that is farthest from its own centre, and refines all k + 1 centres.</summary>
    /// <inheritdoc cref="Split"/>
    public static KMeansResult Introduce(
        Dataset data,
        ClusterModel model,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        return Change(data, model, null, options, Step, cancellation);

        static Centers Step(Clustering clustering, KMeansRun run) =>
            CenterMoves.Introduce(clustering.Problem, clustering.CenterDistances, clustering.Labels)
            ?? throw new InvalidInputException("No centre can be introduced: every row already lies on one.");
    }

    /// <summary>
    /// Takes away one centre, so that its rows go to their next nearest, and refines the k - 1 that remain. The
    /// numbers of later clusters fall by one.
    /// </summary>
    /// <param name="data">The rows, usually those that the model was fitted to.</param>
    /// <param name="model">The clustering to change. Its metric and scaling are kept.</param>
    /// <param name="cluster">The cluster; by default that whose loss raises the cost least.</param>
    /// <param name="options">
    /// How to refine afterwards. <see cref="Refinement.Auto"/>, the default, is here Lloyd and then Hartigan.
    /// </param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The rows do not suit the model, or it has only one cluster.</exception>
    public static KMeansResult Disperse(
        Dataset data,
        ClusterModel model,
        int? cluster = null,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        return Change(data, model, cluster, options, Step, cancellation);

        Centers Step(Clustering clustering, KMeansRun run)
        {
            if (model.K == 1)
                throw new InvalidInputException("The model has one cluster, which cannot be dispersed.");
            if (cluster is null)
                return CenterMoves.Disperse(clustering, model.K - 1);
            return clustering.Centers.Select([.. Enumerable.Range(0, model.K).Where(j => j != cluster)]);
        }
    }

    /// <summary>
    /// Merges, again and again, the two clusters whose union raises the cost least (Ward's rule), and refines the k
    /// that remain.
    /// </summary>
    /// <param name="data">The rows, usually those that the model was fitted to.</param>
    /// <param name="model">The clustering to change. Its metric and scaling are kept.</param>
    /// <param name="k">The number of clusters to end with, from 1 to the model's.</param>
    /// <param name="options">
    /// How to refine afterwards. <see cref="Refinement.Auto"/>, the default, is here Lloyd and then Hartigan.
    /// </param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The rows do not suit the model, or k is out of range.</exception>
    public static KMeansResult Merge(
        Dataset data,
        ClusterModel model,
        int k,
        KMeansOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        return Change(data, model, null, options, Step, cancellation);

        Centers Step(Clustering clustering, KMeansRun run)
        {
            if (k < 1 || k > model.K)
                throw new InvalidInputException(
                    $"k is {k}, but a model of {model.K} clusters can only be merged down to between 1 and {model.K}."
                );
            clustering.Recenter();
            return CenterMoves.Merge(clustering, k);
        }
    }

    private static KMeansResult Change(
        Dataset data,
        ClusterModel model,
        int? cluster,
        KMeansOptions? options,
        Func<Clustering, KMeansRun, Centers> step,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        if (cluster < 0 || cluster >= model.K)
            throw new InvalidInputException(
                $"There is no cluster {cluster}: the model has clusters 0 to {model.K - 1}."
            );
        if (options?.Checkpoint is not null)
            throw new InvalidInputException(
                "A split, merge or other change of a model takes no checkpoint. Leave it out."
            );
        options = (options ?? new()) with { WarmStart = model };
        using var context = KMeansRun.Open(data, options, cancellation);
        context.CheckClusters(1);
        var run = new KMeansRun(context, options);
        using var clustering = new Clustering(context.Problem, model.ScaledCenters.Clone());
        clustering.Reassign();
        return run.Continue(step(clustering, run));
    }
}
