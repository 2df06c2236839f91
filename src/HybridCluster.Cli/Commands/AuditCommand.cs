using System.Globalization;
using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>hybridcluster audit.</summary>
internal static class AuditCommand
{
    private const int LevelNotMet = 1;

    private static readonly Operand Data = new("DATA", $"The rows: {DataFlags.Formats}");
    private static readonly Operand Labels = new(
        "LABELS",
        "A file with each row's cluster, as integers or names; -1, or NA among integers, leaves a row out. "
            + "It has one column, or one named cluster, label or class."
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
    private static readonly ChoiceFlag Bound = ChoiceFlag.Of(
        "--bound",
        "How to find a cost that no clustering goes below.",
        BoundKind.Table.All
    );
    private static readonly Flag NoBound = new("--no-lower-bound", null, "The same as --bound none.");
    private static readonly Flag Certificate = new(
        "--certificate",
        "FILE",
        "Write the tight bound's proof, with the rows, as .npz; samples/check_bound.py checks it."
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
                new("The lower bound", Bound, TightBoundRun.Seconds, Certificate, NoBound),
                new(
                    "Results",
                    [
                        Require,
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
                  hybridcluster audit points.npy labels.npy --bound tight --certificate proof.npz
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
            [Polished],
            Certificate
        );

        using var loaded = DataFlags.Read([dataPath], DataFlags.Options(arguments), scaleMatters: false, cancellation);
        int[] labels = ReadLabels(labelsPath, loaded, cancellation);
        if (arguments.Text(Centers) is { } centers)
            options = options with { ClaimedCenters = CentersFile.Read(centers, loaded, cancellation) };
        options = options with { Certificate = outputs[Certificate]?.Stream };
        var report =
            options.Bound == BoundMethod.Tight
                ? TightBoundRun.Run(loaded, labels, options, null, cancellation)
                : loaded.Locating(() => Audit.Run(loaded.Data, labels, options, cancellation));
        if (report.BoundNotice is { } notice)
            Terminal.Notice(notice);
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
        var bound = (BoundMethod?)arguments.Choice(Bound) ?? (arguments.Has(NoBound) ? BoundMethod.None : default);
        if (bound != BoundMethod.None)
            arguments.Forbid($"does not go with {Bound.Name} {arguments.Text(Bound)}.", NoBound);
        if (bound != BoundMethod.Tight)
            arguments.Forbid($"needs {Bound.Name} tight.", TightBoundRun.Seconds, Certificate);
        return new()
        {
            Metric = CommonFlags.ReadMetric(arguments),
            Scaling = CommonFlags.ReadScaling(arguments),
            ClaimedCost = arguments.Number(Cost),
            Polish = !arguments.Has(NoPolish),
            Bound = bound,
            BoundTimeLimit = TightBoundRun.ReadTimeLimit(arguments),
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
            bool keepsNumber = integers || numbers[code] == -1;
            labels[row] = keepsNumber ? numbers[code] ?? -1 : code;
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
            .Add("bound", BoundKind.Table[(int)report.Bound].Name)
            .Add("bound_notice", report.BoundNotice)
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
