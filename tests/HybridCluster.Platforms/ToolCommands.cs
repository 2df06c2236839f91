using System.Reflection;

namespace HybridCluster.Platforms;

/// <summary>
/// Every command of the tool, every file that it writes, and the binary formats that it reads. The inputs lie in
/// ../inputs.
/// </summary>
internal static class ToolCommands
{
    private const string Shops = "../inputs/shops.csv --scale zscore --json";
    private const string Again = "-k 3 --method lloyd --json";

    private static readonly string[] Lines =
    [
        $"fit {Shops} --truth kind --scores --labels labels.txt --centers centers.csv --model shops.model "
            + "--output shops.csv --report shops.html",
        $"fit {Shops} -k 5 --labels labels.npy --centers centers.tsv --output shops.parquet --checkpoint progress",
        $"fit {Shops} -k 5 --method medoids --centers centers.npy --output shops.xlsx",
        $"fit {Shops} --method depddp --linkage linkage.csv --loadings loadings.csv --model tree.model "
            + "--output shops.tsv.gz --report tree.html",
        "predict shops.model ../inputs/shops.csv --json --distances distances.npy.gz --output größe-店.csv",
        "predict shops.model ../inputs/shops.csv --json --top 2 --nearest nearest.csv",
        "predict tree.model ../inputs/shop?.csv -k 3 --labels -",
        "audit ../inputs/shops.csv labels.txt --scale zscore --json --polished polished.txt",
        $"sweep {Shops} -k 4-6",
        "generate intermix -k 4 --spread 0.5 --rows 400 --columns 4 --output generated.npy --labels classes.txt",
        "generate noisy-pair --rows 20 --noise-columns 1 --output pair.npy --labels pair.txt",
        "audit pair.npy pair.txt --json --bound tight --bound-seconds 1000 --certificate certificate.npz",
        // What was written is read back, and an old file is replaced.
        $"fit generated.npy {Again} --labels polished.txt",
        $"fit shops.parquet {Again} --output copied.parquet",
        $"fit shops.xlsx {Again}",
        $"fit shops.tsv.gz {Again}",
        $"fit distances.npy.gz {Again}",
        $"fit größe-店.csv {Again}",
        // Files of other programs.
        $"fit ../inputs/embeddings.parquet {Again} --missing mean --output embeddings.parquet",
        $"fit ../inputs/duckdb-deltas.parquet {Again} --missing drop",
        $"fit ../inputs/csr.npz {Again}",
    ];

    public static void Run()
    {
        var main = Assembly.Load("HybridCluster.Cli").EntryPoint!.CreateDelegate<Func<string[], int>>();
        foreach (string line in Lines)
        {
            if (main(line.Split(' ')) == 0)
                continue;
            Console.Error.WriteLine($"This failed: hybridcluster {line}");
            Environment.Exit(1);
        }
    }
}
