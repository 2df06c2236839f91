using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>hybridcluster predict.</summary>
internal static class PredictCommand
{
    private static readonly Operand Model = new("MODEL", "A file from 'hybridcluster fit --model'.");
    private static readonly Flag Cut = new("-k", "N", "For a tree: cut it at N clusters first.");
    private static readonly Flag Distances = new(
        "--distances",
        "FILE",
        "Each row's distance to every centre, in the model's metric and scaling, as .csv, .tsv or .npy."
    );

    public static Verb Verb =>
        new("predict", "Give new rows the clusters of a saved model.")
        {
            Operands = [Model, DataFlags.Data],
            Groups =
            [
                new(
                    "Results (a FILE of - is standard output)",
                    Outputs.Labels,
                    Outputs.Table,
                    Distances,
                    CommonFlags.Json,
                    CommonFlags.Quiet
                ),
                new("Predicting", Cut, CommonFlags.Threads),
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
        var saved = new SavedModel(arguments.Text(Model));
        var model =
            arguments.Integer(Cut, 1) is not { } k ? saved.Model
            : saved.Model is TreeModel tree ? tree.Cut(k)
            : throw new InvalidInputException(
                $"{Cut.Name} cuts a tree, but this model is flat. To merge its clusters, use 'hybridcluster fit DATA --warm-start MODEL --merge-to N'."
            );
        using var outputs = new Outputs(
            arguments,
            [arguments.Text(Model), .. DataFlags.Inputs(arguments)],
            [Outputs.Labels, Distances],
            Outputs.Table
        );

        using var loaded = saved.Read(arguments.Values(DataFlags.Data), DataFlags.Options(arguments), cancellation);
        outputs.CheckTable(loaded);
        int[] labels = loaded.Locating(() => model.Predict(loaded.Data, threads, cancellation));
        if (outputs.Files.Count == 0 && !arguments.Has(CommonFlags.Json) && loaded.Truth is null)
        {
            using var standard = OutputFile.Create("-", []);
            NumberFile.Write(standard, loaded.SpreadLabels(labels), cancellation);
            return 0;
        }

        measures.Take(loaded, labels, model.Metric, model.Scaling);
        outputs.WriteLabels(loaded, labels);
        if (outputs[Distances] is { } file)
            WriteDistances(file, loaded, model, threads, cancellation);
        outputs.Commit();
        return outputs.Print(Summary(arguments, loaded, labels, model.K, measures));
    }

    // A row at a time, because the whole table may be far larger than the data. A row that was dropped gets blanks.
    private static void WriteDistances(
        OutputFile file,
        LoadedData loaded,
        ClusterModel model,
        int threads,
        CancellationToken cancellation
    )
    {
        using var context = CallContext.ToApply(
            loaded.Data,
            model.Preprocessing,
            new(threads, null, null, cancellation)
        );
        var rows = context.Problem.Rows;
        var centerDistances = context.Problem.Measure(model.ScaledCenters);
        int next = 0;
        NumberFile.Write(
            file,
            [.. Enumerable.Range(0, model.K).Select(j => $"cluster_{j}")],
            loaded.InputRows,
            model.K,
            (row, distances) =>
            {
                bool kept = next < rows.Count && loaded.InputRow(next) == row;
                for (int j = 0; j < distances.Length; j++)
                    distances[j] = kept ? centerDistances.Distance(rows[next], j) : double.NaN;
                next += kept ? 1 : 0;
            },
            cancellation
        );
    }

    private static string Summary(Arguments arguments, LoadedData loaded, int[] labels, int k, Measures measures)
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
                .Add("dropped_rows", dropped)
                .Add("outlier_rows", outliers)
                .Add("sizes", sizes);
            measures.AddTo(json);
            return json.ToString();
        }
        var sheet = new Sheet()
            .Line("Rows", FitSummary.DescribeRows(labels.Length, dropped, outliers))
            .Line(
                "Clusters",
                $"{k}, of sizes {Wording.List(Array.ConvertAll(sizes, size => $"{size}"), quote: false)}"
            );
        measures.AddTo(sheet);
        return sheet.ToString();
    }
}
