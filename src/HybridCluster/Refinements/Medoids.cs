using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// K-medoids by FasterPAM (Schubert and Rousseeuw, "Fast and Eager k-Medoids Clustering"). With each row's two nearest
/// medoids known, one pass prices swapping a candidate row in for every medoid at once, and a swap that gains is made
/// straight away. Distances are computed as they are needed, so memory is linear in the rows.
/// </summary>
internal sealed class Medoids
{
    // Up to this many rows, every row is a candidate in every iteration, and the result is a minimum under single
    // swaps. Beyond it, an iteration tries the rows nearest to each cluster's best centre, and rows drawn in proportion
    // to their cost.
    private const int MostCandidates = 5000;
    private const int SampledCandidates = 256;
    private const int CentralCandidates = 8;
    private const int Batch = 16;

    private readonly Problem problem;
    private readonly CenterDistances centerDistances;
    private readonly int[] first;
    private readonly int[] second;
    private readonly int[] rows;
    private readonly double[] firstDistance;
    private readonly double[] secondDistance;
    private readonly double cap;

    private Medoids(Problem problem, int[] rows)
    {
        this.problem = problem;
        this.rows = rows;
        centerDistances = CenterDistances(rows);
        first = new int[problem.Rows.Count];
        second = new int[problem.Rows.Count];
        firstDistance = new double[first.Length];
        secondDistance = new double[first.Length];

        // An infinite divergence counts as a finite one that outweighs all others, so that swaps can still be compared.
        cap = problem.Distance.ZerosRepel ? 1e6 * problem.Cache.Magnitude * problem.Rows.Columns : double.MaxValue;
        problem.Workers.For(Blocks.Of(first.Length, 2L * rows.Length * problem.Rows.MeanLength), (start, end) =>
        {
            for (int i = start; i < end; i++)
                FindTwoNearest(i);
        });
    }

    public static Partition Run(Clustering start, StopRules rules, Rng rng, Observer? observer)
    {
        var problem = start.Problem;
        start.Reassign();
        int[] rows = FillUp(problem, CentralRows(problem, start.CenterDistances, start.Labels, 1), start.Count);
        int iteration = 0;
        var stage = observer?.Enter("medoids");
        stage?.Resume(saved => (iteration, rows) = (saved.ReadInt(), saved.ReadArray<int>()));
        while (true)
        {
            stage?.Mark(saved =>
            {
                saved.Write(iteration);
                saved.WriteArray<int>(rows);
            });
            var state = new Medoids(problem, rows);
            int[] before = [.. state.first];
            var centers = state.centerDistances.Centers.Clone();
            int swaps = state.TryAll(state.Candidates(rng.Fork(iteration)));
            long moved = before.Where((label, i) => label != state.first[i]).LongCount();
            double shift = DenseKernels.SquaredDistance(centers.Values, state.centerDistances.Centers.Values);
            observer?.Report(
                "medoids",
                iteration + 1,
                Compensated.Sum(state.problem.ClusterCosts(state.centerDistances, state.first)),
                moved,
                shift
            );
            var reason = rules.After(++iteration, moved, before.Length, shift);
            if ((swaps == 0 ? StopReason.NoChange : reason) is not { } stop)
                continue;
            int[] labels = NearestSearch.Label(problem, state.centerDistances);
            return new(
                state.centerDistances.Centers,
                labels,
                problem.ClusterCosts(state.centerDistances, labels),
                new(iteration, stop)
            );
        }
    }

    // The rows of each cluster that are nearest to its centre.
    private static List<int> CentralRows(Problem problem, CenterDistances centerDistances, int[] labels, int each)
    {
        double[] distances = problem.Distances(centerDistances, labels);
        var members = new Membership(labels, centerDistances.Centers.Count, row => problem.Influence(row) > 0);
        return
        [
            .. Enumerable
                .Range(0, centerDistances.Centers.Count)
                .SelectMany(j => members[j].ToArray().OrderBy(row => distances[row]).Take(each)),
        ];
    }

    // Clusters that started empty get any other row; a medoid that serves nobody is the first to be swapped out.
    private static int[] FillUp(Problem problem, List<int> rows, int k) =>
        [.. rows.Union(Enumerable.Range(0, problem.Rows.Count).Where(row => problem.Influence(row) > 0)).Take(k)];

    private CenterDistances CenterDistances(ReadOnlySpan<int> chosen)
    {
        var centers = new Centers(chosen.Length, problem.Rows.Columns);
        for (int j = 0; j < chosen.Length; j++)
            problem.Distance.CenterAt(problem.Rows[chosen[j]], centers[j]);
        return problem.Measure(centers);
    }

    private double Distance(CenterDistances to, int row, int center) =>
        Math.Min(to.Distance(problem.Rows[row], center), cap);

    private int[] Candidates(Rng rng)
    {
        int[] sample = UniformSample.Rows(problem, MostCandidates + 1, rng);
        rng.Shuffle(sample.AsSpan());
        if (sample.Length <= MostCandidates)
            return sample;
        using var means = Clustering.FromLabels(problem, first, rows.Length);
        var candidates = CentralRows(problem, means.CenterDistances, first, CentralCandidates);
        var sampler = new RowSampler(problem);
        for (int i = 0; i < first.Length; i++)
            sampler.Chances[i] *= firstDistance[i];
        for (int block = 0; block < sampler.Blocks.Count; block++)
            sampler.Recount(block);
        double[] unused = new double[problem.Rows.Columns];
        for (int draw = 0; draw < SampledCandidates && sampler.Draw(rng.NextDouble(), unused, out int row); draw++)
            candidates.Add(row);
        return [.. candidates];
    }

    // A batch of candidates is measured in one pass over the rows; then each is priced, and swapped in, in turn.
    private int TryAll(int[] candidates)
    {
        int swaps = 0;
        int batch = Math.Clamp((1 << 22) / first.Length, 1, Batch);
        var distances = new Centers(batch, first.Length);
        for (int next = 0; next < candidates.Length; next += batch)
        {
            var trials = CenterDistances(candidates.AsSpan(next, Math.Min(batch, candidates.Length - next)));
            problem.Workers.For(Blocks.Of(first.Length, 2L * batch * problem.Rows.MeanLength), (start, end) =>
            {
                for (int i = start; i < end; i++)
                {
                    for (int t = 0; t < trials.Centers.Count; t++)
                        distances[t][i] = Distance(trials, i, t);
                }
            });
            for (int t = 0; t < trials.Centers.Count; t++)
            {
                if (BestSwap(distances[t]) is not (>= 0 and var medoid))
                    continue;
                Swap(medoid, candidates[next + t], trials.Centers[t], distances, t);
                swaps++;
            }
        }
        return swaps;
    }

    // Rows nearer to the candidate gain whichever medoid goes. The others lose only if theirs goes, and then take the
    // candidate or their second.
    private int BestSwap(ReadOnlySpan<double> distances)
    {
        double[] losses = new double[rows.Length];
        double gain = 0;
        for (int i = 0; i < distances.Length; i++)
        {
            if (distances[i] < firstDistance[i])
                gain += problem.Rows.Weight(i) * (firstDistance[i] - distances[i]);
            else
                losses[first[i]] +=
                    problem.Rows.Weight(i)
                    * ((distances[i] < secondDistance[i] ? distances[i] : secondDistance[i]) - firstDistance[i]);
        }
        int best = Array.IndexOf(losses, losses.Min());
        return gain > losses[best] * (1 + 1e-11) ? best : -1;
    }

    private void Swap(int medoid, int row, ReadOnlySpan<double> center, Centers distances, int trial)
    {
        rows[medoid] = row;
        center.CopyTo(centerDistances.Centers[medoid]);
        centerDistances.Refresh(medoid);
        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                if (first[i] == medoid || second[i] == medoid)
                    FindTwoNearest(i);
                else
                    Offer(i, medoid, distances[trial][i]);
            }
        });
    }

    private void FindTwoNearest(int row)
    {
        first[row] = -1;
        second[row] = -1;
        firstDistance[row] = double.PositiveInfinity;
        secondDistance[row] = double.PositiveInfinity;
        for (int j = 0; j < rows.Length; j++)
            Offer(row, j, Distance(centerDistances, row, j));
    }

    private void Offer(int row, int medoid, double distance)
    {
        if (distance < firstDistance[row])
        {
            second[row] = first[row];
            secondDistance[row] = firstDistance[row];
            first[row] = medoid;
            firstDistance[row] = distance;
        }
        else if (distance < secondDistance[row])
        {
            second[row] = medoid;
            secondDistance[row] = distance;
        }
    }
}
