namespace HybridCluster;

/// <summary>A fitted tree. The labels are what the model predicts for the same rows, and the cost is theirs.</summary>
public sealed class DivisiveResult
{
    private readonly Outcome[] outcomes;

    internal DivisiveResult(TreeModel model, int[] labels, long[] sizes, double[] costs, IReadOnlyList<string> notices, Outcome[] outcomes)
    {
        (Model, Labels, Cost, Sizes, ClusterCosts, Notices, this.outcomes) = (model, labels, Compensated.Sum(costs), sizes, costs, notices, outcomes);
        foreach (var outcome in outcomes)
        {
            Iterations += outcome.Iterations;
            Converged &= outcome.StopReason != StopReason.MaxIterations;
        }
    }

    /// <summary>The splits and the leaves' centres, which label new rows. No leaf is empty.</summary>
    public TreeModel Model { get; }

    /// <summary>Each row's leaf, from 0, left to right. <see cref="Cut"/> and <see cref="BaseVector"/> read this array.</summary>
    public int[] Labels { get; }

    /// <summary>The sum over the rows of weight times squared distance to the mean of the row's leaf, after scaling.</summary>
    public double Cost { get; }

    /// <summary>The number of rows in each leaf.</summary>
    public IReadOnlyList<long> Sizes { get; }

    /// <summary>Each leaf's part of <see cref="Cost"/>.</summary>
    public IReadOnlyList<double> ClusterCosts { get; }

    /// <summary>The assignment passes of all the splits that were kept: one for a split at a mean or a minimum.</summary>
    public int Iterations { get; }

    /// <summary>False if 2-means ended at the iteration limit in any split.</summary>
    public bool Converged { get; } = true;

    /// <summary>What the caller should know about this result, in plain words.</summary>
    public IReadOnlyList<string> Notices { get; }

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
        return new(model, Array.ConvertAll(Labels, leaf => clusterOfLeaf[leaf]), sizes, costs, k == Model.K ? Notices : [], outcomes[..(k - 1)]);
    }

    /// <inheritdoc cref="TreeModel.ToLinkage"/>
    public double[,] ToLinkage() => Model.ToLinkage();

    /// <inheritdoc cref="TreeModel.Loadings"/>
    public double[] Loadings(int split) => Model.Loadings(split);

    /// <summary>
    /// The split base vector: sqrt(W2 / (W W1)) for each row of the first side, -sqrt(W1 / (W W2)) for the second, and 0
    /// for all others, where W1 and W2 are the sides' weights and W their sum. The splits' vectors are centred and orthonormal under the rows' weights.
    /// </summary>
    /// <param name="split">A place in <see cref="Splits"/>.</param>
    public double[] BaseVector(int split)
    {
        var (start, middle, end) = Model.LeavesOf(split);
        double first = Model.WeightOf(start, middle), second = Model.WeightOf(middle, end);
        double alpha = Math.Sqrt(second / (first + second)) / Math.Sqrt(first), beta = Math.Sqrt(first / (first + second)) / Math.Sqrt(second);
        return Array.ConvertAll(Labels, leaf => leaf < start || leaf >= end ? 0 : leaf < middle ? alpha : -beta);
    }
}
