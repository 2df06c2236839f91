using HybridCluster.Api;
using HybridCluster.Execution;

namespace HybridCluster;

/// <summary>The choices of a k-means fit. The defaults suit most data.</summary>
public sealed record KMeansOptions
{
    /// <summary>The distance. The default is the squared Euclidean one.</summary>
    public Metric Metric { get; init; } = Metric.Euclidean;

    /// <summary>How the data are scaled first. The default is not at all.</summary>
    public Scaling Scaling { get; init; }

    /// <summary>
    /// Where the centres start, unless <see cref="InitialCenters"/> or <see cref="WarmStart"/> says. The default is
    /// k-means++.
    /// </summary>
    public Seeding Seeding { get; init; }

    /// <summary>
    /// The rows that <see cref="Seeding.WardSample"/> and <see cref="Seeding.Farthest"/> look at. By default up to 2000
    /// (or 2k) for Ward, and all for the other.
    /// </summary>
    public int? SampleSize { get; init; }

    /// <summary>k centres to start from, in the units of <see cref="ClusterModel.Centers"/>.</summary>
    public Dataset? InitialCenters { get; init; }

    /// <summary>
    /// A model of k clusters to start from. Its metric and fitted scaling are used too, so another metric, Mahalanobis
    /// matrix or scaling is refused.
    /// </summary>
    public ClusterModel? WarmStart { get; init; }

    /// <summary>How the centres are improved. The default is <see cref="Refinement.Auto"/>.</summary>
    public Refinement Refinement { get; init; }

    /// <summary>How far <see cref="Refinement.Auto"/> searches.</summary>
    public Effort Effort { get; init; }

    /// <summary>The most iterations of each stage. The default is 1000.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>
    /// Stop when the centres' squared shifts add up to at most this times the columns' mean variance. The default, 0,
    /// runs until no label changes.
    /// </summary>
    public double Tolerance { get; init; }

    /// <summary>Stop when less than this share of the rows moves in an iteration. The default is 0.</summary>
    public double MovedShare { get; init; }

    /// <summary>How many runs to make from different starts, keeping that of lowest cost. The default is 1.</summary>
    public int Restarts { get; init; } = 1;

    /// <summary>The seed of all random choices. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The share of the total weight, farthest from its centres, that is set aside: labelled -1, and left out of the
    /// centres and the cost.
    /// </summary>
    public double OutlierShare { get; init; }

    /// <summary>
    /// The fewest rows that a cluster may hold. Under size limits the rows get the cheapest assignment that meets them,
    /// so a row may not have its nearest centre, and prediction, which ignores the limits, may label it otherwise.
    /// Limits need k, and do not go with weights or an outlier share.
    /// </summary>
    public int? MinSize { get; init; }

    /// <summary>The most rows that a cluster may hold. See <see cref="MinSize"/>.</summary>
    public int? MaxSize { get; init; }

    /// <summary>Whether the clusters' sizes must differ by at most one. See <see cref="MinSize"/>.</summary>
    public bool Balanced { get; init; }

    /// <summary>
    /// The rows in each batch of <see cref="Refinement.MiniBatch"/>. By default 1024, or 8k if that is more.
    /// </summary>
    public int? BatchSize { get; init; }

    /// <summary>The most threads to use. The default, 0, is all cores. It never changes the result.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// The most bytes to spend on speed, beyond what any fit needs (a few numbers for each row, and a few copies of the
    /// centres). By default it is under half the size of the data as floats, and some bytes for each row. It never
    /// changes the result.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>
    /// A file in which the fit keeps its progress. If it is stopped, the same call goes on from there, and ends with
    /// the result of an unbroken run. The file is refused if it is of other data or options, and is the caller's to
    /// delete.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>The least time between two writes of <see cref="Checkpoint"/>. The default is one minute.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Is called after each iteration, on the calling thread.</summary>
    public IProgress<IterationStatistics>? Progress { get; init; }

    /// <summary>
    /// Joins processes that each hold some of the rows. Labels are then those of this process's rows, and all else is
    /// of the whole.
    /// </summary>
    public ICollective? Collective { get; init; }

    /// <summary>How notices name a row, for a caller that knows its place in a file.</summary>
    internal Func<int, string>? NameRow { get; init; }

    internal Tuning Tuning { get; init; } = Tuning.Default;

    internal bool HasSizeLimits => MinSize is not null || MaxSize is not null || Balanced;

    internal bool IsPrecomputed => (WarmStart?.Metric ?? Metric) == Metric.Precomputed;

    /// <summary>The refinement that runs.</summary>
    internal Refinement Method => IsPrecomputed && Refinement == Refinement.Auto ? Refinement.Medoids : Refinement;

    internal RunSettings Settings(CancellationToken cancellation) =>
        new(Threads, Collective, Tuning with { SpareBytes = MemoryLimit }, cancellation);
}
