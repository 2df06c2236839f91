using HybridCluster.Divisive;
using HybridCluster.Execution;
using HybridCluster.Spectral;

namespace HybridCluster;

/// <summary>
/// The choices of a divisive clustering: which leaf, how to split it, and when to stop. They combine freely.
/// </summary>
public sealed record DivisiveOptions
{
    /// <summary>
    /// Bisecting k-means: the leaf of largest cost, by 2-means from the principal split. These are the defaults.
    /// </summary>
    public static DivisiveOptions Bisecting { get; } = new();

    /// <summary>Boley's principal direction divisive partitioning: the leaf of largest cost, at its mean.</summary>
    public static DivisiveOptions Pddp { get; } = new() { Split = SplitRule.PrincipalMean };

    /// <summary>
    /// Tasoulis, Tasoulis and Plagianakos's dePDDP: the deepest density minimum of any leaf, until none is left.
    /// </summary>
    public static DivisiveOptions DePddp { get; } =
        new()
        {
            Choice = LeafChoice.DeepestMinimum,
            Split = SplitRule.PrincipalDensity,
            Stop = SplitStop.NoMinimum,
        };

    /// <summary>
    /// Kovaleva and Mirkin's BiKM-R: the largest gain, by 2-means from anomalous patterns, while random directions show
    /// minima.
    /// </summary>
    public static DivisiveOptions BikmR { get; } =
        new()
        {
            Choice = LeafChoice.LargestGain,
            Start = SplitStart.Anomalous,
            Stop = SplitStop.RandomDirections,
        };

    /// <summary>Their BiKM-R(a), which tries a leaf again after every split.</summary>
    public static DivisiveOptions BikmRA { get; } = BikmR with { Stop = SplitStop.RandomDirectionsRetried };

    /// <summary>Which leaf is split next.</summary>
    public LeafChoice Choice { get; init; }

    /// <summary>How it is split.</summary>
    public SplitRule Split { get; init; }

    /// <summary>Where 2-means starts.</summary>
    public SplitStart Start { get; init; }

    /// <summary>
    /// How many times 2-means is run for a split, keeping the lowest cost. After a start without randomness, the others
    /// are k-means++. The default is 1.
    /// </summary>
    public int Trials { get; init; } = 1;

    /// <summary>Whether each run of 2-means ends with Hartigan's moves.</summary>
    public bool Hartigan { get; init; }

    /// <summary>The most iterations of each run of 2-means. The default is 1000.</summary>
    public int MaxIterations { get; init; } = TreeSettings.UsualMaxIterations;

    /// <summary>The test that a leaf must pass to be split.</summary>
    public SplitStop Stop { get; init; }

    /// <summary>The most leaves.</summary>
    public int? K { get; init; }

    /// <summary>
    /// No split leaves fewer rows than this on a side. Rows of weight 0 do not count. The default is 1.
    /// </summary>
    public int MinSize { get; init; } = 1;

    /// <summary>The most splits between the root and a leaf.</summary>
    public int? MaxDepth { get; init; }

    /// <summary>The number of random directions. By default as many as there are columns, up to 1000.</summary>
    public int? Directions { get; init; }

    /// <summary>The share of the random directions that must show a minimum. The default is 0.32.</summary>
    public double MultimodalShare { get; init; } = TreeSettings.UsualMultimodalShare;

    /// <summary>How the data are scaled first. The default is not at all.</summary>
    public Scaling Scaling { get; init; }

    /// <summary>The seed of all random choices. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>The most threads to use. The default, 0, is all cores. It never changes the result.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// Is called after each split, on the calling thread: the stage "split", its number, the tree's cost, and the rows
    /// that went to the second side.
    /// </summary>
    public IProgress<IterationStatistics>? Progress { get; init; }

    /// <summary>
    /// Joins processes that each hold some of the rows. Labels are then those of this process's rows, and all else is
    /// of the whole.
    /// </summary>
    public ICollective? Collective { get; init; }

    internal Tuning Tuning { get; init; } = Tuning.Default;

    internal LinearAlgebra? Algebra { get; init; }

    internal TreeSettings ToSettings() =>
        new()
        {
            Choice = Choice,
            Split = Split,
            Start = Start,
            Trials = Trials,
            Hartigan = Hartigan,
            MaxIterations = MaxIterations,
            Stop = Stop,
            K = K,
            MinSize = MinSize,
            MaxDepth = MaxDepth,
            Directions = Directions,
            MultimodalShare = MultimodalShare,
            Seed = Seed,
            Progress = Progress,
            Algebra = Algebra,
        };
}
