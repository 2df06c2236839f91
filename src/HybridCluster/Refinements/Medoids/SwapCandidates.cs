using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>Chooses the rows that are tried as medoids.</summary>
internal sealed class SwapCandidates
{
    // Up to this many rows, every row is a candidate, and the result is a minimum under single swaps.
    private const int MostRows = 5000;

    // Beyond it, an iteration tries this many of each cluster's most central rows, and this many drawn by their cost.
    private const int CentralRowsEach = 8;
    private const int DrawnRows = 256;

    private readonly Problem problem;
    private readonly int[] usable;

    public SwapCandidates(Problem problem)
    {
        this.problem = problem;
        usable = [.. Enumerable.Range(0, problem.Rows.Count).Where(row => problem.Influence(row) > 0)];
    }

    /// <summary>Whether every row that has influence is tried. A matrix has all their distances anyway.</summary>
    public bool AreAllRows => usable.Length <= MostRows || problem.Distance is Precomputed;

    /// <summary>The row of each cluster that is nearest to its centre, as medoids to start from.</summary>
    public int[] Start(CenterDistances centerDistances, int[]? labels = null)
    {
        var centers = centerDistances.Centers;
        IEnumerable<int> central;
        if (problem.Distance is Precomputed && usable.Length == centers.Columns)
            central = Enumerable.Range(0, centers.Count).Select(j => Precomputed.ColumnOf(centers[j]));
        else
            central = CentralRows(centerDistances, labels ?? NearestSearch.Label(problem, centerDistances), 1);

        // Empty clusters get any other row. A medoid that serves nobody is the first to be swapped out.
        return [.. central.Union(usable).Take(centers.Count)];
    }

    /// <summary>The candidates of one iteration, in ascending order.</summary>
    public int[] For(MedoidSwaps medoids, Rng rng)
    {
        if (AreAllRows)
            return usable;
        int[] labels = medoids.Labels;
        using var means = Clustering.FromLabels(problem, labels, medoids.Rows.Length);
        var candidates = CentralRows(means.CenterDistances, labels, CentralRowsEach);

        var sampler = new RowSampler(problem);
        for (int row = 0; row < labels.Length; row++)
            sampler.Chances[row] *= medoids.Distance(row);
        for (int block = 0; block < sampler.Blocks.Count; block++)
            sampler.Recount(block);
        double[] unused = new double[problem.Rows.Columns];
        for (int draw = 0; draw < DrawnRows; draw++)
        {
            if (sampler.Draw(rng.NextDouble(), unused, out int row))
                candidates.Add(row);
        }
        return [.. candidates.Except(medoids.Rows).Order()];
    }

    private List<int> CentralRows(CenterDistances centerDistances, int[] labels, int each)
    {
        double[] distances = problem.Distances(centerDistances, labels);
        int[] counted = new int[labels.Length];
        Array.Fill(counted, -1);
        foreach (int row in usable)
            counted[row] = labels[row];
        var members = new Membership(counted, centerDistances.Centers.Count);

        var central = new List<int>();
        for (int cluster = 0; cluster < centerDistances.Centers.Count; cluster++)
        {
            int[] rows = members[cluster].ToArray();
            foreach (int place in Ranking.Ascending(Array.ConvertAll(rows, row => distances[row])).Take(each))
                central.Add(rows[place]);
        }
        return central;
    }
}
