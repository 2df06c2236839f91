using HybridCluster.Api;
using HybridCluster.Hybrid;

namespace HybridCluster.Cli;

/// <summary>The options that become <see cref="KMeansOptions"/>.</summary>
internal static class KMeansFlags
{
    public static readonly ChoiceFlag Effort = ChoiceFlag.Of(
        "--effort",
        "How far the auto method searches.",
        EffortKind.Table.All
    );

    public static readonly ChoiceFlag Init = ChoiceFlag.Of(
        "--init",
        "Where the centres start: a file of centres in the data's units, or one of these.",
        SeedingKind.Table.All,
        value: "NAME|FILE"
    );

    public static readonly Flag SampleSize = new(
        "--sample-size",
        "N",
        "The rows that ward-sample and farthest look at."
    );
    public static readonly Flag Restarts = new(
        "--restarts",
        "N",
        "Make N runs from different starts and keep the best (default 1)."
    );
    public static readonly Flag MaxIterations = new(
        "--max-iter",
        "N",
        "The most iterations of each stage (default 1000)."
    );
    public static readonly Flag Tolerance = new(
        "--tol",
        "X",
        "Stop when the centres' squared shifts add up to X times the mean variance or less. "
            + "The default, 0, runs until no label changes."
    );
    public static readonly Flag MovedShare = new(
        "--moved-share",
        "X",
        "Stop when less than this share of the rows moves in an iteration."
    );
    public static readonly Flag Outliers = new(
        "--outliers",
        "X",
        "Set aside this share of the rows, such as 0.02, farthest from their centres; their label is -1."
    );
    public static readonly Flag BatchSize = new(
        "--batch-size",
        "N",
        "The rows in each batch of minibatch (default 1024, or 8k if that is more)."
    );
    public static readonly Flag Memory = new(
        "--memory",
        "SIZE",
        "The most memory to spend on speed, such as 500M (default: under half the data). It never changes the result."
    );

    public static Flag[] Tuning =>
        [Init, SampleSize, Restarts, MaxIterations, Tolerance, MovedShare, Outliers, BatchSize, Memory];

    /// <summary>The file that --init names, unless it names a seeding.</summary>
    public static string? CentersFile(Arguments arguments)
    {
        if (arguments.Text(Init) is not { } text || Init.IndexOf(text) >= 0)
            return null;
        if (text != "-" && !Path.Exists(text))
            throw arguments.Refuse(Init, $"a file that exists, or one of {Init.Words}");
        return text;
    }

    /// <summary>All but the centres or model to start from.</summary>
    public static KMeansOptions Options(Arguments arguments, Method method)
    {
        var defaults = new KMeansOptions();
        var seeding = ReadSeeding(arguments, method);
        if (method.Refinement != Refinement.MiniBatch)
            arguments.Forbid("needs --method minibatch.", BatchSize);
        if (arguments.Has(SampleSize) && !SeedingKind.Of(seeding).TakesSampleSize)
        {
            string[] names = SeedingKind.Table.Names(kind => kind.TakesSampleSize);
            Array.Reverse(names);
            arguments.Forbid($"needs --init {string.Join(" or --init ", names)}.", SampleSize);
        }
        return new()
        {
            Metric = CommonFlags.ReadMetric(arguments),
            Scaling = CommonFlags.ReadScaling(arguments),
            Seeding = seeding,
            SampleSize = arguments.Integer(SampleSize, 1),
            Refinement = method.Refinement,
            Effort = (Effort)(arguments.Choice(Effort) ?? 0),
            MaxIterations = arguments.Integer(MaxIterations, 1) ?? defaults.MaxIterations,
            Tolerance = arguments.Number(Tolerance) ?? defaults.Tolerance,
            MovedShare = arguments.Number(MovedShare) ?? defaults.MovedShare,
            Restarts = arguments.Integer(Restarts, 1) ?? defaults.Restarts,
            Seed = arguments.Long(CommonFlags.Seed) ?? defaults.Seed,
            OutlierShare = arguments.Number(Outliers) ?? defaults.OutlierShare,
            MinSize = arguments.Integer(SizeFlags.Min, 1),
            MaxSize = arguments.Integer(SizeFlags.Max, 1),
            Balanced = arguments.Has(SizeFlags.Balanced),
            BatchSize = arguments.Integer(BatchSize, 1),
            Threads = arguments.Integer(CommonFlags.Threads) ?? defaults.Threads,
            MemoryLimit = arguments.Bytes(Memory),
        };
    }

    private static Seeding ReadSeeding(Arguments arguments, Method method)
    {
        if (method.Seeding is not { } own)
            return CentersFile(arguments) is null ? (Seeding)(arguments.Choice(Init) ?? 0) : default;
        arguments.Forbid(
            $"does not go with --method {method.Name}, which is a start of its own. Use --method lloyd.",
            Init
        );
        return own;
    }
}
