using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// K-medoids by FasterPAM (Schubert and Rousseeuw, "Fast and Eager k-Medoids Clustering"): a row takes a medoid's place
/// whenever that lowers the cost. An iteration finds each row's nearest medoids (<see cref="MedoidSwaps"/>), chooses
/// rows to try (<see cref="SwapCandidates"/>), and swaps them in while that gains (<see cref="SwapSearch"/>).
/// </summary>
internal static class Medoids
{
    private const int LloydIterations = 12;

    // Where only some rows are tried, an iteration that gains less than this share of the cost is the last.
    private const double LeastGain = 5e-4;

    public static Partition Run(Clustering start, StopRules rules, Rng rng, Observer? observer)
    {
        var problem = start.Problem;
        var candidates = new SwapCandidates(problem);
        var search = new SwapSearch(problem);
        var medoids = Begin(start, candidates);
        int iteration = 0;
        using var stage = observer?.Enter("medoids");
        stage?.Resume(saved =>
        {
            iteration = saved.ReadInt();
            medoids = new MedoidSwaps(problem, saved.ReadArray<int>());
        });
        while (true)
        {
            int done = iteration;
            int[] rowsBefore = [.. medoids.Rows];
            stage?.Hold(saved =>
            {
                saved.Write(done);
                saved.WriteArray<int>(rowsBefore);
            });
            iteration++;
            var before = medoids;
            var draws = rng.Fork(iteration);

            double costBefore = before.Cost;
            bool relocates = iteration == 1 && candidates.AreAllRows && rowsBefore.Length > 1;
            search.Improve(before, candidates.For(before, draws), relocates, draws);

            // Swaps leave the rows' nearest medoids only partly known, so they are found anew.
            bool changed = !before.Rows.AsSpan().SequenceEqual(rowsBefore);
            medoids = changed ? new MedoidSwaps(problem, before.Rows) : before;
            long moved = before.Labels.Zip(medoids.Labels).LongCount(pair => pair.First != pair.Second);
            double shift = Shift(problem, rowsBefore, medoids.Centers);
            if (observer?.Listens == true)
                observer.Report("medoids", iteration, Conclude(problem, medoids, default).Cost, moved, shift);

            var reason = changed ? rules.After(iteration, moved, medoids.Labels.Length, shift) : StopReason.NoChange;
            if (changed && !candidates.AreAllRows && medoids.Cost > costBefore * (1 - LeastGain))
                reason = StopReason.NoImprovement;
            if (reason is not null)
                return Conclude(problem, medoids, new(iteration, reason.Value));
        }
    }

    /// <summary>The centres that lie on some rows.</summary>
    public static Centers CentersAt(Problem problem, ReadOnlySpan<int> rows)
    {
        var centers = new Centers(rows.Length, problem.Rows.Columns);
        for (int j = 0; j < rows.Length; j++)
            problem.Distance.MedoidAt(problem.Rows, rows[j], centers[j]);
        return centers;
    }

    /// <summary>The row that each medoid lies on. Of equal rows it is the first that no other medoid has.</summary>
    public static int[] RowsOf(Problem problem, Partition partition)
    {
        var centers = partition.Centers;
        if (problem.Distance is Precomputed)
            return [.. Enumerable.Range(0, centers.Count).Select(j => Precomputed.ColumnOf(centers[j]))];

        var centerDistances = problem.Measure(centers);
        var members = new Membership(partition.Labels, centers.Count);
        var taken = new HashSet<int>();
        double[] atRow = new double[centers.Columns];
        int[] rows = new int[centers.Count];
        for (int j = 0; j < rows.Length; j++)
        {
            // Under size limits a medoid's row may be in another cluster.
            rows[j] = Nearest(members[j].ToArray(), j);
            if (!LiesOn(rows[j], j))
                rows[j] = Nearest(Enumerable.Range(0, problem.Rows.Count), j);
            taken.Add(rows[j]);
        }
        return rows;

        int Nearest(IEnumerable<int> among, int medoid) =>
            among.DefaultIfEmpty().MinBy(row => (centerDistances.Distance(problem.Rows[row], medoid), !IsFree(row)));

        bool IsFree(int row) => problem.Rows.Weight(row) > 0 && !taken.Contains(row);

        bool LiesOn(int row, int medoid)
        {
            problem.Distance.MedoidAt(problem.Rows, row, atRow);
            return IsFree(row) && centers[medoid].SequenceEqual(atRow);
        }
    }

    // Where only some rows are tried, swaps are too dear to do what a few of Lloyd's iterations can.
    private static MedoidSwaps Begin(Clustering start, SwapCandidates candidates)
    {
        var problem = start.Problem;

        var medoids = new MedoidSwaps(problem, candidates.Start(start.CenterDistances));
        if (candidates.AreAllRows)
            return medoids;
        Lloyd.Run(start, new StopRules(LloydIterations, MovedShare: 0.01));
        var central = new MedoidSwaps(problem, candidates.Start(start.CenterDistances, start.Labels));
        return central.Cost < medoids.Cost ? central : medoids;
    }

    private static double Shift(Problem problem, int[] rowsBefore, Centers centers)
    {
        double shift = 0;
        double[] former = new double[centers.Columns];
        for (int j = 0; j < rowsBefore.Length; j++)
        {
            problem.Distance.MedoidAt(problem.Rows, rowsBefore[j], former);
            shift += DenseKernels.SquaredDistance(former, centers[j]);
        }
        return shift;
    }

    private static Partition Conclude(Problem problem, MedoidSwaps medoids, Outcome outcome)
    {
        double[] costs = problem.ClusterCosts(problem.Measure(medoids.Centers), medoids.Labels);
        return new(medoids.Centers, medoids.Labels, costs, outcome);
    }
}
