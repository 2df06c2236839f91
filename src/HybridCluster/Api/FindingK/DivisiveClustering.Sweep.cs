using HybridCluster.Api;
using HybridCluster.Divisive;
using HybridCluster.Execution;

namespace HybridCluster;

public static partial class DivisiveClustering
{
    /// <summary>
    /// Grows one tree, and gives the cost and scores of its cut at every k of a range. If the tree stops growing early,
    /// the list ends with the whole tree.
    /// </summary>
    /// <param name="data">The rows.</param>
    /// <param name="fromK">The first k, 1 or more.</param>
    /// <param name="toK">The last k, at most the number of rows. It replaces <see cref="DivisiveOptions.K"/>.</param>
    /// <param name="options">Null for <see cref="DivisiveOptions.Bisecting"/>.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">The data, the range or an option cannot be used.</exception>
    public static IReadOnlyList<TreeSweepPoint> Sweep(
        Dataset data,
        int fromK,
        int toK,
        DivisiveOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        SweepScores.CheckRange(fromK, toK);
        options = (options ?? DivisiveOptions.Bisecting) with { K = toK };
        using var context = Open(data, options, cancellation);
        context.CheckClusters(fromK);
        context.CheckClusters(toK);

        var builder = new TreeBuilder(context.Problem, options.ToSettings());
        builder.Grow();
        var tree = Finish(context, builder);
        var points = new List<TreeSweepPoint>();
        for (int k = Math.Min(fromK, tree.Model.K); k <= tree.Model.K; k++)
        {
            var cut = tree.Cut(k);
            points.Add(new(cut, SweepScores.Of(cut, context.Problem, new Rng((ulong)options.Seed))));
        }
        return points;
    }
}
