using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>Makes swaps among candidates. Their distances are listed once, and then serve many sweeps.</summary>
internal sealed class SwapSearch(Problem problem)
{
    private const int PilotCandidates = 64;

    private readonly NearRows near = new(problem);

    // The most pairs of row and candidate to list at once, roughly. It keeps memory linear in the rows.
    private long MostPairs => (1 << 21) + 2L * problem.Rows.Count;

    /// <summary>Makes every swap that gains as soon as it is seen.</summary>
    /// <param name="medoids">The medoids to improve.</param>
    /// <param name="candidates">The rows to try, in ascending order.</param>
    /// <param name="relocates">Whether <see cref="Relocations"/> follow.</param>
    /// <param name="rng">Orders the candidates.</param>
    public void Improve(MedoidSwaps medoids, int[] candidates, bool relocates, Rng rng)
    {
        double[] changes = new double[candidates.Length];
        int size = BatchSize(medoids, candidates);
        for (int first = 0; first < candidates.Length; first += size)
        {
            near.Find(candidates[first..Math.Min(first + size, candidates.Length)], medoids.Radii);
            Descend(medoids, changes.AsSpan(first), measures: relocates, rng);
        }
        if (!relocates)
            return;

        // If the lists of all candidates are too long to keep, those that came nearest to a gain serve.
        if (size < candidates.Length)
        {
            int[] promising = [.. Ranking.Ascending(changes).Take(size).Order()];
            near.Find(Array.ConvertAll(promising, place => candidates[place]), medoids.Radii);
            changes = Array.ConvertAll(promising, place => changes[place]);
        }
        new Relocations(problem, medoids, near, changes, rng).Search();
    }

    // Goes round the listed candidates until a whole round brings no swap, and notes each one's best change of cost.
    private void Descend(MedoidSwaps medoids, Span<double> changes, bool measures, Rng rng)
    {
        int[] order = [.. Enumerable.Range(0, near.Candidates.Length)];
        rng.Shuffle(order.AsSpan());
        int fruitless = 0;
        for (int turn = 0; fruitless < order.Length; turn = (turn + 1) % order.Length)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            int place = order[turn];
            var swap = medoids.BestSwap(near[place]);
            changes[place] = swap.Change;
            fruitless++;
            if (swap.Change < 0 && !medoids.Rows.Contains(near.Candidates[place]))
            {
                medoids.Make(swap.Medoid, near.Candidates[place], near[place], measures);
                fruitless = 0;
            }
        }
    }

    // A few candidates show how long the lists will be. The candidates' centres count too, unless they are columns.
    private int BatchSize(MedoidSwaps medoids, int[] candidates)
    {
        long perCandidate = problem.Distance is Precomputed ? 1 : problem.Rows.Columns;
        if ((perCandidate + problem.Rows.Count) * candidates.Length <= MostPairs)
            return Math.Max(candidates.Length, 1);
        int pilots = (int)Math.Clamp(MostPairs / (perCandidate + problem.Rows.Count), 1, PilotCandidates);

        // Runs of eight, because neighbours in a matrix share a line of memory.
        var places = Enumerable.Range(0, pilots).Select(p => (long)(p - p % 8) * candidates.Length / pilots + p % 8);
        int[] spread = [.. places.Select(place => candidates[place])];
        near.Find(spread, medoids.Radii);
        return (int)Math.Max(MostPairs / (perCandidate + near.Pairs / pilots), 1);
    }
}
