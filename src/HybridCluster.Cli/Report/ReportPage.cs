using HybridCluster.Api;
using HybridCluster.Assignment;
using HybridCluster.Data;

namespace HybridCluster.Cli;

/// <summary>
/// The HTML report. Its words and tables are written here; report.js draws the plots from the data at its end.
/// </summary>
internal sealed class ReportPage(
    LoadedData loaded,
    Fitted fitted,
    List<IterationStatistics> history,
    Arguments arguments
)
{
    private const int MostClustersListed = 100;
    private const int MostLeavesDrawn = 100;
    private const int DensityPoints = 120;
    private const int MostSteps = 4000;

    /// <summary>
    /// In rows times centres times columns. Past it, the audit's polish could take longer than the fit.
    /// </summary>
    private const double MostWorkToPolish = 1e8;

    /// <summary>Each density takes a pass over the data, so large data get fewer.</summary>
    private const int FewestDensities = 8;
    private const int MostDensities = 48;
    private const int RowsForDensities = 4_000_000;

    private readonly Json plots = new();
    private readonly int threads = arguments.Integer(CommonFlags.Threads) ?? 0;

    /// <summary>The audit that --certify has made, which the page shows instead of a quick one.</summary>
    public AuditReport? Certified { get; init; }

    private ClusterModel Model => fitted.Model;

    public void Write(Stream stream, List<Fact> facts)
    {
        using var html = new Html(stream);
        string name = Path.GetFileName(loaded.Shards.Sources[0].Input.Name);
        string title = $"{Wording.Count(Model.K, "cluster")} in {name}";
        html.Write(
            $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
             content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline';
              img-src data: blob:">
            <title>{title}</title>
            """
        );
        html.Embed("style", "report.css");
        html.Write($"</head><body><main><h1>{title}</h1>");
        html.Write($"<noscript><p class=\"notice\">The plots need JavaScript.</p></noscript>");
        plots.Add("k", Model.K);
        using (
            var context = CallContext.ToApply(
                loaded.Data,
                Model.Preprocessing,
                new(threads, null, null, arguments.Cancellation)
            )
        )
        {
            Overview(html, context.Problem, facts);
            Clusters(html, new Traits(context.Problem, fitted));
        }
        if (fitted.Tree is { Model.K: > 1 } tree)
            Tree(html, tree);
        Cost(html);
        if (fitted.Evidence is { } evidence)
            Evidence(html, evidence);
        Verdict(html);
        html.Write($"<footer>Made by HybridCluster {InfoCommand.Version}; drawn with plotly.js.</footer></main>");
        html.Embed(plots);
        html.Embed("script", "plotly.js");
        html.Embed("script", "report.js");
        html.Write($"</body></html>");
    }

    private void Overview(Html html, Problem problem, List<Fact> facts)
    {
        var scatter = new Scatter(problem, fitted);
        plots.AddObject("scatter", () => scatter.AddTo(plots, loaded));
        string which =
            scatter.Points < loaded.Data.Rows
                ? $"A random {scatter.Points} of the {loaded.Data.Rows} rows"
                : "The rows";
        string caveat = Model.Columns > 2 ? " Clusters that overlap here may lie apart in other directions." : "";
        string axes = Model.Columns > 1 ? "first two principal directions" : "one column, less its mean";
        html.Write(
            $"""
            <section class="wide"><h2>The clusters</h2>
            <p>{which} on the {axes}, coloured by cluster.{caveat}</p>
            <div id="scatter" class="plot tall"></div></section>
            <section class="narrow"><h2>Summary</h2><dl>
            """
        );
        foreach (var fact in facts)
            html.Write($"<dt>{fact.Label}</dt><dd>{fact.Value}</dd>");
        html.Write($"</dl>");
        var reading = loaded.Notices.Where(notice =>
            notice.Kind != NoticeKind.Scale || CommonFlags.ScaleMatters(Model.Metric, Model.Scaling)
        );
        foreach (string notice in reading.Select(notice => notice.Message).Concat(fitted.Result.Notices))
            html.Write($"<p class=\"notice\">{notice}</p>");
        html.Write($"</section>");
    }

    private void Clusters(Html html, Traits traits)
    {
        string units = ScalingKind.Of(Model.Scaling).ScalesRows ? " after scaling" : "";
        string listed = Model.K > MostClustersListed ? $" These are the {MostClustersListed} largest clusters." : "";
        html.Write(
            $"""
            <section><h2>What sets each apart</h2>
            <p>The columns in which a cluster's mean{units} is farthest from the mean of all rows.{listed}</p>
            <table><thead><tr><th>Cluster</th><th>Rows</th><th></th><th>Share of cost</th>
            <th>Higher (&#9650;) or lower (&#9660;) than overall</th></tr></thead><tbody>
            """
        );
        double largest = fitted.Result.Sizes.Max();
        var bySize = Enumerable.Range(0, Model.K).OrderByDescending(j => fitted.Result.Sizes[j]);
        foreach (int j in bySize.Take(MostClustersListed).Order())
        {
            double width = Math.Round(100 * fitted.Result.Sizes[j] / largest, 1);
            html.Write(
                $"""
                <tr data-cluster="{j}"><th><span class="dot"></span>{j}</th><td>{fitted.Result.Sizes[j]}</td>
                <td class="size"><span class="bar" style="width: {width}%"></span></td>
                <td>{Sheet.Percent(fitted.Result.ClusterCosts[j] / fitted.Result.Cost)}</td><td class="traits">
                """
            );
            foreach (var trait in traits.Of(j))
                WriteTrait(html, trait);
            html.Write($"</td></tr>");
        }
        html.Write($"</tbody></table></section>");
    }

    private void WriteTrait(Html html, Trait trait)
    {
        var (side, arrow) = trait.Deviations > 0 ? ("high", "\u25B2") : ("low", "\u25BC");
        string strength = Math.Abs(trait.Deviations) >= 1 ? " strong" : "";
        string deviations = Sheet.Number(trait.Deviations, 2);
        string column = Model.ColumnNames?[trait.Column] ?? $"column {loaded.Shards.Plan[trait.Column] + 1}";
        string mean = Sheet.Number(trait.Mean, trait.Digits);
        string overall = Sheet.Number(trait.Overall, trait.Digits);
        html.Write(
            $"""
            <span class="trait {side}{strength}" title="{deviations} standard deviations">{arrow}
            <b>{column}</b> {mean} <small>vs {overall}</small></span>
            """
        );
    }

    private void Tree(Html html, DivisiveResult tree)
    {
        var splits = tree.Model.Splits;
        int drawn = Math.Min(splits.Count, MostLeavesDrawn - 1);
        int curves = Math.Min(
            splits.Count,
            Math.Clamp(RowsForDensities / loaded.Data.Rows, FewestDensities, MostDensities)
        );
        plots.AddObjects("splits", drawn, s =>
            plots
                .Add("first", splits[s].First)
                .Add("second", splits[s].Second)
                .Add("weight", splits[s].Weight)
                .Add("cost", splits[s].Cost)
                .Add("share", splits[s].Share)
        );
        plots.AddObjects("densities", curves, s =>
        {
            var curve = DensityCurve.Of(loaded.Data, tree, s, DensityPoints, arguments.Cancellation);
            plots
                .Add("x", curve.Positions)
                .Add("y", Array.ConvertAll(curve.Densities, density => Json.Rounded(density)))
                .Add("cut", curve.Threshold);
        });
        string whichDrawn = drawn < splits.Count ? $" These are the first {drawn} of {splits.Count}." : "";
        string whichCurves = curves < splits.Count ? $" These are the first {curves} of {splits.Count}." : "";
        html.Write(
            $"""
            <section><h2>The tree</h2>
            <p>Each split stands as high as the cost of the cluster that it divides,
            and is numbered in the order of making.{whichDrawn}</p>
            <div id="dendrogram" class="plot"></div></section>
            <section><h2>The splits</h2>
            <p>The density of a cluster's rows across its cut, which is the dashed line.
            A cut in a valley parts real groups.{whichCurves}</p>
            <div id="densities"></div></section>
            """
        );
    }

    private void Cost(Html html)
    {
        if (history.Count == 0)
            return;
        int stride = (history.Count - 1) / MostSteps + 1;
        int[] steps =
        [
            .. Enumerable.Range(0, history.Count).Where(step => step % stride == 0 || step == history.Count - 1),
        ];
        plots.AddObject("history", () =>
            plots
                .Add("step", [.. steps.Select(step => step + 1L)])
                .Add("cost", [.. steps.Select(step => Json.Rounded(history[step].Cost, 10))])
                .Add("stage", [.. steps.Select(step => history[step].Stage)])
                .Add("restart", [.. steps.Select(step => (long)history[step].Restart)])
        );
        string unit = fitted.Tree is null ? "iteration" : "split";
        string metric = Model.Metric == Metric.Euclidean ? "squared" : Model.Metric.Name;
        html.Write(
            $"""
            <section class="half"><h2>The cost by {unit}</h2>
            <p>The sum of the rows' {metric} distances to their centres.</p>
            <div id="history" class="plot"></div></section>
            """
        );
    }

    private void Evidence(Html html, ClusterEvidence evidence)
    {
        html.Write($"<section class=\"half\"><h2>Why k = {Model.K}</h2><p>{evidence}</p>");
        if (evidence.Candidates.Count > 0)
        {
            plots.AddObject("evidence", () =>
                plots
                    .Add("k", evidence.Candidates.Select(candidate => (long)candidate.K).ToArray())
                    .Add("score", evidence.Candidates.Select(candidate => candidate.Score).ToArray())
                    .Add("suggested", evidence.SuggestedK)
                    .Add("found", evidence.HasStructure)
                    .Add("runnersUp", evidence.RunnersUp.Select(k => (long)k).ToArray())
            );
            html.Write($"<div id=\"evidence\" class=\"plot\"></div>");
        }
        html.Write($"</section>");
    }

    private void Verdict(Html html)
    {
        var options = new AuditOptions
        {
            Metric = Model.Metric,
            Scaling = Model.Scaling,
            Threads = threads,
            Polish = (double)loaded.Data.Rows * Model.Centers.Length <= MostWorkToPolish,
        };
        var audit = Certified
            ?? Audit.Run(loaded.Data, fitted.Result.Labels, options, Model.Preprocessing, arguments.Cancellation);
        string caveat =
            fitted.Tree is not null ? " It often could for a tree, whose rows follow the cuts."
            : fitted.Method.Refinement is Refinement.Medoids or Refinement.MiniBatch
                ? $" It often could after the {fitted.Method.Name} method."
            : "";
        html.Write(
            $"""
            <section class="half"><h2>The audit</h2>
            <p>A check of whether k-means could improve these labels.{caveat}</p>
            <p id="verdict">{audit.Verdict}</p>
            <details><summary>All findings</summary><pre>{audit}</pre></details></section>
            """
        );
    }
}
