using System.Diagnostics;

namespace HybridCluster.Papers;

/// <summary>
/// How dePDDP's time grows with the rows. Its density by the definition would take a hundred times as long for ten
/// times the rows.
/// </summary>
internal static class Growth
{
    public static void Run(Lab lab)
    {
        Lab.Table(
            "dePDDP to 8 leaves: seconds for each level of the tree (best of 3)",
            "Columns",
            "100000 rows",
            "1000000 rows",
            "Ratio"
        );
        foreach (int columns in new[] { 2, 15 })
        {
            double small = SecondsPerLevel(100_000, columns, lab);
            double large = SecondsPerLevel(1_000_000, columns, lab);
            Lab.Row($"{columns}", $"{small:F3}", $"{large:F3}", $"{large / small:F1}");
        }
    }

    // The levels are the mean depth of a row. The first run, which compiles the code, is never the best.
    private static double SecondsPerLevel(int rows, int columns, Lab lab)
    {
        var data = Synthetic.Intermix(8, 0.75, rows, columns).Data;
        return Enumerable
            .Range(0, lab.Quick ? 2 : 3)
            .Min(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                var tree = DivisiveClustering.Fit(data, DivisiveOptions.DePddp with { K = 8 });
                return Stopwatch.GetElapsedTime(start).TotalSeconds * rows / tree.Splits.Sum(split => split.Weight);
            });
    }
}
