using System.Diagnostics;

namespace HybridCluster.Cli;

/// <summary>hybridcluster fit.</summary>
internal static class FitCommand
{
    private static readonly Flag K = new("-k", "N", "The number of clusters.");
    private static readonly ChoiceFlag Method = new("--method", "The algorithm.", "auto", "lloyd", "online", "hartigan", "minibatch", "medoids");
    private static readonly Flag Labels = new("--labels", "FILE", "One cluster number from 0 a line; -1 for a row left out.");

    public static Verb Verb => new("fit", "Cluster the rows of a file.")
    {
        Operands = [DataFlags.Data],
        Groups =
        [
            new("Clustering", K, Method, KMeansFlags.Effort, CommonFlags.Metric, CommonFlags.MetricMatrix, CommonFlags.Scale, CommonFlags.Seed, CommonFlags.Threads),
            DataFlags.Selection,
            new("Results", Labels, CommonFlags.Json),
            new("K-means", KMeansFlags.Init, KMeansFlags.SampleSize, KMeansFlags.Restarts, KMeansFlags.MaxIterations, KMeansFlags.Tolerance, KMeansFlags.MovedShare, KMeansFlags.Outliers, KMeansFlags.BatchSize, KMeansFlags.Memory),
            DataFlags.Dialect,
        ],
        Run = Run,
    };

    private static int Run(Arguments arguments)
    {
        int k = arguments.Integer(K, 1) ?? throw new InvalidInputException("Give the number of clusters with -k.");
        var options = KMeansFlags.Options(arguments, (Refinement)(arguments.Choice(Method) ?? 0));
        using var loaded = DataFlags.Read(arguments.Values(DataFlags.Data), DataFlags.Options(arguments), options.Scaling == Scaling.None, arguments.Cancellation);
        using var start = KMeansFlags.CentersFile(arguments) is { } path ? DataFile.Read(path, null, arguments.Cancellation) : null;
        options = options with { InitialCenters = start?.Data };
        long began = Stopwatch.GetTimestamp();
        var fit = loaded.Locating(() => KMeans.Fit(loaded.Data, k, options, arguments.Cancellation));
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        foreach (string notice in fit.Notices)
            Terminal.Notice(notice);
        if (arguments.Text(Labels) is { } labels)
            File.WriteAllText(labels, string.Join('\n', loaded.SpreadLabels(fit.Labels)) + "\n");
        return Terminal.Print(arguments.Has(CommonFlags.Json)
            ? new Json().Add("rows", loaded.Data.Rows).Add("columns", loaded.Data.Columns).Add("k", fit.Model.K).Add("cost", fit.Cost).Add("iterations", fit.Iterations)
                .Add("converged", fit.Converged).Add("fit_seconds", seconds).Add("isa", InfoCommand.Isa).Add("linear_algebra", InfoCommand.LinearAlgebra).ToString()
            : new Sheet().Line("Clusters", $"{fit.Model.K}").Line("Cost", Sheet.Number(fit.Cost)).Line("Iterations", $"{fit.Iterations}").Line("Seconds", Sheet.Number(seconds, 3)).ToString());
    }
}
