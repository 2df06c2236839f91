using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Storage;

namespace HybridCluster;

/// <summary>One split of a tree. Costs are those of the training rows, after scaling.</summary>
public sealed class TreeSplit
{
    internal TreeSplit(int first, int second, double weight, double cost, double gain, double share)
    {
        First = first;
        Second = second;
        Weight = weight;
        Cost = cost;
        Gain = gain;
        Share = share;
    }

    /// <summary>The first side: the index of a later split, or if negative, the leaf <c>~First</c>.</summary>
    public int First { get; }

    /// <summary>The second side, likewise.</summary>
    public int Second { get; }

    /// <summary>The weight of the rows that were split: their number, if they had no weights.</summary>
    public double Weight { get; }

    /// <summary>Their sum of squared errors before the split.</summary>
    public double Cost { get; }

    /// <summary>How much the split lowered it: the Ward distance W1 W2 / W |c1 - c2|^2 between the sides.</summary>
    public double Gain { get; }

    /// <summary>
    /// The gain as a share of the scatter of all rows, which is the sum of all gains and the leaves' costs.
    /// </summary>
    public double Share { get; }
}

/// <summary>
/// A binary tree of planes. A row descends from the root to a leaf, whose centre need not be the nearest.
/// </summary>
public sealed class TreeModel : ClusterModel
{
    private readonly LeafRange[] ranges;

    internal TreeModel(Preprocessing preprocessing, Centers centers, TreeNodes nodes)
        : base(preprocessing, centers)
    {
        Nodes = nodes;
        ranges = nodes.CheckedRanges(centers.Count, preprocessing.Columns);
        var splits = new TreeSplit[ranges.Length];
        double WeightUnder(int child) => child < 0 ? nodes.LeafWeights[~child] : splits[child].Weight;
        for (int s = splits.Length - 1; s >= 0; s--)
        {
            int first = nodes.Children[2 * s];
            int second = nodes.Children[2 * s + 1];
            splits[s] = new(
                first,
                second,
                WeightUnder(first) + WeightUnder(second),
                nodes.Costs[s],
                nodes.Gains[s],
                nodes.Gains[s] / nodes.Costs[0]
            );
        }
        Splits = splits.AsReadOnly();
    }

    /// <summary>The splits in the order in which they were made, the root first: one fewer than the leaves.</summary>
    public IReadOnlyList<TreeSplit> Splits { get; }

    internal TreeNodes Nodes { get; }

    internal override StoredModel ToStored() => new(Preprocessing, ScaledCenters) { Tree = Nodes };

    /// <summary>The tree as it stood when it had k leaves.</summary>
    /// <param name="k">From 1 to the number of leaves.</param>
    /// <exception cref="InvalidInputException">The tree never had k leaves.</exception>
    public TreeModel Cut(int k) => Cut(k, out _);

    /// <summary>
    /// SciPy's linkage matrix over the leaves. Each row undoes a split, the last first, and holds the two clusters that
    /// it joins (leaves from 0, and K + i for the result of row i), a height, and the number of leaves joined. The
    /// height is the sum of the gains undone so far, so it never falls, and cutting at a height agrees with
    /// <see cref="Cut(int)"/>.
    /// </summary>
    public double[,] ToLinkage()
    {
        double[,] linkage = new double[K - 1, 4];
        int Cluster(int child) => child < 0 ? ~child : 2 * K - 2 - child;
        double height = 0;
        for (int row = 0; row < K - 1; row++)
        {
            int split = K - 2 - row;
            height += Splits[split].Gain;
            int first = Cluster(Splits[split].First);
            int second = Cluster(Splits[split].Second);
            linkage[row, 0] = Math.Min(first, second);
            linkage[row, 1] = Math.Max(first, second);
            linkage[row, 2] = height;
            linkage[row, 3] = ranges[split].End - ranges[split].Start;
        }
        return linkage;
    }

    /// <summary>
    /// How much each column separates a split's sides, after scaling: sqrt(W1 W2 / W) (c1 - c2), for sides of weights
    /// W1 and W2 (W in all) and means c1 and c2. The squares add up to the split's gain.
    /// </summary>
    /// <param name="split">An index into <see cref="Splits"/>.</param>
    public double[] Loadings(int split)
    {
        var (start, middle, end) = LeavesOf(split);
        double[] loadings = new double[Columns];
        double first = AddMean(start, middle, 1, loadings);
        double second = AddMean(middle, end, -1, loadings);
        VectorKernels.Scale(loadings, Math.Sqrt(first / (first + second) * second));
        return loadings;
    }

    internal TreeModel Cut(int k, out int[] clusterOfLeaf)
    {
        if (k < 1 || k > K)
            throw new InvalidInputException($"k is {k}, but this tree can be cut into 1 to {K} clusters.");

        // Each split that is kept starts a new cluster at its middle.
        clusterOfLeaf = new int[K];
        for (int split = 0; split < k - 1; split++)
            clusterOfLeaf[ranges[split].Middle] = 1;
        var centers = new Centers(k, Columns);
        double[] weights = new double[k];
        int start = 0;
        for (int j = 0; j < k; j++)
        {
            int end = start + 1;
            while (end < K && clusterOfLeaf[end] == 0)
                end++;
            clusterOfLeaf.AsSpan(start, end - start).Fill(j);
            weights[j] = AddMean(start, end, 1, centers[j]);
            start = end;
        }
        int[] children = Nodes.Children[..(2 * k - 2)];
        for (int slot = 0; slot < children.Length; slot++)
        {
            bool isKeptSplit = children[slot] >= 0 && children[slot] < k - 1;
            if (!isKeptSplit)
                children[slot] = ~clusterOfLeaf[TreeNodes.FirstLeaf(ranges, slot)];
        }
        var kept = ..(k - 1);
        return new(
            Preprocessing,
            centers,
            new(children, Nodes.Normals[kept], Nodes.Thresholds[kept], Nodes.Costs[kept], Nodes.Gains[kept], weights)
        );
    }

    internal LeafRange LeavesOf(int split)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)split, (uint)ranges.Length, nameof(split));
        return ranges[split];
    }

    internal double WeightOf(int startLeaf, int endLeaf) =>
        Compensated.Sum(Nodes.LeafWeights.AsSpan(startLeaf..endLeaf));

    internal override int[] Assign(Problem problem)
    {
        int[] labels = new int[problem.Rows.Count];
        problem.Workers.For(Blocks.Of(labels.Length, 2L * problem.Rows.MeanLength * (int.Log2(K) + 1)), (start, end) =>
        {
            for (int i = start; i < end; i++)
                labels[i] = Assign(problem.Rows[i]);
        });
        return labels;
    }

    internal override int Assign(in Row row)
    {
        int node = K > 1 ? 0 : ~0;
        while (node >= 0)
        {
            int side = row.Dot(Nodes.Normals[node]) > Nodes.Thresholds[node] ? 1 : 0;
            node = Nodes.Children[2 * node + side];
        }
        return ~node;
    }

    // Adds sign times the mean of a run of leaves, and returns their weight.
    private double AddMean(int start, int end, int sign, Span<double> sum)
    {
        double weight = WeightOf(start, end);
        for (int leaf = start; leaf < end; leaf++)
            DenseKernels.AddScaled(ScaledCenters[leaf], sign * Nodes.LeafWeights[leaf] / weight, sum);
        return weight;
    }
}
