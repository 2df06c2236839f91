using HybridCluster.Api;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Refinements;

namespace HybridCluster;

/// <summary>
/// Mini-batch k-means on batches that arrive one after another. Each centre is the mean of all rows that it has been
/// given. It can be saved between batches, and goes on after loading as if it had not stopped. One thread at a time may
/// use it.
/// </summary>
public sealed class MiniBatchKMeans
{
    private const int Version = 1;

    private readonly int k;
    private readonly KMeansOptions options;
    private double[] masses = [];

    /// <summary>
    /// Prepares for the first batch, to which the scaling and the metric are fitted and from which the centres are
    /// seeded.
    /// </summary>
    /// <param name="k">
    /// The number of clusters. The first batch needs at least as many distinct rows, unless the options give centres.
    /// </param>
    /// <param name="options">
    /// Of these, the metric, scaling, seeding or centres to start from, restarts, seed and threads apply.
    /// </param>
    /// <exception cref="InvalidInputException">An option cannot be used.</exception>
    public MiniBatchKMeans(int k, KMeansOptions? options = null)
    {
        options ??= new();
        if (options is not { Refinement: Refinement.Auto or Refinement.MiniBatch, OutlierShare: 0, Checkpoint: null })
            throw new InvalidInputException(
                "Batches that arrive one after another take no other refinement, "
                    + "no outlier share and no checkpoint. Use Save to keep their state."
            );
        if (options.HasSizeLimits)
            throw new InvalidInputException("Size limits need all rows at once. Use KMeans.Fit, or leave them out.");
        this.k = k;
        this.options = options with { Refinement = Refinement.MiniBatch };
        OptionChecks.Check(this.options);
    }

    /// <summary>The centres so far, which later batches do not change; null before the first batch.</summary>
    public KMeansModel? Model { get; private set; }

    private static ReadOnlySpan<byte> Magic =>
        [0x89, (byte)'H', (byte)'C', (byte)'B', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    /// <summary>Reads what <see cref="Save"/> wrote, and leaves the stream open just after it.</summary>
    /// <param name="stream">The bytes.</param>
    /// <param name="threads">The most threads to use; 0 for all cores.</param>
    /// <param name="generator">For <see cref="Metric.Bregman"/>, its function: a file cannot hold code.</param>
    /// <exception cref="InvalidInputException">
    /// The bytes are something else, are damaged or have a newer format.
    /// </exception>
    public static MiniBatchKMeans Load(Stream stream, int threads = 0, IBregmanGenerator? generator = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var bytes = new BinaryCodec(stream, "The stream", "mini-batch state");
        Span<byte> magic = stackalloc byte[Magic.Length];
        if (!bytes.TryRead(magic) || !magic.SequenceEqual(Magic))
            throw new InvalidInputException(
                "The stream is not a mini-batch state. Give one that MiniBatchKMeans.Save wrote."
            );
        int version = bytes.ReadInt();
        if (version > Version)
            throw new InvalidInputException(
                $"The stream is a mini-batch state of format version {version}, "
                    + $"but this HybridCluster reads up to version {Version}. Update it."
            );
        double[] masses = bytes.ReadArray<double>();
        bytes.Require(bytes.Checksum == bytes.ReadInt(), "its checksum does not match");
        var model = ClusterModel.Load(stream, generator) as KMeansModel;
        bytes.Require(model?.K == masses.Length, "its model does not match it");
        return new(masses.Length, new() { Threads = threads }) { Model = model, masses = masses };
    }

    /// <summary>Takes in a batch. If it is refused or cancelled, nothing changes.</summary>
    /// <param name="batch">The rows, which are not kept.</param>
    /// <param name="cancellation">Ends the call with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>The batch's cost under the centres as they were before it.</returns>
    /// <exception cref="InvalidInputException">The rows cannot be used.</exception>
    public double Update(Dataset batch, CancellationToken cancellation = default)
    {
        using var context = Model is null
            ? KMeansRun.Open(batch, options, cancellation, forWholeFit: false)
            : CallContext.ToApply(batch, Model.Preprocessing, options.Settings(cancellation));
        var state = Model is null
            ? new MiniBatch(Seed(context), new double[k])
            : new MiniBatch(Model.ScaledCenters.Clone(), [.. masses]);
        double cost = state.Step(context.Problem).Cost;
        Model = new KMeansModel(context.Preprocessing, state.Centers);
        masses = state.Masses;
        return cost;
    }

    /// <summary>Writes the state, and leaves the stream open.</summary>
    /// <param name="stream">Receives the bytes.</param>
    /// <exception cref="InvalidOperationException">No batch has been taken in yet.</exception>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var model = Model ?? throw new InvalidOperationException("There is nothing to save before the first batch.");
        var bytes = new BinaryCodec(stream, "");
        bytes.WriteRaw(Magic);
        bytes.Write(Version);
        bytes.WriteArray<double>(masses);
        bytes.Write(bytes.Checksum);
        model.Save(stream);
    }

    // The first batch is all that is known, so it is clustered properly.
    private Centers Seed(CallContext context)
    {
        var run = new KMeansRun(context, options with { Refinement = Refinement.Lloyd, Progress = null });
        if (run.GivenCenters(k) is { } given)
            return given;
        context.CheckClusters(k);
        var centers = run.Best(context.Problem, k).Centers;
        return centers.Count == k
            ? centers
            : throw new InvalidInputException(
                $"The first batch has only {centers.Count} distinct rows, but k is {k}. Start with a larger batch."
            );
    }
}
