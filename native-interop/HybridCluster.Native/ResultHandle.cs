using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

/// <summary>hc_result, with its functions.</summary>
internal sealed unsafe class ResultHandle : IDisposable
{
    private readonly Texts texts = new();
    private readonly ClusteringResult fit;
    private readonly Info info;

    public ResultHandle(ClusteringResult fit)
    {
        this.fit = fit;
        var flat = fit as KMeansResult;
        var reason = flat?.StopReason ?? (fit.Converged ? StopReason.NoChange : StopReason.MaxIterations);
        info = new(
            0,
            fit.Labels.Length,
            fit.Model.K,
            fit.Iterations,
            fit.Cost,
            (int)reason,
            fit.Converged ? 1 : 0,
            (nint)texts.Add(string.Join('\n', fit.Notices)),
            (nint)texts.Add(flat?.Evidence?.ToString())
        );
    }

    public DivisiveResult? Tree => fit as DivisiveResult;

    public ClusterEvidence? Evidence => (fit as KMeansResult)?.Evidence;

    [UnmanagedCallersOnly(EntryPoint = "hc_result_get_info")]
    public static int GetInfo(nint result, Info* info) =>
        Guard(() => Write(Handles.Get<ResultHandle>(result).info, info));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_labels")]
    public static int Labels(nint result, int* labels, long capacity) =>
        Guard(() => Copy(Fit(result).Labels, labels, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_sizes")]
    public static int Sizes(nint result, long* sizes, long capacity) =>
        Guard(() => Copy([.. Fit(result).Sizes], sizes, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_cluster_costs")]
    public static int ClusterCosts(nint result, double* costs, long capacity) =>
        Guard(() => Copy([.. Fit(result).ClusterCosts], costs, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_medoid_rows")]
    public static int MedoidRows(nint result, long* rows, long capacity) =>
        Guard(() =>
        {
            var medoids = (Fit(result) as KMeansResult)?.MedoidRows ?? throw Invalid("result is no fit of medoids.");
            Copy([.. medoids.Select(row => (long)row)], rows, capacity);
        });

    [UnmanagedCallersOnly(EntryPoint = "hc_result_model")]
    public static int Model(nint result, nint* model) => Handles.Make(model, () => new ModelHandle(Fit(result).Model));

    public void Dispose() => texts.Dispose();

    private static ClusteringResult Fit(nint result) => Handles.Get<ResultHandle>(result).fit;

    /// <summary>hc_result_info.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Info(
        nuint Size,
        long Rows,
        long K,
        long Iterations,
        double Cost,
        int StopReason,
        int Converged,
        nint Notices,
        nint Evidence
    ) : ISized<Info>
    {
        public static int FirstSize => 64;
    }
}
