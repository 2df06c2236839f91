using System.Globalization;

namespace HybridCluster.Cli;

/// <summary>hybridcluster sweep.</summary>
internal static class SweepCommand
{
    private static readonly Flag Range = new("-k", "FROM-TO", "The numbers of clusters to try (default 1-10).");

    public static Verb Verb =>
        new("sweep", "Fit every k of a range, and give the cost and scores of each.")
        {
            Operands = [DataFlags.Data],
            Groups =
            [
                new(
                    "Clustering",
                    Range,
                    Method.Flat,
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
                DataFlags.Dialect,
            ],
            Notes = """
                A higher silhouette and Calinski-Harabasz score are better, and a lower Davies-Bouldin score.
                The silhouette of large data is that of a sample.
                'hybridcluster fit' with one of these k and the same options gives the same clustering.
                """,
            Run = Run,
        };

    private static int Run(Arguments arguments)
    {
        var (from, to) = ReadRange(arguments);
        var options = KMeansFlags.Options(arguments, Method.Read(arguments, Method.Flat));
        if (KMeansFlags.CentersFile(arguments) is not null)
            throw arguments.Refuse(
                KMeansFlags.Init,
                $"one of {KMeansFlags.Init.Words}, because a file of centres fixes k"
            );
        using var loaded = DataFlags.Read(
            arguments.Values(DataFlags.Data),
            DataFlags.Options(arguments),
            options,
            arguments.Cancellation
        );
        IReadOnlyList<SweepPoint> points;
        using (var bar = ProgressBar.Open())
        {
            options = options with { Progress = bar is null ? null : new FitProgress(bar, null, loaded.Data.Rows) };
            points = loaded.Locating(() =>
                KMeans.Sweep(loaded.Data, from, to ?? Math.Min(10, loaded.Data.Rows), options, arguments.Cancellation)
            );
        }
        var measures = points
            .Select(point =>
            {
                var measured = new Measures(arguments);
                measured.Add(point);
                if (loaded.Truth is not null)
                    measured.CompareWithTruth(
                        loaded,
                        point.Model.Predict(loaded.Data, options.Threads, arguments.Cancellation)
                    );
                return measured;
            })
            .ToList();
        int? best = points.Where(point => !double.IsNaN(point.Silhouette)).MaxBy(point => point.Silhouette)?.K;
        return Terminal.Print(
            arguments.Has(CommonFlags.Json)
                ? ToJson(loaded.Data, points, measures, best)
                : ToText(loaded.Data, points, measures, best)
        );
    }

    private static (int From, int? To) ReadRange(Arguments arguments) =>
        arguments.Text(Range)?.Split(["-", "..", ":"], StringSplitOptions.None) switch
        {
            null => (1, null),
            [var first, var last] when Parse(first) is >= 1 and var from && Parse(last) is var to && to >= from => (
                from,
                to
            ),
            _ => throw arguments.Refuse(Range, "a rising range from 1 or more, such as 2-12"),
        };

    private static int Parse(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : 0;

    private static string ToJson(Dataset data, IReadOnlyList<SweepPoint> points, List<Measures> measures, int? best)
    {
        var json = new Json().Add("rows", data.Rows).Add("columns", data.Columns).Add("best_silhouette_k", best);
        return json.AddObjects("fits", points.Count, i =>
                measures[i].AddTo(json.Add("k", points[i].K).Add("cost", points[i].Cost))
            )
            .ToString();
    }

    private static string ToText(Dataset data, IReadOnlyList<SweepPoint> points, List<Measures> measures, int? best)
    {
        List<List<string>> table =
        [
            ["k", "cost", .. measures[0].Facts().Select(fact => fact.Label)],
        ];
        table.AddRange(
            points.Select(
                (point, i) =>
                    (List<string>)
                        [$"{point.K}", Sheet.Number(point.Cost), .. measures[i].Facts().Select(fact => fact.Value)]
            )
        );
        var sheet = new Sheet()
            .Line("Rows", $"{data.Rows}")
            .Line("Columns", FitSummary.DescribeColumns(data))
            .Table(table);
        return (
            best is null ? sheet : sheet.Paragraph().Paragraph($"The silhouette is highest at k = {best}.")
        ).ToString();
    }
}
