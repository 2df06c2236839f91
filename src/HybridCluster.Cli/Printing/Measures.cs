using HybridCluster.Api;

namespace HybridCluster.Cli;

/// <summary>
/// The scores of a clustering that the command line asks for: against known classes, and from the data alone.
/// </summary>
internal sealed class Measures
{
    private const int ManyRows = 50_000;

    private static readonly Flag Wanted = new(
        "--scores",
        null,
        "Also give the silhouette, Calinski-Harabasz and Davies-Bouldin scores, and for cosine the cohesion."
    );
    private static readonly Flag Sample = new(
        "--silhouette-sample",
        "N",
        "As --scores, with the silhouette of N random rows. That of all rows is slow on large data."
    );

    private readonly List<Measure> measures = [];
    private readonly Arguments arguments;
    private readonly ScoreOptions options;

    /// <summary>Checks the options, before the work starts.</summary>
    public Measures(Arguments arguments)
    {
        this.arguments = arguments;
        options = new()
        {
            SampleSize = arguments.Integer(Sample, 2),
            Seed = arguments.Long(CommonFlags.Seed) ?? 0,
            Threads = arguments.Integer(CommonFlags.Threads) ?? 0,
        };
    }

    public static Flag[] Flags => [Wanted, Sample];

    public void Take(LoadedData loaded, int[] labels, Metric metric, Scaling scaling)
    {
        var data = loaded.Data;
        var cancellation = arguments.Cancellation;
        CompareWithTruth(loaded, labels);
        if (!arguments.Has(Wanted) && !arguments.Has(Sample))
            return;
        if (options.SampleSize is null && data.Rows > ManyRows)
            Terminal.Notice($"The silhouette of {data.Rows} rows takes a while. {Sample.Name} 10000 is much quicker.");
        var measured = options with { Metric = metric, Scaling = scaling };
        if (metric == Metric.Precomputed)
        {
            // The other scores measure from means, which distances alone do not have.
            Add(() => Scores.Silhouette(data, labels, measured, cancellation), () => double.NaN, () => double.NaN);
            return;
        }
        Add(
            () => Scores.Silhouette(data, labels, measured, cancellation),
            () => Scores.CalinskiHarabasz(data, labels, measured, cancellation),
            () => Scores.DaviesBouldin(data, labels, measured, cancellation)
        );
        if (metric == Metric.Cosine)
            Add("cohesion", "Cohesion", () => Scores.Cohesion(data, labels, measured, cancellation));
    }

    public void CompareWithTruth(LoadedData loaded, int[] labels)
    {
        if (loaded.Truth is { Codes: var truth })
            CompareWithTruth(truth, labels, loaded.Data.Weights);
    }

    public void CompareWithTruth(int[] truth, int[] labels, ReadOnlyMemory<double> weights)
    {
        Add("ari", "ARI", () => Scores.AdjustedRand(truth, labels, weights.Span));
        Add("nmi", "NMI", () => Scores.NormalizedMutualInformation(truth, labels, weights.Span));
        Add("purity", "Purity", () => Scores.Purity(truth, labels, weights.Span));
    }

    public void Add(SweepScores scores) =>
        Add(() => scores.Silhouette, () => scores.CalinskiHarabasz, () => scores.DaviesBouldin);

    public List<Fact> Facts() =>
        measures.ConvertAll(measure => new Fact(measure.Label, Sheet.Number(measure.Value, 4)));

    public void AddTo(Json json) => measures.ForEach(measure => json.Add(measure.Key, measure.Value));

    public void AddTo(Sheet sheet) => Facts().ForEach(fact => sheet.Line(fact.Label, fact.Value));

    private void Add(Func<double> silhouette, Func<double> calinskiHarabasz, Func<double> daviesBouldin)
    {
        Add("silhouette", "Silhouette", silhouette);
        Add("calinski_harabasz", "Calinski-Harabasz", calinskiHarabasz);
        Add("davies_bouldin", "Davies-Bouldin", daviesBouldin);
    }

    // A score that is not defined, as for one cluster, must not cost the user the clustering.
    private void Add(string key, string label, Func<double> score)
    {
        try
        {
            measures.Add(new(key, label, score()));
        }
        catch (InvalidInputException undefined)
        {
            Terminal.Notice(undefined.Message);
            measures.Add(new(key, label, double.NaN));
        }
    }

    private sealed record Measure(string Key, string Label, double Value);
}
