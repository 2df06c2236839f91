namespace HybridCluster.Cli;

/// <summary>hybridcluster predict.</summary>
internal static class PredictCommand
{
    public static Verb Verb =>
        new("predict", "Give new rows the clusters of a saved model.")
        {
            Operands = [Predictor.Model, DataFlags.Data],
            Groups =
            [
                new(
                    "Results (a FILE of - is standard output)",
                    Outputs.Labels,
                    Outputs.Table,
                    DistanceFiles.All,
                    DistanceFiles.Nearest,
                    DistanceFiles.Top,
                    DistanceFiles.Plain,
                    CommonFlags.Json,
                    CommonFlags.Quiet
                ),
                new("Predicting", Predictor.Cut, CommonFlags.Threads),
                new("For a file of centres", CommonFlags.Metric, CommonFlags.MetricMatrix),
                DataFlags.Selection,
                DataFlags.Dialect,
            ],
            Notes = """
                With no option for results, and no --truth, it prints one label a line.
                The model's columns are found by name, in any order, and others are passed over. If they have other
                names here, list those with --columns in the model's order. The model scales the rows itself.
                """,
            Run = Run,
        };

    private static int Run(Arguments arguments)
    {
        var cancellation = arguments.Cancellation;
        int threads = arguments.Integer(CommonFlags.Threads) ?? 0;
        var measures = new Measures(arguments);
        var predictor = new Predictor(arguments);
        var distanceFiles = new DistanceFiles(arguments, predictor.IsTree);
        using var outputs = new Outputs(
            arguments,
            [arguments.Text(Predictor.Model), .. DataFlags.Inputs(arguments)],
            [Outputs.Labels, DistanceFiles.All, DistanceFiles.Nearest],
            Outputs.Table
        );

        using var loaded = predictor.Read();
        var model = predictor.ModelFor(loaded);
        distanceFiles.Check(model);
        outputs.CheckTable(loaded);
        if (outputs.Files.Count == 0 && !arguments.Has(CommonFlags.Json) && loaded.Truth is null)
        {
            int[] bare = loaded.Locating(() => model.Predict(loaded.Data, threads, cancellation));
            using var standard = OutputFile.Create("-", []);
            NumberFile.Write(standard, loaded.SpreadLabels(bare), cancellation);
            return 0;
        }

        var (labels, cost) = loaded.Locating(() => model.PredictWithCost(loaded.Data, threads, cancellation));
        measures.Take(loaded, labels, model.Metric, model.Scaling);
        outputs.WriteLabels(loaded, labels);
        distanceFiles.Write(outputs, loaded, model, threads);
        outputs.Commit();
        return outputs.Print(Summary(arguments, loaded, labels, model.K, cost, measures));
    }

    private static string Summary(
        Arguments arguments,
        LoadedData loaded,
        int[] labels,
        int k,
        double cost,
        Measures measures
    )
    {
        long[] sizes = new long[k];
        foreach (int label in labels)
        {
            if (label >= 0)
                sizes[label]++;
        }
        int dropped = loaded.InputRows - labels.Length;
        int outliers = labels.AsSpan().Count(-1);
        if (arguments.Has(CommonFlags.Json))
        {
            var json = new Json()
                .Add("rows", labels.Length)
                .Add("k", k)
                .Add("cost", cost)
                .Add("dropped_rows", dropped)
                .Add("outlier_rows", outliers)
                .Add("sizes", sizes);
            measures.AddTo(json);
            return json.ToString();
        }
        var sheet = new Sheet()
            .Line("Rows", FitSummary.DescribeRows(labels.Length, dropped, outliers))
            .Line("Clusters", $"{k}, of sizes {Wording.List(Array.ConvertAll(sizes, size => $"{size}"), quote: false)}")
            .Line("Cost", Sheet.Number(cost, 8));
        measures.AddTo(sheet);
        return sheet.ToString();
    }
}
