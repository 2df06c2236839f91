using System.Buffers;
using System.Diagnostics;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// Mini-batch k-means (Sculley, "Web-Scale K-Means Clustering"): label a batch by the centres as they stand, then move
/// each centre to the mean of all rows that it has been given so far.
/// </summary>
internal sealed class MiniBatch(Centers centers, double[] masses)
{
    // It stops when this many batches in a row have not lowered the smoothed cost.
    private const int Patience = 10;

    public Centers Centers { get; } = centers;

    /// <summary>
    /// The weight that each centre has been given; on the sphere, the length of the sum of its rows' directions.
    /// </summary>
    public double[] Masses { get; } = masses;

    /// <summary>An iteration is one batch. Every row ends with its nearest centre.</summary>
    public static Partition Run(Clustering start, int? batchSize, StopRules rules, Rng rng, Observer? observer)
    {
        var problem = start.Problem;
        var state = new MiniBatch(start.Centers, new double[start.Count]);
        int[] pool = UniformSample.Rows(problem, int.MaxValue, rng);
        int[] batch = new int[Math.Min(batchSize ?? Math.Max(1024, 8L * start.Count), pool.Length)];
        double total = Compensated.Sum(Array.ConvertAll(pool, problem.Rows.Weight));
        double smoothed = 0;
        double least = double.PositiveInfinity;
        bool byWeight = problem.Rows.IsWeighted && batch.Length < pool.Length;
        double[]? cumulative = byWeight ? CumulativeWeights(problem.Rows, pool) : null;
        var drawn = cumulative is null ? problem : problem.WithoutWeights();
        double smoothing = Math.Clamp(2.0 * batch.Length / pool.Length, 0.02, 1);
        StopReason? reason = null;
        int iteration = 0;
        int idle = 0;
        var stage = observer?.Enter("minibatch");
        stage?.Resume(saved =>
        {
            iteration = saved.ReadInt();
            idle = saved.ReadInt();
            smoothed = saved.ReadDouble();
            least = saved.ReadDouble();
            state = new MiniBatch(saved.ReadCenters(problem), saved.ReadArray<double>());
        });
        while (reason is null)
        {
            stage?.Mark(saved =>
            {
                saved.WriteRaw([iteration, idle]);
                saved.WriteRaw([smoothed, least]);
                saved.Write(state.Centers);
                saved.WriteArray<double>(state.Masses);
            });
            if (cumulative is null)
                Draw(pool, batch, rng.Fork(iteration));
            else
                DrawByWeight(pool, cumulative, batch, rng.Fork(iteration));
            var (cost, weight, shift) = state.Step(drawn.Select(batch));
            double estimate = cost / weight * total;
            iteration++;
            if (iteration <= 2 || double.IsInfinity(smoothed))
                smoothed = estimate;
            else
                smoothed += smoothing * (estimate - smoothed);
            idle++;
            if (smoothed < least * (1 - 1e-5))
            {
                idle = 0;
                least = smoothed;
            }
            observer?.Report("minibatch", iteration, smoothed, batch.Length, shift);
            reason = idle >= Patience ? StopReason.NoImprovement : rules.After(iteration, 0, 0, shift);
        }

        var centerDistances = problem.Measure(state.Centers);
        int[] labels = FarthestRows.FillEmpty(problem, centerDistances, NearestSearch.Label(problem, centerDistances));
        return new(state.Centers, labels, problem.ClusterCosts(centerDistances, labels), new(iteration, reason.Value));
    }

    /// <summary>
    /// Takes in one batch. Returns its cost before the step, its weight, and the sum of the centres' squared shifts.
    /// </summary>
    public (double Cost, double Weight, double Shift) Step(Problem batch)
    {
        var centerDistances = batch.Measure(Centers);
        int[] labels = NearestSearch.Label(batch, centerDistances);
        double cost = Compensated.Sum(batch.ClusterCosts(centerDistances, labels));
        var members = new Membership(labels, Centers.Count, row => batch.Influence(row) > 0);

        // A centre that has never been given a row moves to one that is far from its own.
        FarthestRows.Reseed(batch, centerDistances, labels, j => Masses[j] == 0 && members[j].IsEmpty);
        double[] shifts = new double[Centers.Count];
        double[] weights = new double[Centers.Count];
        batch.Workers.For(
            Centers.Count,
            4L * labels.Length * batch.Rows.MeanLength + 16L * Centers.Values.Length,
            (j, _) =>
            {
                if (!members[j].IsEmpty)
                    (weights[j], shifts[j]) = TakeIn(batch, j, members[j]);
            }
        );
        return (cost, Compensated.Sum(weights), Compensated.Sum(shifts));
    }

    private static double[] CumulativeWeights(Rows rows, int[] pool)
    {
        double[] cumulative = Array.ConvertAll(pool, rows.Weight);
        for (int i = 1; i < cumulative.Length; i++)
            cumulative[i] += cumulative[i - 1];
        return cumulative;
    }

    // A partial shuffle draws without replacement, and is then undone. In order, the batch reads memory forwards.
    private static void Draw(int[] pool, int[] batch, Rng rng)
    {
        for (int b = 0; b < batch.Length; b++)
        {
            int other = b + rng.Next(pool.Length - b);
            batch[b] = other;
            (pool[b], pool[other]) = (pool[other], pool[b]);
        }
        for (int b = batch.Length - 1; b >= 0; b--)
        {
            int other = batch[b];
            batch[b] = pool[b];
            (pool[b], pool[other]) = (pool[other], pool[b]);
        }
        Array.Sort(batch);
    }

    // Each draw then counts once. Uniform draws would mostly miss the rows that hold the weight.
    private static void DrawByWeight(int[] pool, double[] cumulative, int[] batch, Rng rng)
    {
        for (int b = 0; b < batch.Length; b++)
        {
            int place = Array.BinarySearch(cumulative, rng.NextDouble() * cumulative[^1]);
            batch[b] = pool[Math.Min(place < 0 ? ~place : place, pool.Length - 1)];
        }
        Array.Sort(batch);
    }

    // centre = (mass centre + sum of the rows) / (mass + their weight)
    private unsafe (double Weight, double Shift) TakeIn(Problem batch, int cluster, ReadOnlySpan<int> rows)
    {
        int columns = Centers.Columns;
        double[] scratch = ArrayPool<double>.Shared.Rent(3 * columns);
        Span<double> center = Centers[cluster];
        Span<double> before = scratch.AsSpan(2 * columns, columns);
        scratch.AsSpan(0, 2 * columns).Clear();
        center.CopyTo(before);
        double weight = 0;
        double mass = Masses[cluster];
        double massLow = 0;
        Debug.Assert(batch.Rows.Columns == columns);
        fixed (double* high = scratch)
        fixed (double* values = center)
        {
            Row.Dense(values, columns).AddTo(high, high + columns, mass);
            foreach (int row in rows)
            {
                var x = batch.Rows[row];
                x.AddTo(high, high + columns, batch.Rows.Weight(row) * batch.Distance.RowFactor(x));
                Compensated.Add(ref mass, ref massLow, batch.Rows.Weight(row));
                weight += batch.Rows.Weight(row);
            }
            Compensated.Divide(high, high + columns, mass, massLow, values, columns);
        }
        Masses[cluster] = mass * batch.Distance.MassShare(center);
        batch.Distance.Normalize(center);
        double shift = DenseKernels.SquaredDistance(center, before);
        ArrayPool<double>.Shared.Return(scratch);
        return (weight, shift);
    }
}
