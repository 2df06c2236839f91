using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Hybrid;

/// <summary>
/// What the default method does when its result breaks the size limits. Lloyd's method under the limits cannot carry a
/// centre from where there are too many to where there are too few, but the clusters' prices show those places. So the
/// search moves centres from the cheapest clusters into the dearest, and keeps what lowers the cost.
/// </summary>
internal sealed class LimitedSearch(SizeLimits limits, EffortKind effort, StopRules rules, Rng rng)
{
    private const int IterationsWithMomentum = 200;

    // On many rows the search runs on a sample with this many rows for each cluster.
    private const int SampledRowsEach = 48;
    private const int LeastSample = 2000;

    // An assignment under limits takes about as long as this many of Lloyd's passes.
    private const int PassesPerIteration = 8;

    /// <summary>Searches from some centres, and takes the best that it finds to its minimum.</summary>
    public Partition Run(Problem problem, Centers start, Observer? observer)
    {
        bool searches = !effort.TakesOneBreath && !effort.IsDraft && start.Count > 1;
        using var lloyd = new LimitedLloyd(problem, searches ? BetterStart(problem, start) : start, limits);
        return lloyd.Run(effort.IsDraft ? Draft.Shorten(rules) : rules, observer, MomentumFor(problem));
    }

    // Running ahead could leave the domain of a divergence, and does nothing for medians.
    private static int MomentumFor(Problem problem) => problem.Distance.HasEuclideanBounds ? IterationsWithMomentum : 0;

    private Centers BetterStart(Problem problem, Centers start)
    {
        int rows = problem.Rows.Count;
        long sampled = Math.Max(LeastSample, (long)SampledRowsEach * start.Count);
        if (rows < 4 * sampled)
            return Search(problem, start, limits, explores: true);

        // Centres fitted to a sample follow its noise too, so a second sample judges them.
        var sampleLimits = limits.ForSample((int)sampled, rows);
        sampleLimits = sampleLimits with { Least = Math.Max(sampleLimits.Least, 1) };
        var sample = Sample(problem, (int)sampled);
        var found = Search(sample, start, sampleLimits, explores: effort.Number == (int)Effort.Thorough);
        var judge = Sample(problem, (int)sampled);
        return CostOf(judge, found, sampleLimits) < CostOf(judge, start, sampleLimits) ? found : start;
    }

    // One row from each of so many stretches of the rows.
    private Problem Sample(Problem problem, int size)
    {
        int[] rows = new int[size];
        for (int s = 0; s < size; s++)
            rows[s] = (int)((long)s * problem.Rows.Count / size) + rng.Next(problem.Rows.Count / size);
        return problem.Select(rows);
    }

    private static double CostOf(Problem problem, Centers centers, SizeLimits limits)
    {
        var centerDistances = problem.Measure(centers);
        using var transport = new Transport(problem, centerDistances, limits);
        transport.Solve();
        return Compensated.Sum(problem.ClusterCosts(centerDistances, transport.Labels));
    }

    // Each failure halves the number of centres that move. After that, a search that explores moves one at random.
    private Centers Search(Problem problem, Centers start, SizeLimits searched, bool explores)
    {
        var budget = effort.Budget;
        double passWork = new Descent(problem, rules, start.Count).PassWork;
        double iterationsLeft = Math.Max(budget.LeastPasses / 2, budget.Work / passWork / PassesPerIteration);
        var judged = new StopRules(Math.Min(rules.MaxIterations, 30), MovedShare: budget.JudgedShare);

        var (best, prices) = Descend(start);
        int depth = Math.Max(1, start.Count / 8);
        int failures = 0;
        while (iterationsLeft > 0 && best.Cost > 0 && (depth > 0 || (explores && failures < Patience(start.Count))))
        {
            var moved = depth > 0 ? MoveByPrice(problem, best, prices, depth) : MoveAtRandom(problem, best.Centers);
            var (next, nextPrices) = Descend(moved);
            bool gains = next.Cost < best.Cost * (1 - 1e-3);
            depth = gains ? depth : depth / 2;
            failures = gains ? 0 : failures + 1;
            if (next.Beats(best))
            {
                best = next;
                prices = nextPrices;
            }
        }
        return best.Centers;

        (Partition, double[]) Descend(Centers centers)
        {
            using var lloyd = new LimitedLloyd(problem, centers, searched);
            var partition = lloyd.Run(judged, null, MomentumFor(problem));
            iterationsLeft -= partition.Outcome.Iterations + 4;
            return (partition, lloyd.Prices.ToArray());
        }
    }

    private int Patience(int k) => effort.Budget.Patience * (10 + 2 * k);

    private Centers MoveByPrice(Problem problem, Partition from, double[] prices, int depth)
    {
        // Of clusters with one price, the costliest needs a centre most.
        int[] byCost = Ranking.Descending(from.ClusterCosts);
        int[] places = Ranking.Descending(Array.ConvertAll(byCost, cluster => prices[cluster]));
        int[] dearestFirst = Array.ConvertAll(places, place => byCost[place]);
        var grown = CenterMoves.Twin(problem, from.Centers, from.Labels, dearestFirst.AsSpan(0, depth), rng);

        var centers = from.Centers.Clone();
        for (int twin = 0; twin < grown.Count - centers.Count; twin++)
            grown[centers.Count + twin].CopyTo(centers[dearestFirst[^(twin + 1)]]);
        return centers;
    }

    private Centers MoveAtRandom(Problem problem, Centers from)
    {
        var centers = from.Clone();
        var center = centers[rng.Next(centers.Count)];
        problem.Distance.CenterAt(problem.Rows[rng.Next(problem.Rows.Count)], center);
        problem.Soften(center);
        return centers;
    }
}
