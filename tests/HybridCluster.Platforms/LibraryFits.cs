using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Platforms;

/// <summary>Small fits that force what the library would choose only for large ones.</summary>
internal static class LibraryFits
{
    // Odd, and more than one chunk of the 8-bit product.
    private const int Wide = 71;

    /// <summary>Every product at one width, under each pass that uses it.</summary>
    public static void Kernels(FitLog log, InstructionSet set)
    {
        var tuning = new Tuning { InstructionSet = set, EagerThreads = true };
        foreach (var product in Enum.GetValues<ProductKind>())
            Passes(log, $"{product}", tuning with { Product = product });
    }

    /// <summary>Every metric, refinement, effort, seeding, scaling and tree, and narrow rows.</summary>
    public static void Methods(FitLog log)
    {
        var data = Samples.Doubles(240, 9);
        var small = Samples.Doubles(60, 5);
        var fast = new KMeansOptions { Effort = Effort.Fast };
        foreach (var metric in MetricKind.Table.All.Select(kind => kind.Metric).OfType<Metric>())
        {
            if (metric == Metric.Precomputed)
            {
                Fit(log, $"{metric}", Samples.Distances(40), 4, new() { Metric = metric });
                continue;
            }
            Fit(log, $"{metric}", small, 4, new() { Metric = metric });
            Fit(log, $"{metric} floats", Samples.Weighted(Samples.Floats(240, 9)), 7, fast with { Metric = metric });
            if (metric != Metric.ItakuraSaito && metric != Metric.Mahalanobis)
                Fit(log, $"{metric} sparse", Samples.Sparse(120, Wide), 7, fast with { Metric = metric });
        }
        Fit(log, "bregman", data, 4, fast with { Metric = Metric.Bregman(new Quartic()) });
        foreach (var refinement in Enum.GetValues<Refinement>())
            Fit(log, $"{refinement}", data, 7, new() { Refinement = refinement });
        foreach (var effort in Enum.GetValues<Effort>())
            Fit(log, $"{effort}", small, 4, new() { Effort = effort });

        var lloyd = new KMeansOptions { Refinement = Refinement.Lloyd };
        foreach (var seeding in Enum.GetValues<Seeding>())
            Fit(log, $"from {seeding}", data, 7, lloyd with { Seeding = seeding });
        foreach (var scaling in Enum.GetValues<Scaling>())
            Fit(log, $"scaled {scaling}", Samples.Sparse(120, Wide), 7, lloyd with { Scaling = scaling });
        foreach (int columns in (int[])[1, 2, 3, 4, 16])
        {
            Fit(log, $"{columns} doubles", Samples.Doubles(200, columns), 5, fast);
            Fit(log, $"{columns} floats", Samples.Floats(200, columns), 5, fast);
        }
        Fit(log, "balanced", small, 7, fast with { Balanced = true });
        Fit(log, "outliers", data, 6, fast with { OutlierShare = 0.05 });
        Fit(log, "repeated", Samples.Repeated(240, 3), 6, fast with { Tuning = new() { JoinRows = true } });
        log.Add("k found", data, KMeans.Fit(data));
        Trees(log);
    }

    private static void Passes(FitLog log, string name, Tuning tuning)
    {
        var floats = Samples.Floats(203, Wide);
        var lloyd = new KMeansOptions { Refinement = Refinement.Lloyd, MaxIterations = 4 };
        var unbounded = tuning with { Bounds = false, KeepRows = false };
        var bounded = tuning with { Bounds = true, MovedCenters = true, KeepRows = true };
        Fit(log, $"{name} unbounded", floats, 13, lloyd with { Tuning = unbounded });
        Fit(log, $"{name} bounded", Samples.Doubles(203, Wide), 13, lloyd with { Tuning = bounded });
        Fit(log, $"{name} many centres", Samples.Floats(300, 18), 100, lloyd with { Tuning = bounded });
        Fit(log, $"{name} cosine", floats, 13, lloyd with { Metric = Metric.Cosine, Tuning = tuning });
        Fit(log, $"{name} Hartigan", floats, 13, lloyd with { Refinement = Refinement.Hartigan, Tuning = tuning });
        Fit(log, $"{name} lists", floats, 20, new() { Effort = Effort.Fast, Tuning = tuning with { Lists = true } });
        if (tuning.Product != ProductKind.Floats)
            return;
        Fit(log, $"{name} Manhattan", floats, 13, lloyd with { Metric = Metric.Manhattan, Tuning = tuning });
        Fit(log, $"{name} sparse", Samples.Sparse(203, Wide), 13, lloyd with { Tuning = tuning });
    }

    private static void Trees(FitLog log)
    {
        (string Name, DivisiveOptions Options)[] methods =
        [
            ("bisecting", DivisiveOptions.Bisecting),
            ("pddp", DivisiveOptions.Pddp),
            ("depddp", DivisiveOptions.DePddp),
            ("bikm-r", DivisiveOptions.BikmR),
            ("bikm-r-a", DivisiveOptions.BikmRA),
        ];
        Dataset[] shapes = [Samples.Doubles(240, 9), Samples.Floats(60, Wide), Samples.Sparse(150, 300)];
        foreach (var (name, options) in methods)
        {
            foreach (var data in shapes)
                log.Add($"{name} {data.Columns}", data, DivisiveClustering.Fit(data, options with { K = 6 }));
        }
    }

    private static void Fit(FitLog log, string name, Dataset data, int k, KMeansOptions options) =>
        log.Add(name, data, KMeans.Fit(data, k, options));

    private sealed class Quartic : IBregmanGenerator
    {
        public double Value(ReadOnlySpan<double> point) => point.ToArray().Sum(x => x * x * x * x);

        public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            for (int column = 0; column < point.Length; column++)
                gradient[column] = 4 * point[column] * point[column] * point[column];
        }
    }
}
