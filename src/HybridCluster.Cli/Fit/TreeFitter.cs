using HybridCluster.Divisive;

namespace HybridCluster.Cli;

/// <summary>The methods that build a tree. Each is a preset, whose parts the options replace one by one.</summary>
internal sealed class TreeFitter : Fitter
{
    public static readonly Flag Linkage = new(
        "--linkage",
        "FILE",
        "Write the tree as SciPy's linkage matrix over its leaves."
    );
    public static readonly Flag Loadings = new(
        "--loadings",
        "FILE",
        "Write each split's loadings: how much each column takes part in it."
    );

    private static readonly ChoiceFlag Choose = ChoiceFlag.Of(
        "--choose",
        "Which leaf to split next.",
        LeafChoiceKind.Table.All
    );
    private static readonly ChoiceFlag Split = ChoiceFlag.Of(
        "--split-rule",
        "How to split a leaf.",
        SplitRuleKind.Table.All
    );
    private static readonly ChoiceFlag Start = ChoiceFlag.Of(
        "--split-start",
        "Where 2-means starts.",
        SplitStartKind.Table.All
    );
    private static readonly Flag Trials = new(
        "--trials",
        "N",
        "Make N runs of 2-means for each split and keep the best."
    );
    private static readonly Flag Hartigan = new(
        "--split-hartigan",
        null,
        "Finish each 2-means with Hartigan's method."
    );

    private static readonly ChoiceFlag Stop = ChoiceFlag.Of(
        "--stop",
        "When a leaf is left whole.",
        SplitStopKind.Table.All
    );

    private static readonly Flag MaxDepth = new("--max-depth", "N", "The most splits from the root to a leaf.");
    private static readonly Flag Directions = new(
        "--directions",
        "N",
        "The number of random directions (default: as many as columns, up to 1000)."
    );
    private static readonly Flag Share = new(
        "--multimodal-share",
        "X",
        "The share of random directions that must have a minimum (default 0.32)."
    );

    private readonly Method method;
    private readonly DivisiveOptions options;
    private readonly CancellationToken cancellation;

    public TreeFitter(Arguments arguments, Method method)
    {
        arguments.Forbid(
            $"is for k-means, and --method {method.Name} builds a tree. "
                + "Leave it out, or refine the tree's --model by k-means with --warm-start.",
            [
                KMeansFlags.Effort,
                KMeansFitter.WarmStart,
                Checkpoint.Path,
                Checkpoint.Every,
                SizeFlags.Max,
                SizeFlags.Balanced,
                .. Array.FindAll(KMeansFlags.Tuning, flag => flag != KMeansFlags.MaxIterations),
                .. KMeansFitter.Changes.Flags,
            ]
        );
        DivisiveClustering.RequireEuclidean(CommonFlags.ReadMetric(arguments));
        var preset = method.Tree!;
        this.method = method;
        cancellation = arguments.Cancellation;
        options = preset with
        {
            K = arguments.Integer(K, 1),
            Choice = (LeafChoice?)arguments.Choice(Choose) ?? preset.Choice,
            Split = (SplitRule?)arguments.Choice(Split) ?? preset.Split,
            Start = (SplitStart?)arguments.Choice(Start) ?? preset.Start,
            Trials = arguments.Integer(Trials, 1) ?? preset.Trials,
            Hartigan = arguments.Has(Hartigan) || preset.Hartigan,
            MaxIterations = arguments.Integer(KMeansFlags.MaxIterations, 1) ?? preset.MaxIterations,
            Stop = (SplitStop?)arguments.Choice(Stop) ?? preset.Stop,
            MinSize = arguments.Integer(SizeFlags.Min, 1) ?? preset.MinSize,
            MaxDepth = arguments.Integer(MaxDepth) ?? preset.MaxDepth,
            Directions = arguments.Integer(Directions, 1) ?? preset.Directions,
            MultimodalShare = arguments.Number(Share) ?? preset.MultimodalShare,
            Scaling = CommonFlags.ReadScaling(arguments),
            Seed = arguments.Long(CommonFlags.Seed) ?? preset.Seed,
            Threads = arguments.Integer(CommonFlags.Threads) ?? preset.Threads,
        };
        if (options.Split != SplitRule.TwoMeans)
            arguments.Forbid($"needs {Split.Name} two-means.", Start, Trials, Hartigan, KMeansFlags.MaxIterations);
        var stop = SplitStopKind.Of(options.Stop);
        if (arguments.Has(Share) && !stop.CountsDirections)
            arguments.Forbid(
                $"needs {Stop.Name} {SplitStopKind.Table.Alternatives(kind => kind.CountsDirections)}.",
                Share
            );
        TreeRuleKind[] rules = [LeafChoiceKind.Of(options.Choice), SplitRuleKind.Of(options.Split), stop];
        if (!Array.Exists(rules, rule => rule.UsesRandomDirections))
            arguments.Forbid(
                $"needs a {Choose.Name}, {Split.Name} or {Stop.Name} that uses random directions.",
                Directions
            );
    }

    public static FlagGroup Flags =>
        new(
            "Trees (--method sets all the parts, and these replace them)",
            Linkage,
            Loadings,
            Choose,
            Split,
            Start,
            Trials,
            Hartigan,
            Stop,
            MaxDepth,
            Directions,
            Share
        );

    public DivisiveOptions Options => options;

    public override LoadedData Read(string[] paths, ReadOptions options, CancellationToken cancellation) =>
        DataFlags.Read(paths, options, scaleMatters: this.options.Scaling == Scaling.None, cancellation);

    /// <summary>Refuses the trees' flags, for a method that builds none.</summary>
    public static void ForbidFlags(Arguments arguments) =>
        arguments.Forbid(
            "needs a method that builds a tree: pddp, depddp, bisecting, bikm-r or bikm-r-a.",
            Flags.Flags
        );

    public override Fitted Fit(LoadedData loaded, FitProgress? progress)
    {
        var tree = Timed(loaded, () =>
            DivisiveClustering.Fit(
                loaded.Data,
                options with
                {
                    Progress = progress,
                    Collective = Collective,
                    Threads = Threads(options.Threads),
                },
                cancellation
            )
        );
        return new(method, tree, Seconds) { Stop = tree.Model.K == options.K ? "reached_k" : "no_split_left" };
    }
}
