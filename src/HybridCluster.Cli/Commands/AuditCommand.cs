using System.Globalization;

namespace HybridCluster.Cli;

/// <summary>hybridcluster audit.</summary>
internal static class AuditCommand
{
    private const int LevelNotMet = 1;

    private static readonly Operand Data = new("DATA", $"The rows: {DataFlags.Formats}");
    private static readonly Operand Labels = new(
        "LABELS",
        "A file with each row's cluster, as integers or names; -1, or NA among integers, leaves a row out. It has one column, or one named cluster, label or class."
    );
    private static readonly Flag Centers = new(
        "--centers",
        "FILE",
        "The centres that the other tool gave, one a row, in rising order of the labels."
    );
    private static readonly Flag Cost = new(
        "--cost",
        "X",
        "The cost that the other tool gave (inertia, tot.withinss)."
    );
    private static readonly Flag NoPolish = new(
        "--no-polish",
        null,
        "Save the time of finding what a polish by Hartigan's method would gain."
    );
    private static readonly Flag NoBound = new(
        "--no-lower-bound",
        null,
        "Save the time of the lower bound, which takes eigenvalues."
    );
    private static readonly Flag Polished = new(
        "--polished",
        "FILE",
        "Write the labels after that polish; names become numbers."
    );

    private static readonly ChoiceFlag Require = new(
        "--require",
        "Exit with code 1 unless the clustering reaches this level, for use in CI.",
        new("none", "Any clustering passes (default)."),
        new("lloyd", "No row has a nearer centre."),
        new("hartigan", "No row's move alone lowers the cost."),
        new("optimal", "The cost meets the lower bound, so that no clustering is better.")
    );

    public static Verb Verb =>
        new("audit", "Judge a clustering from any tool: its true cost, its faults, and how much could be gained.")
        {
            Operands = [Data, Labels],
            Groups =
            [
                new(
                    "What the other tool claimed",
                    Centers,
                    Cost,
                    CommonFlags.Scale,
                    CommonFlags.Metric,
                    CommonFlags.MetricMatrix
                ),
                new(
                    "Results",
                    [
                        Require,
                        NoBound,
                        NoPolish,
                        Polished,
                        .. Measures.Flags,
                        CommonFlags.Seed,
                        CommonFlags.Threads,
                        CommonFlags.Json,
                        CommonFlags.Quiet,
                    ]
                ),
                DataFlags.Selection,
                DataFlags.Dialect,
            ],
            Notes = """
                Examples:
                  hybridcluster audit points.npy labels.npy --centers centers.npy --cost 78.85
                  hybridcluster audit clustered.csv clustered.csv --ignore cluster --require hartigan
                """,
            Run = Run,
        };

    private static int Run(Arguments arguments)
    {
        var cancellation = arguments.Cancellation;
        var required = (AuditLevel)(arguments.Choice(Require) ?? 0);
        var options = Options(arguments);
        var measures = new Measures(arguments);
        string dataPath = arguments.Text(Data);
        string labelsPath = arguments.Text(Labels);
        using var outputs = new Outputs(
            arguments,
            [dataPath, labelsPath, arguments.Text(Centers), .. DataFlags.Inputs(arguments)],
            [Polished]
        );

        using var loaded = DataFlags.Read([dataPath], DataFlags.Options(arguments), scaleMatters: false, cancellation);
        int[] labels = ReadLabels(labelsPath, loaded, cancellation);
        if (arguments.Text(Centers) is { } centers)
            options = options with { ClaimedCenters = CentersFile.Read(centers, loaded, cancellation) };
        var report = loaded.Locating(() => Audit.Run(loaded.Data, labels, options, cancellation));
        measures.Take(loaded, labels, options.Metric, options.Scaling);

        if (outputs[Polished] is { } file)
            NumberFile.Write(file, loaded.SpreadLabels(report.PolishedLabels ?? labels), cancellation);
        outputs.Commit();
        var scores = new Sheet();
        measures.AddTo(scores);
        outputs.Print(
            arguments.Has(CommonFlags.Json)
                ? ToJson(report, measures)
                : $"{scores}{(scores.Facts.Count > 0 ? "\n" : "")}{report.ToString().TrimEnd()}\n"
        );
        if (report.Level >= required)
            return 0;
        Terminal.Tell(
            "error",
            $"The level {Word(required)} is required, but the clustering has the level {Word(report.Level)}."
        );
        return LevelNotMet;
    }

    private static AuditOptions Options(Arguments arguments)
    {
        if (arguments.Has(NoPolish))
            arguments.Forbid($"does not go with {NoPolish.Name}.", Polished);
        return new()
        {
            Metric = CommonFlags.ReadMetric(arguments),
            Scaling = CommonFlags.ReadScaling(arguments),
            ClaimedCost = arguments.Number(Cost),
            Polish = !arguments.Has(NoPolish),
            LowerBound = !arguments.Has(NoBound),
            Threads = arguments.Integer(CommonFlags.Threads) ?? 0,
        };
    }

    // Integers keep their values, which may number the claimed centres, and a gap among them is no label. Names, of
    // which NA may be one, are numbered in order.
    private static int[] ReadLabels(string path, LoadedData loaded, CancellationToken cancellation)
    {
        var set = DataFile.ReadLabels(path, loaded.InputRows, cancellation);
        int?[] numbers =
        [
            .. set.Names.Select(name =>
                int.TryParse(name, CultureInfo.InvariantCulture, out int number) ? number : (int?)null
            ),
        ];
        string[] words = [.. set.Names.Where((_, code) => numbers[code] is null)];
        bool integers =
            words.Length < numbers.Length
            && Array.TrueForAll(words, word => SampleRow.Classify(word, out _) == CellKind.Missing);
        if (integers && words.Length > 0)
            Terminal.Notice("The rows whose label is blank or NA are left out.");
        int[] labels = new int[loaded.Data.Rows];
        for (int row = 0; row < labels.Length; row++)
        {
            int code = set.Codes[loaded.InputRow(row)];
            labels[row] = integers || numbers[code] == -1 ? numbers[code] ?? -1 : code;
        }
        return labels;
    }

    private static string Word(AuditLevel level) => Require.Choices[(int)level].Word;

    private static string ToJson(AuditReport report, Measures measures)
    {
        var json = new Json()
            .Add("rows", report.Rows)
            .Add("columns", report.Columns)
            .Add("k", report.K)
            .Add("left_out_rows", report.LeftOutRows)
            .Add("cost", report.Cost)
            .Add("cost_error", report.CostError)
            .Add("misassigned_rows", report.MisassignedRows)
            .Add("improving_moves", report.ImprovingMoves)
            .Add("polished_cost", report.PolishedCost)
            .Add("lower_bound", report.LowerBound)
            .Add("possible_gain", report.PossibleGain)
            .Add("fragile_rows", report.FragileRows)
            .Add("empty_clusters", report.EmptyClusters)
            .Add("duplicate_centers", report.DuplicateCenters)
            .Add("claimed_cost_error", report.ClaimedCostError)
            .Add("claimed_center_error", report.ClaimedCenterError)
            .Add("cost_at_claimed_centers", report.CostAtClaimedCenters)
            .Add("misassigned_by_claimed_centers", report.MisassignedByClaimedCenters);
        measures.AddTo(json);
        return json.Add("level", Word(report.Level)).Add("verdict", report.Verdict).ToString();
    }
}
