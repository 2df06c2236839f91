using System.Runtime.InteropServices;
using HybridCluster.Assignment;
using HybridCluster.Distances;
using HybridCluster.Execution;

namespace HybridCluster.Refinements;

/// <summary>
/// Leaves a minimum of single swaps, by iterated local search: makes swaps at a loss, lets the medoids around them
/// adapt, and keeps the result only if it costs less. A try looks only at the candidates that it may have made gainful.
/// </summary>
internal sealed class Relocations
{
    // The search may take the work of this many sweeps over all lists, or of so many distances if that is more.
    private const int Sweeps = 20;
    private const long LeastWork = 1 << 22;
    private const int TriesForEachMedoid = 8;

    // A choice is the best of this many drawn at random.
    private const int DrawnMedoids = 6;
    private const int DrawnCandidates = 16;
    private const int MostSwapsInShake = 10;

    // A swap is taken to bring each candidate nearby closer to a gain by this share of its upheaval.
    private const double UpheavalShare = 0.15;

    private readonly Problem problem;
    private readonly MedoidSwaps medoids;
    private readonly NearRows near;
    private readonly Rng rng;
    private readonly int[] placeOfRow;
    private readonly List<int> open = [];

    // For each candidate, how far it is thought to be from a gain.
    private readonly double[] slacks;
    private long workLeft;

    /// <param name="problem">The rows.</param>
    /// <param name="medoids">Two or more medoids that no listed candidate improves.</param>
    /// <param name="near">The candidates.</param>
    /// <param name="changes">What each candidate's best swap would do to the cost. It is taken over.</param>
    /// <param name="rng">Draws the swaps.</param>
    public Relocations(Problem problem, MedoidSwaps medoids, NearRows near, double[] changes, Rng rng)
    {
        this.problem = problem;
        this.medoids = medoids;
        this.near = near;
        this.rng = rng;
        slacks = changes;
        workLeft = Math.Max(LeastWork, (long)Sweeps * near.Pairs);
        placeOfRow = new int[problem.Rows.Count];
        Array.Fill(placeOfRow, -1);
        for (int place = 0; place < slacks.Length; place++)
            placeOfRow[near.Candidates[place]] = place;
    }

    public void Search()
    {
        var undo = medoids.Remember();
        double[] slacksThen = [.. slacks];
        int goodShakes = 1;
        int goodCarries = 2;
        for (int tries = 0; tries < TriesForEachMedoid * medoids.Rows.Length && workLeft > 0; tries++)
        {
            double before = medoids.Cost;
            // Each kind of try gets its turns in proportion to its successes.
            bool shakes = rng.Next(goodShakes + goodCarries) < goodShakes;
            if (shakes)
                Shake();
            else
                CarryOne();
            if (medoids.Cost < before * (1 - 1e-11))
            {
                undo = medoids.Remember();
                slacks.CopyTo(slacksThen, 0);
                goodShakes += shakes ? 1 : 0;
                goodCarries += shakes ? 0 : 1;
            }
            else
            {
                undo();
                slacksThen.CopyTo(slacks, 0);
            }
        }
    }

    // A medoid that is missed little goes to a candidate that is needed much. The best swap would then undo that, so
    // the medoid may move only within its cluster.
    private void CarryOne()
    {
        int medoid = Draw(DrawnMedoids, medoids.Rows.Length).MinBy(medoids.Loss);
        Make(medoid, Draw(DrawnCandidates, slacks.Length).MaxBy(place => medoids.BestSwap(near[place]).Gain));
        Descend(medoid);
    }

    // Several swaps that lose little. In many dimensions all clusters are neighbours, and they must move together.
    private void Shake()
    {
        for (int left = 2 + rng.Next(MostSwapsInShake - 1); left > 0; left--)
        {
            int place = Draw(DrawnCandidates, slacks.Length).MinBy(drawn => Math.Abs(slacks[drawn]));
            Make(medoids.BestSwap(near[place]).Medoid, place);
        }
        Descend(held: -1);
    }

    private IEnumerable<int> Draw(int count, int bound) => Enumerable.Range(0, count).Select(_ => rng.Next(bound));

    private void Descend(int held)
    {
        do
        {
            open.Clear();
            for (int place = 0; place < slacks.Length; place++)
            {
                if (slacks[place] < 0)
                    open.Add(place);
            }
            rng.Shuffle(CollectionsMarshal.AsSpan(open));
            foreach (int place in open)
                Try(place, held);
        } while (open.Count > 0);
    }

    private void Try(int place, int held)
    {
        problem.Workers.Cancellation.ThrowIfCancellationRequested();
        bool isInHeldCluster = medoids.MedoidOf(near.Candidates[place]) == held;
        var swap = medoids.BestSwap(near[place], isInHeldCluster ? -1 : held);
        workLeft -= near[place].Length + medoids.Rows.Length;
        if (swap.Change < 0)
            Make(swap.Medoid, place);
        slacks[place] = Math.Max(swap.Change, 0);
    }

    private void Make(int medoid, int place)
    {
        if (medoids.Rows.Contains(near.Candidates[place]))
            return;
        long measuredBefore = medoids.Measured;
        double upheaval = medoids.Make(medoid, near.Candidates[place], near[place], measures: true);
        foreach (var (row, _) in medoids.Touched)
        {
            if (placeOfRow[row] >= 0)
                slacks[placeOfRow[row]] -= UpheavalShare * upheaval;
        }

        // A distance that is in no list takes about as long as this many that are.
        int distanceWork = problem.Distance is Precomputed ? 4 : 4 + Math.Min(problem.Rows.Columns, 256) / 8;
        workLeft -= 2L * placeOfRow.Length + distanceWork * (medoids.Measured - measuredBefore);
    }
}
