using HybridCluster.Kernels;

namespace HybridCluster.Divisive;

/// <summary>
/// The leaves under a split: those from Start to Middle on its first side, and from there to End on its second.
/// </summary>
internal readonly record struct LeafRange(int Start, int Middle, int End);

/// <summary>A tree as plain arrays, with its splits in the order in which they were made.</summary>
/// <param name="Children">
/// Two for each split: a later split, or the complement of a leaf. Leaves are numbered left to right.
/// </param>
/// <param name="Normals">A unit vector for each split.</param>
/// <param name="Thresholds">A scaled row goes to the second child if its product with the normal is above this.</param>
/// <param name="Costs">The cost of each split's rows before it.</param>
/// <param name="Gains">How much each split lowered it.</param>
/// <param name="LeafWeights">The weight in each leaf.</param>
internal sealed record TreeNodes(
    int[] Children,
    double[][] Normals,
    double[] Thresholds,
    double[] Costs,
    double[] Gains,
    double[] LeafWeights
)
{
    /// <summary>
    /// Each split's leaves, whatever their present numbers. Children follow their parents, so two loops do without
    /// recursion.
    /// </summary>
    public static LeafRange[] Ranges(int[] children)
    {
        int[] leaves = new int[children.Length / 2];
        int[] starts = new int[leaves.Length];
        int LeavesUnder(int child) => child < 0 ? 1 : leaves[child];
        for (int split = leaves.Length - 1; split >= 0; split--)
            leaves[split] = LeavesUnder(children[2 * split]) + LeavesUnder(children[2 * split + 1]);

        var ranges = new LeafRange[leaves.Length];
        for (int split = 0; split < leaves.Length; split++)
        {
            int first = children[2 * split];
            int second = children[2 * split + 1];
            ranges[split] = new(starts[split], starts[split] + LeavesUnder(first), starts[split] + leaves[split]);
            if (first >= 0)
                starts[first] = ranges[split].Start;
            if (second >= 0)
                starts[second] = ranges[split].Middle;
        }
        return ranges;
    }

    /// <summary>The first leaf under an entry of <see cref="Children"/>.</summary>
    public static int FirstLeaf(LeafRange[] ranges, int slot) =>
        slot % 2 == 0 ? ranges[slot / 2].Start : ranges[slot / 2].Middle;

    /// <summary>
    /// Refuses arrays that are not a tree of that many leaves and columns, as a damaged model file may hold.
    /// </summary>
    public LeafRange[] CheckedRanges(int leaves, int columns)
    {
        int splits = leaves - 1;
        Require(
            Children.Length == 2 * splits
                && Normals.Length == splits
                && Thresholds.Length == splits
                && Costs.Length == splits
                && Gains.Length == splits
                && LeafWeights.Length == leaves,
            $"its arrays do not have the lengths that {leaves} leaves need"
        );
        foreach (double weight in LeafWeights)
            Require(weight is > 0 and < double.PositiveInfinity, "a leaf's weight is not a positive number");
        bool[] reached = new bool[splits];
        for (int split = 0; split < splits; split++)
        {
            Require(split == 0 || reached[split], "a split has no parent");
            Require(
                Normals[split]?.Length == columns && DenseKernels.LargestMagnitude(Normals[split]) <= 2,
                "a split's normal is not a unit vector in the model's columns"
            );
            Require(
                double.IsFinite(Thresholds[split])
                    && Costs[split] is > 0 and < double.PositiveInfinity
                    && Gains[split] is >= 0 and < double.PositiveInfinity,
                "a split's threshold, cost or gain is out of range"
            );
            foreach (int child in Children.AsSpan(2 * split, 2))
            {
                Require(
                    child < 0 || (child > split && child < splits && !reached[child]),
                    "a split's child is not a later split of its own"
                );
                reached[Math.Max(child, 0)] = true;
            }
        }
        var ranges = Ranges(Children);
        for (int slot = 0; slot < Children.Length; slot++)
            Require(
                Children[slot] >= 0 || ~Children[slot] == FirstLeaf(ranges, slot),
                "its leaves are not numbered from left to right"
            );
        return ranges;
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
            throw new InvalidInputException($"The tree is damaged: {fault}. Fit the model again.");
    }
}
