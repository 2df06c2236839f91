using HybridCluster.IO;

namespace HybridCluster.Papers;

/// <summary>What the experiments share: the public data sets, repetition, and tables.</summary>
/// <param name="DataFolder">Holds the data sets.</param>
/// <param name="Quick">Whether to make a tenth of the repetitions.</param>
internal sealed record Lab(string DataFolder, bool Quick)
{
    public static void Table(string title, params string[] columns)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(columns);
        Console.WriteLine($"|{string.Concat(columns.Select(_ => "---|"))}");
    }

    public static void Row(params IEnumerable<string> cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static double Deviation(IEnumerable<double> values) =>
        values.Average() is var mean ? Math.Sqrt(values.Average(value => (value - mean) * (value - mean))) : 0;

    /// <summary>A table with a column of classes, or a matrix with a .labels file beside it.</summary>
    public (Dataset Data, int[] Classes) Load(string file)
    {
        string path = Path.Combine(DataFolder, file);
        var loaded = DataFile.Read(
            path,
            new ReadOptions
            {
                Truth = file.EndsWith(".csv", StringComparison.Ordinal)
                    ? "class"
                    : Path.ChangeExtension(path, "labels"),
            }
        );
        return (loaded.Data, loaded.Truth!.Codes);
    }

    /// <summary>One run for each seed from 0, side by side; each should use one thread.</summary>
    public T[] Repeat<T>(int times, Func<int, T> run) =>
        [.. Enumerable.Range(0, Quick ? Math.Max(times / 10, 1) : times).AsParallel().AsOrdered().Select(run)];
}
