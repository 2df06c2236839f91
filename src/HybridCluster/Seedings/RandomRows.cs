using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Seedings;

/// <summary>Rows drawn by weight, without replacement.</summary>
internal static class RandomRows
{
    public static Centers Seed(Problem problem, int k, Rng rng)
    {
        var sampler = new RowSampler(problem);
        var centers = new Centers(k, problem.Rows.Columns);
        int count = 0;
        for (; count < k && sampler.Draw(rng.NextDouble(), centers[count], out int row); count++)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            if (row >= 0)
                sampler.Remove(row);
        }
        return centers.First(count);
    }

    /// <summary>The problem on <see cref="SampleRows"/>, which keep their weights.</summary>
    public static Problem Sample(Problem problem, int size, Rng rng) => problem.Select(SampleRows(problem, size, rng));

    /// <summary>
    /// At most <paramref name="size"/> of the rows that have influence, each as likely as any other, in order.
    /// </summary>
    public static int[] SampleRows(Problem problem, int size, Rng rng)
    {
        int[] kept = new int[Math.Min(size, problem.Rows.Count)];
        int seen = 0;
        for (int i = 0; i < problem.Rows.Count; i++)
        {
            if (
                problem.Influence(i) > 0
                && (seen++ < kept.Length ? seen - 1 : rng.Next(seen)) is var place
                && place < kept.Length
            )
                kept[place] = i;
        }
        Array.Resize(ref kept, Math.Min(seen, kept.Length));
        Array.Sort(kept);
        return kept;
    }
}
