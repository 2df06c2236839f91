using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

internal static unsafe class KMeansExports
{
    private static readonly KMeansOptions Usual = new();

    [UnmanagedCallersOnly(EntryPoint = "hc_kmeans_options_init")]
    public static int Init(Options* options, nuint size) => Guard(() => Write(Options.Defaults, options, size));

    [UnmanagedCallersOnly(EntryPoint = "hc_kmeans_fit")]
    public static int Fit(nint data, long k, Options* options, nint* result) =>
        Run(data, options, result, (rows, all, stop) => KMeans.Fit(rows, Narrow(k, "k"), all, stop));

    [UnmanagedCallersOnly(EntryPoint = "hc_kmeans_find_k")]
    public static int FindK(nint data, Options* options, nint* result) =>
        Run(data, options, result, (rows, all, stop) => KMeans.Fit(rows, all, stop));

    [UnmanagedCallersOnly(EntryPoint = "hc_kmeans_change")]
    public static int Change(nint data, nint model, int step, long argument, Options* options, nint* result) =>
        Run(data, options, result, (rows, all, stop) =>
        {
            var start = Handles.Get<ModelHandle>(model).Model;
            int? cluster = argument == -1 ? null : Narrow(argument, "argument");
            return step switch
            {
                0 => KMeans.Split(rows, start, cluster, all, stop),
                1 => KMeans.Introduce(rows, start, all, stop),
                2 => KMeans.Disperse(rows, start, cluster, all, stop),
                3 => KMeans.Merge(rows, start, cluster ?? -1, all, stop),
                _ => throw Invalid($"step is {step}, but it must be one of HC_STEP_*."),
            };
        });

    private static int Run(
        nint data,
        Options* options,
        nint* result,
        Func<Dataset, KMeansOptions, CancellationToken, KMeansResult> fit
    ) => Handles.Make(result, () =>
        {
            var rows = Handles.Get<Dataset>(data);
            var given = options is null ? Options.Defaults : Read(options);
            return new ResultHandle(
                given.Supervision.Run(
                    (progress, stop) => fit(rows, given.For(rows.Columns) with { Progress = progress }, stop)
                )
            );
        });

    /// <summary>hc_kmeans_options.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Options : ISized<Options>
    {
        public nuint Size;
        public int Metric;
        public int Scaling;
        public int Seeding;
        public int Refinement;
        public int Effort;
        public int Threads;
        public long MaxIterations;
        public long Restarts;
        public long Seed;
        public long SampleSize;
        public long BatchSize;
        public long MemoryLimit;
        public double Tolerance;
        public double MovedShare;
        public double OutlierShare;
        public double CheckpointInterval;
        public byte* Checkpoint;
        public double* MetricMatrix;
        public BregmanCallbacks* Bregman;
        public nint InitialCenters;
        public nint WarmStart;
        public CollectiveCallbacks* Collective;
        public Supervision Supervision;
        public long MinSize;
        public long MaxSize;
        public long Balanced;

        public static int FirstSize => 184;

        public static Options Defaults =>
            new()
            {
                MaxIterations = Usual.MaxIterations,
                Restarts = Usual.Restarts,
                MemoryLimit = -1,
                CheckpointInterval = Usual.CheckpointInterval.TotalSeconds,
            };

        public readonly KMeansOptions For(int columns) =>
            new()
            {
                Metric = BregmanCallbacks.MetricOf(Metric, MetricMatrix, Bregman, columns),
                Scaling = (Scaling)Scaling,
                Seeding = (Seeding)Seeding,
                Refinement = (Refinement)Refinement,
                Effort = (Effort)Effort,
                Threads = Threads,
                MaxIterations = Narrow(MaxIterations, "max_iterations"),
                Restarts = Narrow(Restarts, "restarts"),
                Seed = Seed,
                SampleSize = SampleSize == 0 ? null : Narrow(SampleSize, "sample_size"),
                BatchSize = BatchSize == 0 ? null : Narrow(BatchSize, "batch_size"),
                MinSize = MinSize == 0 ? null : Narrow(MinSize, "min_size"),
                MaxSize = MaxSize == 0 ? null : Narrow(MaxSize, "max_size"),
                Balanced = Balanced != 0,
                MemoryLimit = MemoryLimit == -1 ? null : MemoryLimit,
                Tolerance = Tolerance,
                MovedShare = MovedShare,
                OutlierShare = OutlierShare,
                Checkpoint = Checkpoint is null ? null : Text(Checkpoint),
                CheckpointInterval = TimeSpan.FromSeconds(
                    CheckpointInterval >= 0 ? Math.Min(CheckpointInterval, 1e9) : -1
                ),
                InitialCenters = Handles.Optional<Dataset>(InitialCenters, "initial_centers"),
                WarmStart = Handles.Optional<ModelHandle>(WarmStart, "warm_start")?.Model,
                Collective = CollectiveCallbacks.From(Collective),
            };
    }
}
