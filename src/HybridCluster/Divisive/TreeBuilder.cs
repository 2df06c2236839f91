using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;
using HybridCluster.Spectral;

namespace HybridCluster.Divisive;

/// <summary>
/// Grows a tree, best leaf first. Each leaf's rows are a range of one index array, in ascending order.
/// </summary>
internal sealed class TreeBuilder
{
    // A leaf with fewer values than this shares its passes badly, so threads take such leaves whole.
    private const long SmallLeaf = 1 << 21;
    private const int LeavesPerThread = 4;

    // A thread with a leaf of its own needs a few dozen vectors of all columns, which for wide sparse rows is far more
    // than the rows take.
    private const long BytesPerColumn = 256;
    private const long LeastSpareBytes = 32 << 20;

    private readonly Problem problem;
    private readonly TreeSettings settings;
    private readonly LeafRules rules;
    private readonly bool sharesLeaves;
    private readonly int[] order;
    private readonly int[] spare;
    private readonly PriorityQueue<Leaf, Leaf> queue = new();
    private readonly List<int> children = [];
    private readonly List<double[]> normals = [];
    private readonly List<double> thresholds = [];
    private readonly List<double> costs = [];
    private readonly List<double> gains = [];
    private Compensated cost;

    /// <summary>Starts from one root, or from a root for each group of rows. Rows labelled -1 are left out.</summary>
    public TreeBuilder(Problem problem, TreeSettings settings, int[]? groups = null, int roots = 1)
    {
        this.problem = problem;
        this.settings = settings;
        rules = new(settings, problem.Ranks.FirstRow);
        sharesLeaves =
            problem.Workers.Size > 1
            && !problem.Ranks.IsDistributed
            && BytesPerColumn * problem.Rows.Columns * problem.Workers.Size
                <= (problem.Tuning.SpareBytes ?? Math.Max(problem.Rows.Bytes / 4, LeastSpareBytes));
        var members = new Membership(groups ?? new int[problem.Rows.Count], roots);
        order = members.Order;
        spare = GC.AllocateUninitializedArray<int>(members.Order.Length);
        for (int root = 0; root < roots; root++)
        {
            var points = CenteredPoints.Of(
                problem.Select(order, members.Start(root), members[root].Length),
                settings.Algebra
            );
            Leaves.Add(
                new(points, members.Start(root), 0, root - roots, new Rng((ulong)settings.Seed).Fork(root))
                {
                    Place = root,
                }
            );
            cost.Add(points.Cost);
        }
    }

    public List<Leaf> Leaves { get; } = [];

    /// <summary>How each split's search ended.</summary>
    public List<Outcome> Outcomes { get; } = [];

    private int SplitsLeft => (settings.K ?? int.MaxValue) - Leaves.Count;

    public void Grow()
    {
        List<Leaf> unjudged = [.. Leaves];
        while (SplitsLeft > 0)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            ForEach(unjudged, (leaf, points) => rules.Judge(leaf, points, normals.Count));
            foreach (var leaf in unjudged)
            {
                if (leaf.Verdict == Verdict.Yes)
                    queue.Enqueue(leaf, leaf);
            }
            unjudged.RemoveAll(leaf => leaf.Verdict != Verdict.NotNow);
            if (TakeBest() is not { } best)
                return;
            Split(best);
            unjudged.Add(Leaves[best.Place]);
            unjudged.Add(Leaves[^1]);
            while (rules.JudgesAgain && queue.Count > 0)
                unjudged.Add(queue.Dequeue());
        }
    }

    /// <summary>Each row's place in <see cref="Leaves"/>.</summary>
    public int[] Labels()
    {
        int[] labels = new int[problem.Rows.Count];
        Array.Fill(labels, -1);
        for (int j = 0; j < Leaves.Count; j++)
        {
            foreach (int row in order.AsSpan(Leaves[j].Start, Leaves[j].Points.Rows.Count))
                labels[row] = j;
        }
        return labels;
    }

    /// <summary>Puts the leaves of a grown tree of one root in order, left to right, and returns its arrays.</summary>
    public TreeNodes NumberLeaves()
    {
        int[] links = [.. children];
        var ranges = TreeNodes.Ranges(links);
        double[] weights = new double[Leaves.Count];
        foreach (var leaf in Leaves.ToArray())
        {
            int number = 0;
            if (leaf.Slot >= 0)
            {
                number = TreeNodes.FirstLeaf(ranges, leaf.Slot);
                links[leaf.Slot] = ~number;
            }
            Leaves[number] = leaf;
            weights[number] = leaf.Points.Mass;
        }
        return new(links, [.. normals], [.. thresholds], [.. costs], [.. gains], weights);
    }

    private Leaf? TakeBest()
    {
        while (queue.Count > 0)
        {
            if (!queue.Peek().IsPrepared)
                ForEach(Upcoming(), rules.Prepare);
            if (queue.Dequeue() is { Bisection: not null } leaf)
                return leaf;
        }
        return null;
    }

    // The best leaf, and if it is small, other small ones that will very likely be split soon, for the other threads.
    private List<Leaf> Upcoming()
    {
        int most =
            IsSmall(queue.Peek()) && !rules.JudgesAgain
                ? Math.Clamp(SplitsLeft / 2, 1, LeavesPerThread * problem.Workers.Size)
                : 1;
        var best = new List<Leaf>();
        while (best.Count < most && queue.Count > 0)
            best.Add(queue.Dequeue());
        foreach (var leaf in best)
            queue.Enqueue(leaf, leaf);
        return best.FindAll(leaf => !leaf.IsPrepared && (leaf == best[0] || IsSmall(leaf)));
    }

    private bool IsSmall(Leaf leaf) => sharesLeaves && Values(leaf) < SmallLeaf;

    private static long Values(Leaf leaf) =>
        leaf.Points.Rows.Count * (leaf.Points.Rows.MeanLength + 16L) + leaf.Points.Columns;

    // Large leaves one at a time on all threads, and small ones side by side.
    private void ForEach(List<Leaf> leaves, Action<Leaf, CenteredPoints> action)
    {
        var small = leaves.FindAll(IsSmall);
        long values = 0;
        foreach (var leaf in leaves)
        {
            if (small.Count > 1 && IsSmall(leaf))
                values += Values(leaf);
            else
                action(leaf, leaf.Points);
        }
        if (small.Count > 1)
            problem.Workers.For(small.Count, 32 * values, (i, _) => action(small[i], small[i].Points.Alone()));
    }

    // The first side takes the leaf's place, and the second goes last.
    private void Split(Leaf leaf)
    {
        var bisection = leaf.Bisection!;
        int split = normals.Count;
        if (leaf.Slot >= 0)
            children[leaf.Slot] = split;
        children.Add(-1);
        children.Add(-1);
        normals.Add(bisection.Plane.Normal);
        thresholds.Add(bisection.Plane.Threshold);
        costs.Add(leaf.Points.Cost);
        gains.Add(bisection.Gain);
        Outcomes.Add(bisection.Outcome);

        double[][] squares = Partition(leaf);
        Leaf Side(int side, int start, int place)
        {
            var rows = problem.Select(order, start, squares[side].Length);
            var points = new CenteredPoints(
                rows,
                bisection.Means[side].ToArray(),
                bisection.Masses[side],
                bisection.Counts[side],
                leaf.Sides.Costs[side],
                squares[side],
                leaf.Points.Algebra
            );
            cost.Add(points.Cost);
            return new(points, start, leaf.Depth + 1, 2 * split + side, leaf.Rng.Fork(side)) { Place = place };
        }
        cost.Add(-leaf.Points.Cost);
        Leaves[leaf.Place] = Side(0, leaf.Start, leaf.Place);
        Leaves.Add(Side(1, leaf.Start + squares[0].Length, Leaves.Count));
        settings.Progress?.Report(
            new("split", 0, split + 1, Math.Max(cost.Value, 0), Leaves[^1].Points.Problem.Ranks.TotalRows, 0)
        );
    }

    // Moves the second side's rows behind the first's, keeping their order, and deals out their squared distances
    // likewise.
    private double[][] Partition(Leaf leaf)
    {
        int[] sides = leaf.Bisection!.Sides;
        int firsts = sides.AsSpan().Count(0);
        double[] squares = leaf.Sides.Squares;
        double[] first = GC.AllocateUninitializedArray<double>(firsts);
        double[] second = GC.AllocateUninitializedArray<double>(sides.Length - firsts);
        var rows = order.AsSpan(leaf.Start, sides.Length);
        int a = 0;
        int b = 0;
        for (int i = 0; i < sides.Length; i++)
        {
            if (sides[i] == 0)
            {
                rows[a] = rows[i];
                first[a] = squares[i];
                a++;
            }
            else
            {
                spare[b] = rows[i];
                second[b] = squares[i];
                b++;
            }
        }
        spare.AsSpan(0, second.Length).CopyTo(rows[firsts..]);
        return [first, second];
    }
}
