using System.Runtime.InteropServices;
using HybridCluster.Execution;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

/// <summary>hc_audit, with its functions.</summary>
internal sealed unsafe class AuditHandle : IDisposable
{
    private readonly Texts texts = new();
    private readonly int[]? polished;
    private readonly Info info;

    private AuditHandle(AuditReport r)
    {
        const double None = double.NaN;
        polished = r.PolishedLabels;
        info = new(
            0,
            (int)r.Level,
            r.K,
            r.MisassignedRows,
            r.ImprovingMoves ?? -1,
            r.FragileRows ?? -1,
            r.EmptyClusters,
            r.DuplicateCenters,
            r.Cost,
            r.CostError ?? None,
            r.ClaimedCostError ?? None,
            r.ClaimedCenterError ?? None,
            r.PolishedCost ?? None,
            r.LowerBound ?? None,
            (nint)texts.Add(r.Verdict),
            (nint)texts.Add(r.ToString()),
            r.BoundNotice is null ? 0 : (nint)texts.Add(r.BoundNotice)
        );
    }

    [UnmanagedCallersOnly(EntryPoint = "hc_audit_options_init")]
    public static int Init(Options* options, nuint size) => Guard(() => Write(Options.Defaults, options, size));

    [UnmanagedCallersOnly(EntryPoint = "hc_audit_run")]
    public static int Run(nint data, int* labels, long rows, Options* options, nint* audit) => Handles.Make(audit, () =>
        {
            var judged = Handles.Get<Dataset>(data);
            var given = options is null ? Options.Defaults : Read(options);
            using var source = CancellationTokenSource.CreateLinkedTokenSource(Cancellation.Token(given.Cancellation));
            var settings = given.For(judged.Columns) with
            {
                BoundProgress = given.BoundProgress is null ? null : new Listener(given, source),
            };
            AuditReport? report = null;
            void RunWith(Stream? certificate) =>
                report = Audit.Run(
                    judged,
                    Input(labels, rows),
                    settings with
                    {
                        Certificate = certificate,
                    },
                    source.Token
                );
            if (given.Certificate is null)
                RunWith(null);
            else
                AtomicFile.Write(Text(given.Certificate), RunWith);
            return new AuditHandle(report!);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_audit_get_info")]
    public static int GetInfo(nint audit, Info* info) => Guard(() => Write(Handles.Get<AuditHandle>(audit).info, info));

    [UnmanagedCallersOnly(EntryPoint = "hc_audit_polished_labels")]
    public static int PolishedLabels(nint audit, int* labels, long capacity) =>
        Guard(() =>
            Copy(
                Handles.Get<AuditHandle>(audit).polished ?? throw Invalid("The audit was run without the polish."),
                labels,
                capacity
            )
        );

    public void Dispose() => texts.Dispose();

    /// <summary>hc_audit_info.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Info(
        nuint Size,
        int Level,
        long K,
        long MisassignedRows,
        long ImprovingMoves,
        long FragileRows,
        long EmptyClusters,
        long DuplicateCenters,
        double Cost,
        double CostError,
        double ClaimedCostError,
        double ClaimedCenterError,
        double PolishedCost,
        double LowerBound,
        nint Verdict,
        nint Report,
        nint BoundNotice
    ) : ISized<Info>
    {
        public static int FirstSize => 128;
    }

    /// <summary>hc_audit_options.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Options : ISized<Options>
    {
        public nuint Size;
        public int Metric;
        public int Scaling;
        public int Threads;
        public int Polish;
        public int LowerBound;
        public double ClaimedCost;
        public nint ClaimedCenters;
        public double* MetricMatrix;
        public BregmanCallbacks* Bregman;
        public nint Cancellation;
        public int Bound;
        public double BoundSeconds;
        public byte* Certificate;
        public delegate* unmanaged<void*, double, int> BoundProgress;
        public void* BoundProgressContext;

        public static int FirstSize => 72;

        public static Options Defaults =>
            new()
            {
                Polish = 1,
                LowerBound = 1,
                ClaimedCost = double.NaN,
                BoundSeconds = double.NaN,
            };

        public readonly AuditOptions For(int columns) =>
            new()
            {
                Metric = BregmanCallbacks.MetricOf(Metric, MetricMatrix, Bregman, columns),
                Scaling = (Scaling)Scaling,
                Threads = Threads,
                Polish = Polish != 0,
                LowerBound = LowerBound != 0,
                Bound = (BoundMethod)Bound,
                BoundTimeLimit = double.IsNaN(BoundSeconds)
                    ? null
                    : TimeSpan.FromSeconds(Math.Clamp(BoundSeconds, -1, 1e9)),
                ClaimedCost = double.IsNaN(ClaimedCost) ? null : ClaimedCost,
                ClaimedCenters = Handles.Optional<Dataset>(ClaimedCenters, "claimed_centers"),
            };
    }

    private sealed class Listener(Options host, CancellationTokenSource source) : IProgress<double>
    {
        public void Report(double value)
        {
            if (host.BoundProgress(host.BoundProgressContext, value) != 0)
                source.Cancel();
        }
    }
}
