using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HybridCluster.Assignment;
using HybridCluster.Distances;

namespace HybridCluster.Refinements;

/// <summary>
/// Rows, their clusters, and a price for each cluster. Between the steps of <see cref="Transport"/>, every row is in a
/// cluster where its cost plus the price is least.
/// </summary>
internal sealed class PricedRows : IDisposable
{
    private const int UsualPasses = 16;

    private readonly CenterDistances centerDistances;
    private readonly double greatestCost;
    private List<int>[]? members;
    private int[]? places;

    public PricedRows(Problem problem, CenterDistances centerDistances)
    {
        Problem = problem;
        this.centerDistances = centerDistances;
        greatestCost = problem.StandInForInfinity;
        Search = new RangeSearch(problem, centerDistances, UsualPasses);
        Prices = new double[Clusters + 1];
        Sizes = new int[Clusters];
        Costs = new double[problem.Rows.Count];

        // Rows keep their labels on ties, so this start spreads them over centres that are alike.
        Labels = new int[problem.Rows.Count];
        for (int row = 0; row < Labels.Length; row++)
            Labels[row] = row % Clusters;
    }

    public Problem Problem { get; }

    public CenterDistances CenterDistances => centerDistances;

    public RangeSearch Search { get; }

    public int Clusters => centerDistances.Centers.Count;

    /// <summary>Each cluster's price, and last that of the pool, which clusters within their limits share.</summary>
    public double[] Prices { get; }

    public int[] Labels { get; }

    /// <summary>Each row's <see cref="Cost"/> in its own cluster.</summary>
    public double[] Costs { get; }

    public int[] Sizes { get; }

    /// <summary>The distance, less a term of the row's own that no assignment changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int row, int cluster)
    {
        double score = centerDistances.Score(Problem.Rows[row], cluster);
        return score < greatestCost ? score : greatestCost;
    }

    /// <summary>To be called after writing to <see cref="Labels"/>.</summary>
    public void Recount()
    {
        members = null;
        int[] sizes = Sizes;
        Array.Clear(sizes);
        foreach (int label in Labels)
            sizes[label]++;
    }

    /// <summary>The rows of a cluster, until the next move.</summary>
    public ReadOnlySpan<int> Members(int cluster)
    {
        members ??= ListMembers();
        return CollectionsMarshal.AsSpan(members[cluster]);
    }

    public void Move(int row, int to)
    {
        int from = Labels[row];
        Labels[row] = to;
        Costs[row] = Cost(row, to);
        Sizes[from]--;
        Sizes[to]++;
        if (members is null)
            return;

        int last = members[from][^1];
        members[from][places![row]] = last;
        places[last] = places[row];
        members[from].RemoveAt(Sizes[from]);
        places[row] = members[to].Count;
        members[to].Add(row);
    }

    public void Dispose() => Search.Dispose();

    private List<int>[] ListMembers()
    {
        places ??= new int[Labels.Length];
        var lists = Array.ConvertAll(Sizes, size => new List<int>(size + size / 8));
        for (int row = 0; row < Labels.Length; row++)
        {
            var list = lists[Labels[row]];
            places[row] = list.Count;
            list.Add(row);
        }
        return lists;
    }
}
