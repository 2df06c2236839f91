using HybridCluster.Api;
using HybridCluster.Execution;
using HybridCluster.Refinements;
using HybridCluster.Seedings;

namespace HybridCluster.Bench;

/// <summary>Calls in a process that has made them before.</summary>
internal static class WarmCalls
{
    public static void Threads()
    {
        (string, Dataset, int)[] workloads =
        [
            ("noise, 200000 x 128", Dataset.Dense(Harness.Noise(200_000 * 128), 128), 256),
            ("fashion", Dataset.Dense(Harness.Fashion(), Harness.FashionColumns), 1024),
        ];
        foreach (var (name, data, k) in workloads)
        {
            var options = new KMeansOptions
            {
                Refinement = Refinement.Lloyd,
                Seeding = Seeding.Random,
                MaxIterations = 10,
            };
            double[] seconds = Harness.Race(
                4,
                () => KMeans.Fit(data, k, options with { Threads = 1 }),
                () => KMeans.Fit(data, k, options with { Threads = 2 })
            );
            Console.WriteLine(
                $"{name}, k = {k}: one thread {seconds[0]:F2} s, two {seconds[1]:F2} s, "
                    + $"{seconds[0] / seconds[1]:F2}x (target 1.8x)"
            );
        }
    }

    public static void Small()
    {
        var tiny = Synthetic.Intermix(3, 0.15, rows: 150, columns: 4).Data;
        double[] fits = Harness.Race(
            200,
            () => KMeans.Fit(tiny, 3),
            () => KMeans.Fit(tiny, 3, new() { Effort = Effort.Fast })
        );
        Console.WriteLine($"150 x 4, k = 3: default {fits[0] * 1e6:F0} us, fast effort {fits[1] * 1e6:F0} us");

        const int Rows = 100_000;
        foreach (var (columns, k) in new[] { (4, 3), (128, 256) })
        {
            float[] values = Harness.Noise(Rows * columns);
            var data = Dataset.Dense(values, columns);
            var model = KMeans.Fit(data, k, new() { Refinement = Refinement.Lloyd, MaxIterations = 2 }).Model;
            long allocated = 0;
            double[] seconds = Harness.Race(
                5,
                () => model.Predict(data),
                () =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    for (int row = 0; row < Rows / 10; row++)
                        model.Predict(values.AsSpan(row * columns, columns));
                    allocated = GC.GetAllocatedBytesForCurrentThread() - before;
                }
            );
            Console.WriteLine(
                $"predict, {columns} columns, k = {k}: one row {seconds[1] * 1e10 / Rows:F0} ns and {allocated} bytes; "
                    + $"in a batch {seconds[0] * 1e9 / Rows:F1} ns a row"
            );
        }
    }

    /// <summary>Greedy k-means++ in iterations of Lloyd's, each a tenth of the first ten.</summary>
    public static void PlusPlus()
    {
        const int K = 1024;
        foreach (string name in new[] { "glosses.npy", "sift.npy" })
        {
            using var context = CallContext.ToFit(Harness.Shared(name), Metric.Euclidean, Scaling.None, default);
            var seeds = KMeansPlusPlus.Seed(context.Problem, K, new Rng(0));
            double[] seconds = Harness.Race(
                3,
                () => KMeansPlusPlus.Seed(context.Problem, K, new Rng(0)),
                () => Lloyd.From(context.Problem, seeds, new StopRules(9))
            );
            Console.WriteLine(
                $"{name}, k = {K}: {seconds[0]:F2} s, or {10 * seconds[0] / seconds[1]:F1} iterations (target 8)"
            );
        }
    }

    /// <summary>Many small fits, as a product quantiser makes: by the rows' layout, and by threads.</summary>
    public static void Quantiser()
    {
        const int Columns = 8;
        var options = new KMeansOptions { Effort = Effort.Draft };
        foreach (var (rows, k) in new[] { (256, 16), (4096, 16), (65_536, 256) })
        {
            float[] values = Harness.Noise(rows * Columns);
            var flat = Dataset.Dense(values, Columns);
            var jagged = Dataset.Dense(values.Chunk(Columns).ToArray());
            double[] seconds = Harness.Race(
                rows > 10_000 ? 15 : 300,
                () => KMeans.Fit(flat, k, options),
                () => KMeans.Fit(jagged, k, options),
                () => KMeans.Fit(flat, k, options with { Threads = 1 })
            );
            Console.WriteLine(
                $"{rows} x {Columns}, k = {k}: {seconds[0] * 1e3:F2} ms; "
                    + $"from float[][] {seconds[1] / seconds[0]:F2} times that, "
                    + $"on one thread {seconds[2] / seconds[0]:F2}"
            );
        }
    }
}
