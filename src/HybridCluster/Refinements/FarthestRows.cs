using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The row of each cluster that is farthest from its centre, over all ranks, farthest first. Clusters whose rows all
/// lie on the centre have none.
/// </summary>
internal sealed class FarthestRows
{
    private readonly Problem problem;
    private readonly int[] order;
    private readonly int[] owners;
    private readonly int[] rows;

    /// <summary>By any measure of distance, which is 0 for rows that must not be chosen.</summary>
    public FarthestRows(Problem problem, double[] distances, int[] labels, int clusters)
    {
        this.problem = problem;
        owners = new int[clusters];
        rows = new int[clusters];
        double[] greatest = new double[problem.Ranks.Size * clusters];
        var own = greatest.AsSpan(problem.Ranks.Rank * clusters, clusters);
        for (int i = 0; i < labels.Length; i++)
        {
            if (labels[i] >= 0 && distances[i] > own[labels[i]] && problem.Influence(i) > 0)
            {
                own[labels[i]] = distances[i];
                rows[labels[i]] = i;
            }
        }
        problem.Ranks.Sum(greatest);
        for (int j = 0; j < clusters; j++)
        {
            for (int rank = 1; rank < problem.Ranks.Size; rank++)
            {
                if (greatest[rank * clusters + j] > greatest[j])
                {
                    greatest[j] = greatest[rank * clusters + j];
                    owners[j] = rank;
                }
            }
        }
        var overall = greatest.AsSpan(0, clusters);
        order = Ranking.Descending(overall)[..(clusters - overall.Count(0))];
    }

    /// <summary>The clusters that have such a row, in its order.</summary>
    public ReadOnlySpan<int> Clusters => order;

    public static FarthestRows Of(Problem problem, CenterDistances centerDistances, int[] labels)
    {
        // The reference measures the contenders, so that equally far rows tie however they are stored.
        double[] distances = problem.Distances(centerDistances, labels);
        double[] greatest = new double[centerDistances.Centers.Count];
        for (int i = 0; i < labels.Length; i++)
        {
            bool contends =
                distances[i] > 0 && distances[i] >= greatest[labels[i]] * (1 - 4 * centerDistances.Rounding);
            if (!contends || problem.Influence(i) == 0)
                continue;
            distances[i] = centerDistances.Reference(problem.Rows[i], labels[i]);
            greatest[labels[i]] = Math.Max(greatest[labels[i]], distances[i]);
        }
        return new(problem, distances, labels, greatest.Length);
    }

    /// <summary>
    /// Moves the centres that <paramref name="isIdle"/> names onto the farthest rows, one row from each cluster at
    /// most, and returns them.
    /// </summary>
    public static List<int> Reseed(
        Problem problem,
        CenterDistances centerDistances,
        int[] labels,
        Func<int, bool> isIdle
    )
    {
        var moved = new List<int>();
        FarthestRows? farthest = null;
        for (int j = 0; j < centerDistances.Centers.Count; j++)
        {
            if (!isIdle(j))
                continue;
            farthest ??= Of(problem, centerDistances, labels);
            if (moved.Count == farthest.order.Length)
                break;
            farthest.CenterAt(farthest.order[moved.Count], centerDistances.Centers[j]);
            centerDistances.Refresh(j);
            moved.Add(j);
        }
        return moved;
    }

    /// <summary>
    /// Given each row's nearest centre, reseeds and labels again until no cluster is empty or every row lies on a
    /// centre.
    /// </summary>
    public static int[] FillEmpty(Problem problem, CenterDistances centerDistances, int[] labels)
    {
        int count = centerDistances.Centers.Count;
        for (int round = 0; round < count; round++)
        {
            double[] filled = new double[count];
            for (int i = 0; i < labels.Length; i++)
            {
                if (filled[labels[i]] == 0 && problem.Influence(i) > 0)
                    filled[labels[i]] = 1;
            }
            problem.Ranks.Sum(filled);
            if (Reseed(problem, centerDistances, labels, j => filled[j] == 0).Count == 0)
                break;
            labels = NearestSearch.Label(problem, centerDistances);
        }
        return labels;
    }

    /// <summary>Writes a centre that lies on a cluster's farthest row.</summary>
    public void CenterAt(int cluster, Span<double> center)
    {
        if (owners[cluster] == problem.Ranks.Rank)
            problem.Distance.CenterAt(problem.Rows[rows[cluster]], center);
        problem.Ranks.Broadcast(center, owners[cluster]);
    }
}
