using HybridCluster.Execution;

namespace HybridCluster.Assignment;

/// <summary>Samples of this rank's rows that have influence, each as likely as any other.</summary>
internal static class UniformSample
{
    /// <summary>The problem on <see cref="Rows"/>, which keep their weights.</summary>
    public static Problem Of(Problem problem, int size, Rng rng) => problem.Select(Rows(problem, size, rng));

    /// <summary>The problem on about so many rows of all ranks together, of which each rank draws its share.</summary>
    public static Problem Share(Problem problem, long size, Rng rng)
    {
        var own = new Rng(rng.NextBits()).Fork(problem.Ranks.Rank);
        if (size >= problem.Ranks.TotalRows)
            return problem;
        return Of(problem, (int)Math.Ceiling((double)size * problem.Rows.Count / problem.Ranks.TotalRows), own);
    }

    /// <summary>At most <paramref name="size"/> rows, in order, by reservoir sampling.</summary>
    public static int[] Rows(Problem problem, int size, Rng rng)
    {
        int[] kept = new int[Math.Min(size, problem.Rows.Count)];
        int seen = 0;
        for (int i = 0; i < problem.Rows.Count; i++)
        {
            if (problem.Influence(i) == 0)
                continue;
            seen++;
            int place = seen <= kept.Length ? seen - 1 : rng.Next(seen);
            if (place < kept.Length)
                kept[place] = i;
        }
        Array.Resize(ref kept, Math.Min(seen, kept.Length));
        Array.Sort(kept);
        return kept;
    }
}
