using System.Globalization;
using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>hybridcluster sweep.</summary>
internal static class SweepCommand
{
    private const int DefaultLast = 10;

    private static readonly Flag Range = new("-k", "FROM-TO", "The numbers of clusters to try (default 1-10).");

    /// <summary>Reads the data as a method needs them.</summary>
    private delegate LoadedData Reader(string[] paths, ReadOptions options, CancellationToken cancellation);

    /// <summary>The library's sweep for a method, with its options.</summary>
    private delegate IEnumerable<Point> Sweeper(Dataset data, int from, int to, FitProgress? progress);

    public static Verb Verb =>
        new("sweep", "Fit every k of a range, and give the cost and scores of each.")
        {
            Operands = [DataFlags.Data],
            Groups =
            [
                new(
                    "Clustering",
                    Range,
                    Method.All,
                    KMeansFlags.Effort,
                    CommonFlags.Scale,
                    CommonFlags.Metric,
                    CommonFlags.MetricMatrix,
                    CommonFlags.Seed,
                    CommonFlags.Threads
                ),
                DataFlags.Selection,
                new("Results", CommonFlags.Json, CommonFlags.Quiet),
                new("K-means", KMeansFlags.Tuning),
                SizeFlags.Group,
                TreeFlags,
                DataFlags.Dialect,
            ],
            Notes = """
                A higher silhouette and Calinski-Harabasz score are better, and a lower Davies-Bouldin score.
                The silhouette of large data is that of a sample. A tree is grown once, and cut at each k.
                'hybridcluster fit' with one of these k and the same options gives the same clustering.
                """,
            Run = Run,
        };

    private static FlagGroup TreeFlags =>
        new(
            "Trees (--method sets all the parts, and these replace them)",
            [.. TreeFitter.Flags.Flags.Except([TreeFitter.Linkage, TreeFitter.Loadings])]
        );

    private static int Run(Arguments arguments)
    {
        var (from, to) = ReadRange(arguments);
        var method = Method.Read(arguments);
        var (read, sweep) = method.Tree is null ? FlatSweeper(arguments, method) : TreeSweeper(arguments, method);
        using var loaded = read(arguments.Values(DataFlags.Data), DataFlags.Options(arguments), arguments.Cancellation);

        int last = to ?? Math.Min(DefaultLast, loaded.Data.Rows);
        List<Point> points;
        using (var bar = ProgressBar.Open())
        {
            var progress = bar is null ? null : new FitProgress(bar, null, loaded.Data.Rows);
            points = loaded.Locating(() => sweep(loaded.Data, from, last, progress).ToList());
        }
        if (points[^1].K < last)
            Terminal.Notice($"The tree ends at k = {points[^1].K}: its stop rule and limits allow no further split.");

        var measures = points.ConvertAll(point => Measure(point, loaded, arguments));
        var scored = points.Where(point => !double.IsNaN(point.Scores.Silhouette));
        int? best = scored.MaxBy(point => point.Scores.Silhouette)?.K;
        return Terminal.Print(
            arguments.Has(CommonFlags.Json)
                ? ToJson(loaded.Data, points, measures, best)
                : ToText(loaded.Data, points, measures, best)
        );
    }

    private static (Reader Read, Sweeper Sweep) FlatSweeper(Arguments arguments, Method method)
    {
        TreeFitter.ForbidFlags(arguments);
        var options = KMeansFlags.Options(arguments, method);
        if (KMeansFlags.CentersFile(arguments) is not null)
            throw arguments.Refuse(
                KMeansFlags.Init,
                $"one of {KMeansFlags.Init.Words}, because a file of centres fixes k"
            );
        Sweeper sweep = (data, from, to, progress) =>
            KMeans
                .Sweep(data, from, to, options with { Progress = progress }, arguments.Cancellation)
                .Select(point => new Point(point.K, point.Model, point.Cost, point.Scores));
        return ((paths, reading, cancellation) => DataFlags.Read(paths, reading, options, cancellation), sweep);
    }

    private static (Reader Read, Sweeper Sweep) TreeSweeper(Arguments arguments, Method method)
    {
        var fitter = new TreeFitter(arguments, method);
        var options = fitter.Options;
        Sweeper sweep = (data, from, to, progress) =>
            DivisiveClustering
                .Sweep(data, from, to, options with { Progress = progress }, arguments.Cancellation)
                .Select(point => new Point(point.K, point.Model, point.Cost, point.Scores));
        return (fitter.Read, sweep);
    }

    private static Measures Measure(Point point, LoadedData loaded, Arguments arguments)
    {
        var measures = new Measures(arguments);
        measures.Add(point.Scores);
        if (loaded.Truth is not null)
        {
            int threads = arguments.Integer(CommonFlags.Threads) ?? 0;
            measures.CompareWithTruth(loaded, point.Model.Predict(loaded.Data, threads, arguments.Cancellation));
        }
        return measures;
    }

    private static (int From, int? To) ReadRange(Arguments arguments)
    {
        if (arguments.Text(Range) is not { } text)
            return (1, null);
        int[] ends = Array.ConvertAll(text.Split(["-", "..", ":"], StringSplitOptions.None), Parse);
        if (ends.Length != 2 || ends[0] < 1 || ends[1] < ends[0])
            throw arguments.Refuse(Range, "a rising range from 1 or more, such as 2-12");
        return (ends[0], ends[1]);
    }

    private static int Parse(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : 0;

    private static string ToJson(Dataset data, List<Point> points, List<Measures> measures, int? best)
    {
        var json = new Json().Add("rows", data.Rows).Add("columns", data.Columns).Add("best_silhouette_k", best);
        json.AddObjects("fits", points.Count, i =>
            measures[i].AddTo(json.Add("k", points[i].K).Add("cost", points[i].Cost))
        );
        return json.ToString();
    }

    private static string ToText(Dataset data, List<Point> points, List<Measures> measures, int? best)
    {
        List<List<string>> table =
        [
            ["k", "cost", .. measures[0].Facts().Select(fact => fact.Label)],
        ];
        foreach (var (point, measured) in points.Zip(measures))
            table.Add([$"{point.K}", Sheet.Number(point.Cost), .. measured.Facts().Select(fact => fact.Value)]);
        var sheet = new Sheet()
            .Line("Rows", $"{data.Rows}")
            .Line("Columns", FitSummary.DescribeColumns(data))
            .Table(table);
        if (best is not null)
            sheet.Paragraph().Paragraph($"The silhouette is highest at k = {best}.");
        return sheet.ToString();
    }

    private sealed record Point(int K, ClusterModel Model, double Cost, SweepScores Scores);
}
