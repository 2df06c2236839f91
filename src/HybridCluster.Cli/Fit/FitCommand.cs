using System.Runtime.InteropServices;

namespace HybridCluster.Cli;

/// <summary>hybridcluster fit: check the command line, read, fit, write, print.</summary>
internal static class FitCommand
{
    private static readonly Flag Centers = new(
        "--centers",
        "FILE",
        "The centres, one a row, in the data's own units, as .csv, .tsv or .npy."
    );
    private static readonly Flag Model = new(
        "--model",
        "FILE",
        "The model, for 'hybridcluster predict' and --warm-start."
    );
    private static readonly Flag Report = new(
        "--report",
        "FILE.html",
        "One page with pictures of the clusters and what sets each apart. It works offline."
    );

    public static Verb Verb =>
        new("fit", "Cluster the rows of a file, into k clusters or as many as it finds.")
        {
            Operands = [DataFlags.Data],
            Groups =
            [
                new(
                    "Clustering",
                    Fitter.K,
                    Method.All,
                    KMeansFlags.Effort,
                    CommonFlags.Scale,
                    CommonFlags.Metric,
                    CommonFlags.MetricMatrix,
                    CommonFlags.Seed,
                    CommonFlags.Threads,
                    MpiJob.Flag
                ),
                DataFlags.Selection,
                new(
                    "Results (a FILE of - is standard output)",
                    [
                        Outputs.Labels,
                        Outputs.Table,
                        Centers,
                        Model,
                        Report,
                        .. Measures.Flags,
                        .. Certifier.Flags,
                        CommonFlags.Json,
                        CommonFlags.Quiet,
                    ]
                ),
                new("K-means", [.. KMeansFlags.Tuning, KMeansFitter.WarmStart, Checkpoint.Path, Checkpoint.Every]),
                SizeFlags.Group,
                KMeansFitter.Changes,
                TreeFitter.Flags,
                DataFlags.Dialect,
            ],
            Notes = """
                Examples:
                  hybridcluster fit shops.csv --scale zscore --report shops.html
                  hybridcluster fit shops.xlsx -k 4 --ignore id --missing drop --output clustered.xlsx
                  hybridcluster fit terms.mtx -k 20 --scale tfidf --metric cosine --labels topics.txt
                  hybridcluster fit points.npy --method depddp --linkage tree.csv --model tree.model
                """,
            Run = arguments =>
                arguments.Has(MpiJob.Flag) ? MpiJob.Run(job => RunAsRank(arguments, job)) : Run(arguments),
        };

    private static int Run(Arguments arguments)
    {
        var fitter = Choose(arguments);
        if (Path.GetExtension(arguments.Text(Report))?.ToLowerInvariant() is not (null or "" or ".html" or ".htm"))
            throw arguments.Refuse(Report, "a name that ends in .html, because the report is a web page");
        var measures = new Measures(arguments);
        var certifier = new Certifier(arguments);
        using var outputs = Open(arguments);
        using var loaded = fitter.Read(
            arguments.Values(DataFlags.Data),
            DataFlags.Options(arguments),
            arguments.Cancellation
        );
        outputs.CheckTable(loaded);

        List<IterationStatistics>? history = outputs[Report] is null ? null : [];
        var fitted = Fit(fitter, loaded, history);
        measures.Take(loaded, fitted.Result.Labels, fitted.Model.Metric, fitted.Model.Scaling);
        certifier.Take(loaded, fitted.Result);
        var summary = new FitSummary(loaded.Data, loaded.Shards.TotalRows, fitted, measures) { Certifier = certifier };

        outputs.WriteLabels(loaded, fitted.Result.Labels);
        WriteModel(outputs, loaded, fitted.Model, MeansForModel(arguments, loaded, null), arguments.Cancellation);
        if (outputs[Report] is { } report)
            new ReportPage(loaded, fitted, history!, arguments) { Certified = certifier.Audit }.Write(
                report.Stream,
                summary.Facts()
            );
        return Conclude(outputs, summary, arguments);
    }

    private static int RunAsRank(Arguments arguments, MpiJob job)
    {
        arguments.Forbid(
            $"needs all rows in one process, so it does not go with {MpiJob.Flag.Name}. "
                + "Save --labels or --model, and work from those.",
            [Outputs.Table, Report, .. Measures.Flags, .. Certifier.Flags]
        );
        var paths = arguments.Values(DataFlags.Data);
        var reading = job.Part(DataFlags.Options(arguments));
        if (reading.Missing == MissingValues.Mean || Array.IndexOf(paths, "-") >= 0)
            throw new InvalidInputException(
                $"Each rank reads only its own rows of a file, "
                    + $"so {MpiJob.Flag.Name} takes neither standard input nor --missing mean."
            );
        var fitter = job.Together(() => Choose(arguments));
        fitter.Collective = job.Collective;

        // The outputs are only tried now, and opened once no other rank's failure can cut this process short.
        job.Together(() => job.IsFirst ? Open(arguments) : null)?.Dispose();
        using var loaded = job.Together(() => fitter.Read(paths, reading, arguments.Cancellation));
        var fitted = Fit(fitter, loaded, null);
        var measures = new Measures(arguments);
        job.EndFit();
        double[] means = MeansForModel(arguments, loaded, job.Collective);
        int[] labels = job.Finish(loaded, fitted.Result.Labels, arguments.Has(Outputs.Labels), measures);
        if (!job.IsFirst)
            return 0;

        using var outputs = Open(arguments);
        if (outputs[Outputs.Labels] is { } list)
            NumberFile.Write(list, labels, arguments.Cancellation);
        WriteModel(outputs, loaded, fitted.Model, means, arguments.Cancellation);
        return Conclude(
            outputs,
            new FitSummary(loaded.Data, loaded.Shards.TotalRows, fitted, measures, job),
            arguments
        );
    }

    private static Fitter Choose(Arguments arguments)
    {
        var method = Method.Read(arguments);
        if (method.Tree is null)
            TreeFitter.ForbidFlags(arguments);
        return method.Tree is not null ? new TreeFitter(arguments, method) : new KMeansFitter(arguments, method);
    }

    private static Outputs Open(Arguments arguments)
    {
        string?[] inputs =
        [
            .. DataFlags.Inputs(arguments),
            KMeansFlags.CentersFile(arguments),
            arguments.Text(KMeansFitter.WarmStart),
        ];
        var outputs = new Outputs(
            arguments,
            inputs,
            [Outputs.Labels, Centers, TreeFitter.Linkage, TreeFitter.Loadings],
            Outputs.Table,
            Model,
            Report
        );
        Checkpoint.Check(arguments, inputs, outputs);
        return outputs;
    }

    private static int Conclude(Outputs outputs, FitSummary summary, Arguments arguments)
    {
        outputs.Commit();
        outputs.Print(arguments.Has(CommonFlags.Json) ? summary.ToJson().ToString() : summary.ToText());
        Checkpoint.Delete(arguments);
        return 0;
    }

    private static Fitted Fit(Fitter fitter, LoadedData loaded, List<IterationStatistics>? history)
    {
        Fitted fitted;
        using (var bar = ProgressBar.Open())
        {
            bool isHeard = bar is not null || history is not null;
            fitted = fitter.Fit(loaded, isHeard ? new(bar, history, loaded.Shards.TotalRows) : null);
        }
        foreach (string notice in fitted.Result.Notices)
            Terminal.Notice(notice);
        return fitted;
    }

    private static double[] MeansForModel(Arguments arguments, LoadedData loaded, ICollective? ranks) =>
        arguments.Has(Model)
            ? ClusterModel.ColumnMeans(loaded.Data, new(Threads: 1, ranks, null, arguments.Cancellation))
            : [];

    private static void WriteModel(
        Outputs outputs,
        LoadedData loaded,
        ClusterModel model,
        double[] means,
        CancellationToken cancellation
    )
    {
        if (outputs[Centers] is { } centers)
            NumberFile.Write(centers, model.ColumnNames, model.Centers, model.Columns, cancellation);
        if (outputs[Model] is { } saved)
            SavedModel.Write(saved, model, loaded, means);
        if (model is not TreeModel tree)
            return;
        if (outputs[TreeFitter.Linkage] is { } linkage)
        {
            double[,] merges = tree.ToLinkage();
            NumberFile.Write(
                linkage,
                null,
                tree.K - 1,
                4,
                (row, values) => MemoryMarshal.CreateReadOnlySpan(ref merges[row, 0], 4).CopyTo(values),
                cancellation
            );
        }
        if (outputs[TreeFitter.Loadings] is { } loadings)
            NumberFile.Write(
                loadings,
                tree.ColumnNames,
                tree.K - 1,
                tree.Columns,
                (split, values) => tree.Loadings(split).CopyTo(values),
                cancellation
            );
    }
}
