namespace HybridCluster.Cli;

/// <summary>What fit prints, for people or as JSON.</summary>
/// <param name="data">The rows that were clustered.</param>
/// <param name="inputRows">The rows of the input, with those that were dropped.</param>
/// <param name="fitted">The result.</param>
/// <param name="measures">Its scores.</param>
/// <param name="job">The ranks, if it ran over MPI.</param>
internal sealed class FitSummary(Dataset data, long inputRows, Fitted fitted, Measures measures, MpiJob? job = null)
{
    private const int MostClustersShown = 50;
    private const int MostColumnsShown = 8;
    private const int MostCenterValuesInJson = 100_000;

    public Certifier? Certifier { get; init; }

    private ClusterModel Model => fitted.Model;

    private long Rows => job?.Rows ?? data.Rows;

    private long Outliers
    {
        get
        {
            long outliers = Rows;
            for (int j = 0; j < Model.K; j++)
                outliers -= fitted.Result.Sizes[j];
            return outliers;
        }
    }

    public static string DescribeRows(long rows, long dropped, long outliers)
    {
        string dropping = dropped > 0 ? $", after dropping {dropped}" : "";
        string aside = outliers > 0 ? $"; {outliers} set aside as outliers" : "";
        return $"{rows}{dropping}{aside}";
    }

    public static string DescribeColumns(Dataset data)
    {
        string sparse = data.IsSparse ? ", sparse" : "";
        string names = data.ColumnNames is null ? "" : $": {Wording.List(data.ColumnNames, quote: false)}";
        return $"{data.Columns}{sparse}{names}";
    }

    public List<Fact> Facts() => Head().Facts;

    public string ToText()
    {
        bool centers = Model.Columns <= MostColumnsShown && Model.Metric != Metric.Precomputed;
        List<List<string>> table =
        [
            ["cluster", "rows", "cost"],
        ];
        if (fitted.MedoidRows is not null)
            table[0].Add("medoid (row from 0)");
        for (int column = 0; centers && column < Model.Columns; column++)
            table[0].Add(Model.ColumnNames?[column] ?? $"column {column + 1}");
        for (int j = 0; j < Math.Min(Model.K, MostClustersShown); j++)
        {
            table.Add([$"{j}", $"{fitted.Result.Sizes[j]}", Sheet.Number(fitted.Result.ClusterCosts[j])]);
            if (fitted.MedoidRows is { } medoids)
                table[^1].Add(DescribeMedoid(medoids[j]));
            for (int column = 0; centers && column < Model.Columns; column++)
                table[^1].Add(Sheet.Number(Model.Center(j)[column], 5));
        }
        var sheet = Head().Table(table);
        if (Model.K > MostClustersShown)
            sheet.Paragraph($"... and {Model.K - MostClustersShown} more; --json lists all.");
        if (!centers)
            new Contrasts(Model, fitted.Result.Sizes, data.IsSparse).AddTo(sheet, Math.Min(Model.K, MostClustersShown));
        return sheet.ToString();
    }

    public Json ToJson()
    {
        var json = new Json()
            .Add("rows", Rows)
            .Add("columns", Model.Columns)
            .Add("k", Model.K)
            .Add("cost", fitted.Result.Cost)
            .Add("iterations", fitted.Result.Iterations)
            .Add("converged", fitted.Result.Converged)
            .Add("stop_reason", fitted.Stop)
            .Add("fit_seconds", fitted.Seconds)
            .Add("isa", InfoCommand.Isa)
            .Add("linear_algebra", InfoCommand.LinearAlgebra)
            .Add("method", fitted.Method.Name)
            .Add("metric", Model.Metric.Name)
            .Add("scale", Model.Scaling.Word())
            .Add("dropped_rows", inputRows - Rows)
            .Add("outlier_rows", Outliers);
        if (job is not null)
            json.Add("ranks", job.Collective.Size).Add("summed_bytes", job.SummedBytes);
        Certifier?.AddTo(json);
        measures.AddTo(json);
        if (fitted.Evidence is { } evidence)
            json.AddObject("evidence", () => AddEvidence(json, evidence));
        json.Add("column_names", Model.ColumnNames)
            .Add("sizes", fitted.Result.Sizes)
            .Add("cluster_costs", fitted.Result.ClusterCosts);
        if (fitted.MedoidRows is { } medoids)
            json.Add("medoid_rows", medoids);
        if (Model.Centers.Length <= MostCenterValuesInJson)
            json.Add("centers", Model.Centers, Model.Columns);
        if (Model is TreeModel { Splits: var splits })
        {
            json.AddObjects("splits", splits.Count, s =>
                json.Add("first", splits[s].First)
                    .Add("second", splits[s].Second)
                    .Add("weight", splits[s].Weight)
                    .Add("cost", splits[s].Cost)
                    .Add("gain", splits[s].Gain)
                    .Add("share", splits[s].Share)
            );
        }
        return json.Add("notices", fitted.Result.Notices);
    }

    // The columns of a matrix of distances name its rows too.
    private string DescribeMedoid(long row) =>
        Model.Metric == Metric.Precomputed && Model.ColumnNames is { } names ? $"{row} {names[(int)row]}" : $"{row}";

    private static void AddEvidence(Json json, ClusterEvidence evidence)
    {
        var candidates = evidence.Candidates;
        json.Add("has_structure", evidence.HasStructure)
            .Add("structure", evidence.Structure.ToString().ToLowerInvariant())
            .Add("summary", evidence.ToString())
            .Add("suggested_k", evidence.SuggestedK)
            .Add("runners_up", evidence.RunnersUp.Select(k => (long)k).ToArray())
            .AddObjects("candidates", candidates.Count, i =>
                json.Add("k", candidates[i].K).Add("score", candidates[i].Score)
            )
            .Add("separated_groups", evidence.SeparatedGroups)
            .Add("significance", evidence.Significance)
            .Add("depth", evidence.Depth)
            .Add("threshold", evidence.Threshold)
            .Add("dismissed", evidence.Dismissed)
            .Add("pieces", evidence.Pieces)
            .Add("rows_examined", evidence.RowsExamined);
    }

    private Sheet Head()
    {
        string steps = fitted.Tree is null
            ? Wording.Count(fitted.Result.Iterations, "iteration")
            : Wording.Count(Model.K - 1, "split");
        string outcome = fitted.Result.Converged ? "converged" : "not converged";
        string scaling = Model.Scaling == Scaling.None ? "" : $", {Model.Scaling.Word()} scaling";
        var sheet = new Sheet()
            .Line("Rows", DescribeRows(Rows, inputRows - Rows, Outliers) + (data.Weights.IsEmpty ? "" : "; weighted"))
            .Line("Columns", DescribeColumns(data))
            .Line("Method", $"{fitted.Method.Name}, {Model.Metric} metric{scaling}")
            .Line("Clusters", fitted.Evidence is null ? $"{Model.K}" : $"{Model.K}, found from the data")
            .Line("Cost", Sheet.Number(fitted.Result.Cost, 8))
            .Line("Fit", $"{steps} in {Sheet.Number(fitted.Seconds, 2)} s on {InfoCommand.Isa}, {outcome}");
        Certifier?.AddTo(sheet);
        measures.AddTo(sheet);
        return fitted.Evidence is null ? sheet : sheet.Paragraph().Paragraph(fitted.Evidence.ToString());
    }
}
