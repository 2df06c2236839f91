using HybridCluster.ChoosingK;
using static System.FormattableString;

namespace HybridCluster;

/// <summary>
/// Why a fit chose its number of clusters, how sure that is, and which other numbers came near. A valley is a dip in
/// the density of the rows. Its significance is in standard errors: how far its count of rows falls short of the lower
/// of its two peaks.
/// </summary>
public sealed record ClusterEvidence
{
    internal ClusterEvidence() { }

    /// <summary>Whether the clusters are separated groups or overlapping ones, or there are none.</summary>
    public ClusterStructure Structure =>
        this switch
        {
            { Overlap: not OverlapEvidence.None } => ClusterStructure.Overlapping,
            { SeparatedGroups: > 1 } => ClusterStructure.Separated,
            _ => ClusterStructure.None,
        };

    /// <summary>Whether k is above 1.</summary>
    public bool HasStructure => Structure != ClusterStructure.None;

    /// <summary>The k that was found or, if that is 1, the k to try for segments anyway.</summary>
    public int SuggestedK { get; internal init; }

    /// <summary>Up to three other values of k, those of the highest scores, best first.</summary>
    public IReadOnlyList<int> RunnersUp { get; internal init; } = [];

    /// <summary>Each k above 1 that was tried, in order, with its score.</summary>
    public IReadOnlyList<CandidateK> Candidates { get; internal init; } = [];

    /// <summary>The number of groups that valleys part; 1 if there is no valley.</summary>
    public int SeparatedGroups { get; internal init; }

    /// <summary>The significance of the weakest valley between those groups; 0 if there is no valley.</summary>
    public double Significance { get; internal init; }

    /// <summary>
    /// How far the density falls in that valley, as a share of the lower peak: 1 for an empty gap, 0 if there is no
    /// valley.
    /// </summary>
    public double Depth { get; internal init; }

    /// <summary>The significance that a valley needed.</summary>
    public double Threshold { get; internal init; }

    /// <summary>
    /// The significance of the last valley that was dismissed. If it is near <see cref="Threshold"/>, one more
    /// separated group is plausible.
    /// </summary>
    public double Dismissed { get; internal init; }

    /// <summary>The pieces that the rows were cut into in the search for valleys.</summary>
    public int Pieces { get; internal init; }

    /// <summary>The rows that were examined: a sample, if the data are large.</summary>
    public int RowsExamined { get; internal init; }

    internal OverlapEvidence Overlap { get; init; }

    /// <summary>How many of the suggested clusters hold only far rows.</summary>
    internal int FarClusters { get; init; }

    /// <summary>The evidence in a few sentences.</summary>
    public override string ToString()
    {
        string verdict = Structure switch
        {
            ClusterStructure.Separated => $"Separated groups: density valleys part all {SeparatedGroups}. {Weakest()}",
            ClusterStructure.Overlapping =>
                $"Overlapping groups: {SuggestedK - FarClusters} describe the rows best. {WhyOverlapping()}",
            _ => "No structure: the rows are one blob, with no valley in their density.",
        };
        if (!HasStructure && SuggestedK > 1)
            verdict += $" For segments anyway, try k = {SuggestedK}.";
        if (HasStructure && FarClusters > 0)
            verdict += $" Far rows take {FarClusters} more, so k is {SuggestedK}.";
        return RunnersUp.Count == 0 ? verdict : $"{verdict} Runners-up: k = {string.Join(", ", RunnersUp)}.";
    }

    private string Weakest() =>
        Invariant($"In the weakest the density falls by {100 * Depth:0}%, ")
        + Invariant($"which is {Significance:0.0} standard errors ({Threshold:0.0} needed).");

    private string WhyOverlapping()
    {
        string valleys =
            SeparatedGroups > 1 ? $"Density valleys part only {SeparatedGroups}" : "No density valley parts them";
        string rows = SeparatedGroups > 1 ? "the rows of one" : "the rows";
        string reason = Overlap switch
        {
            OverlapEvidence.Peaks => "the density has many small peaks",
            OverlapEvidence.Skewness => $"{rows} are too lopsided for one blob",
            OverlapEvidence.Gap => $"{rows} gather more tightly than one blob would",
            _ => $"two Gaussians fit {rows} better than one blob does",
        };
        return $"{valleys}, but {reason}.";
    }
}
