namespace HybridCluster.Cli;

/// <summary>The flat methods, and the changes that can be made to their result.</summary>
internal sealed class KMeansFitter : Fitter
{
    public static readonly Flag WarmStart = new(
        "--warm-start",
        "MODEL",
        "Start from a saved model, with its columns, metric and scaling."
    );

    private static readonly Flag MergeTo = new("--merge-to", "N", "Merge the closest clusters until N are left.");
    private static readonly Flag Split = new(
        "--split",
        "CLUSTER",
        "Split this cluster in two; auto takes that of greatest cost."
    );
    private static readonly Flag Disperse = new(
        "--disperse",
        "CLUSTER",
        "Give this cluster's rows to the others; auto takes the one least missed."
    );
    private static readonly Flag Introduce = new(
        "--introduce",
        null,
        "Add a centre at the row that is farthest from its own."
    );

    private static readonly string[] Stops =
    [
        "no_change",
        "small_shift",
        "few_moved",
        "no_improvement",
        "max_iterations",
        "draft",
    ];

    private readonly Arguments arguments;
    private readonly Method method;
    private readonly KMeansOptions options;
    private readonly SavedModel? start;
    private readonly int? k;
    private readonly Change? change;

    public KMeansFitter(Arguments arguments, Method method)
    {
        this.arguments = arguments;
        this.method = method;
        start = arguments.Text(WarmStart) is { } path ? new(path) : null;
        options = Checkpoint.AddTo(KMeansFlags.Options(arguments, method) with { WarmStart = start?.Model }, arguments);
        k = arguments.Integer(K, 1);
        change = ReadChange();
        if (start is null)
            return;
        if (change is not null)
            arguments.Forbid("is for a fit, not for a change to a saved model.", Checkpoint.Path);
        arguments.Forbid($"and {WarmStart.Name} both say where to start. Keep one.", KMeansFlags.Init);
        arguments.Forbid($"does not go with {WarmStart.Name}, whose model has its own.", CommonFlags.MetricMatrix);
        if (arguments.Has(CommonFlags.Metric) && options.Metric.Name != start.Model.Metric.Name)
            throw arguments.Refuse(CommonFlags.Metric, $"that of the model to start from, {start.Model.Metric}");
        if (arguments.Has(CommonFlags.Scale) && options.Scaling != start.Model.Scaling)
            throw arguments.Refuse(CommonFlags.Scale, $"that of the model to start from, {start.Model.Scaling.Word()}");
        if (k is not null && k != start.Model.K)
            throw arguments.Refuse(
                K,
                $"that of the model to start from, {start.Model.K}. "
                    + $"For fewer clusters use {MergeTo.Name}, and for one more {Split.Name}"
            );
    }

    private delegate KMeansResult Change(Dataset data, ClusterModel model, KMeansOptions options);

    public static FlagGroup Changes =>
        new(
            "Changing the result, or the --warm-start model (one at a time; it is then refined again)",
            MergeTo,
            Split,
            Disperse,
            Introduce
        );

    public override LoadedData Read(string[] paths, ReadOptions options, CancellationToken cancellation) =>
        start?.Read(paths, options, cancellation) ?? DataFlags.Read(paths, options, this.options, cancellation);

    public override Fitted Fit(LoadedData loaded, FitProgress? progress)
    {
        var data = loaded.Data;
        var cancellation = arguments.Cancellation;
        var centers = KMeansFlags.CentersFile(arguments) is { } path
            ? CentersFile.Read(path, loaded, cancellation)
            : null;
        var all = options with
        {
            InitialCenters = centers,
            Progress = progress,
            NameRow = row => loaded.Describe(row),
            Collective = Collective,
            Threads = Threads(options.Threads),
        };

        // A change names the saved model's clusters, so nothing may move them first.
        var fit =
            start is not null && change is not null
                ? null
                : Timed(loaded, () =>
                    k is { } given ? KMeans.Fit(data, given, all, cancellation) : KMeans.Fit(data, all, cancellation)
                );
        if (change is not null)
        {
            var model = fit?.Model ?? start!.Model;
            var again = all with
            {
                InitialCenters = null,
                Seeding = default,
                SampleSize = null,
                Restarts = 1,
                Checkpoint = null,
            };
            fit = Timed(loaded, () => change(data, model, again));
        }
        return new(method.Under(options), fit!, Seconds)
        {
            Stop = Stops[(int)fit!.StopReason],
            MedoidRows = fit.MedoidRows?.Select(row => (long)loaded.InputRow(row)).ToArray(),
        };
    }

    private Change? ReadChange()
    {
        var given = Array.FindAll(Changes.Flags, arguments.Has);
        if (given.Length > 1)
            throw new InvalidInputException(
                $"{given[0].Name} and {given[1].Name} cannot be made in one run. "
                    + $"Save the first's result with --model, and give it to {WarmStart.Name}."
            );
        if (given is not [var flag])
            return null;
        var cancellation = arguments.Cancellation;
        if (flag == Introduce)
            return (data, model, again) => KMeans.Introduce(data, model, again, cancellation);

        int? clusters = k ?? start?.Model.K;
        if (flag == MergeTo)
        {
            int left = arguments.Integer(flag, 1)!.Value;
            if (left > clusters)
                throw arguments.Refuse(flag, $"at most the {clusters} clusters that there are");
            return (data, model, again) => KMeans.Merge(data, model, left, again, cancellation);
        }

        int? cluster = arguments.Text(flag) == "auto" ? null : arguments.Integer(flag);
        if (cluster >= clusters)
            throw arguments.Refuse(flag, $"auto, or one of the clusters 0 to {clusters - 1}");
        if (flag == Split)
            return (data, model, again) => KMeans.Split(data, model, cluster, again, cancellation);
        return (data, model, again) => KMeans.Disperse(data, model, cluster, again, cancellation);
    }
}
