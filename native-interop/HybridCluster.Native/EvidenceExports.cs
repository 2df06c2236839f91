using System.Runtime.InteropServices;
using static HybridCluster.Native.Boundary;

namespace HybridCluster.Native;

/// <summary>The functions that read why a result has the k that it has.</summary>
internal static unsafe class EvidenceExports
{
    [UnmanagedCallersOnly(EntryPoint = "hc_result_get_evidence")]
    public static int GetEvidence(nint result, Info* evidence) =>
        Guard(() => Write(Describe(Evidence(result)), evidence));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_runners_up")]
    public static int RunnersUp(nint result, long* ks, long capacity) =>
        Guard(() => Copy([.. Evidence(result).RunnersUp.Select(k => (long)k)], ks, capacity));

    [UnmanagedCallersOnly(EntryPoint = "hc_result_candidates")]
    public static int Candidates(nint result, long* ks, double* scores, long capacity) =>
        Guard(() =>
        {
            var candidates = Evidence(result).Candidates;
            var numbers = Output(ks, capacity, candidates.Count, nameof(ks));
            var values = Output(scores, capacity, candidates.Count, nameof(scores));
            for (int i = 0; i < candidates.Count; i++)
            {
                numbers[i] = candidates[i].K;
                values[i] = candidates[i].Score;
            }
        });

    private static ClusterEvidence Evidence(nint result) =>
        Handles.Get<ResultHandle>(result).Evidence
        ?? throw Invalid("The result has no evidence, because hc_kmeans_find_k did not find its k.");

    private static Info Describe(ClusterEvidence evidence) =>
        new(
            0,
            (int)evidence.Structure,
            evidence.HasStructure ? 1 : 0,
            evidence.SuggestedK,
            evidence.RunnersUp.Count,
            evidence.Candidates.Count,
            evidence.SeparatedGroups,
            evidence.Significance,
            evidence.Depth,
            evidence.Threshold,
            evidence.Dismissed,
            evidence.Pieces,
            evidence.RowsExamined
        );

    /// <summary>hc_evidence.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Info(
        nuint Size,
        int Structure,
        int HasStructure,
        long SuggestedK,
        long RunnersUp,
        long Candidates,
        long SeparatedGroups,
        double Significance,
        double Depth,
        double Threshold,
        double Dismissed,
        long Pieces,
        long RowsExamined
    ) : ISized<Info>
    {
        public static int FirstSize => 96;
    }
}
