using HybridCluster.Refinements;

namespace HybridCluster;

/// <summary>
/// A fitted tree, whose leaves are the clusters. <see cref="Cut"/> and <see cref="BaseVector"/> read its labels, so
/// leave those unchanged.
/// </summary>
public sealed class DivisiveResult : ClusteringResult
{
    private readonly Outcome[] outcomes;

    internal DivisiveResult(
        TreeModel model,
        int[] labels,
        long[] sizes,
        double[] costs,
        IReadOnlyList<string> notices,
        Outcome[] outcomes
    )
        : base(
            labels,
            sizes,
            costs,
            notices,
            Outcome.Of(outcomes).Iterations,
            Outcome.Of(outcomes).StopReason != StopReason.MaxIterations
        )
    {
        Model = model;
        this.outcomes = outcomes;
    }

    /// <inheritdoc/>
    public override TreeModel Model { get; }

    /// <inheritdoc cref="TreeModel.Splits"/>
    public IReadOnlyList<TreeSplit> Splits => Model.Splits;

    /// <inheritdoc cref="TreeModel.Cut(int)"/>
    public DivisiveResult Cut(int k)
    {
        var model = Model.Cut(k, out int[] clusterOfLeaf);
        long[] sizes = new long[k];
        double[] costs = new double[k];
        for (int leaf = 0; leaf < clusterOfLeaf.Length; leaf++)
        {
            sizes[clusterOfLeaf[leaf]] += Sizes[leaf];
            costs[clusterOfLeaf[leaf]] = ClusterCosts[leaf];
        }

        // The earliest split that was undone in a cluster is the one that had all of its rows.
        for (int split = Splits.Count - 1; split >= k - 1; split--)
            costs[clusterOfLeaf[Model.LeavesOf(split).Start]] = Splits[split].Cost;
        return new(
            model,
            Array.ConvertAll(Labels, leaf => clusterOfLeaf[leaf]),
            sizes,
            costs,
            k == Model.K ? Notices : [],
            outcomes[..(k - 1)]
        );
    }

    /// <inheritdoc cref="TreeModel.ToLinkage"/>
    public double[,] ToLinkage() => Model.ToLinkage();

    /// <inheritdoc cref="TreeModel.Loadings"/>
    public double[] Loadings(int split) => Model.Loadings(split);

    /// <summary>
    /// The split base vector: sqrt(W2 / (W W1)) for each row of the first side, -sqrt(W1 / (W W2)) for the second, and
    /// 0 for all others, where W1 and W2 are the sides' weights and W their sum. The splits' vectors are centred and
    /// orthonormal under the rows' weights.
    /// </summary>
    /// <param name="split">An index into <see cref="Splits"/>.</param>
    public double[] BaseVector(int split)
    {
        var (start, middle, end) = Model.LeavesOf(split);
        double first = Model.WeightOf(start, middle);
        double second = Model.WeightOf(middle, end);
        double alpha = Math.Sqrt(second / (first + second)) / Math.Sqrt(first);
        double beta = Math.Sqrt(first / (first + second)) / Math.Sqrt(second);
        double[] valueOfLeaf = new double[Model.K];
        valueOfLeaf.AsSpan(start..middle).Fill(alpha);
        valueOfLeaf.AsSpan(middle..end).Fill(-beta);
        return Array.ConvertAll(Labels, leaf => leaf < 0 ? 0 : valueOfLeaf[leaf]);
    }
}
