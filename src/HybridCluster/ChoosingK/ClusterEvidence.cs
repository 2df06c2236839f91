using System.Globalization;

namespace HybridCluster;

/// <summary>
/// Why a fit chose its number of clusters. Two clusters are kept apart only if the density of the rows has a valley
/// between them. A valley's significance is in standard errors: how far its count of rows falls short of the lower of
/// its two peaks.
/// </summary>
public sealed record ClusterEvidence
{
    internal ClusterEvidence() { }

    /// <summary>False if no valley was found anywhere, so that k is 1.</summary>
    public bool HasStructure => Significance > 0;

    /// <summary>The significance of the weakest valley between the clusters found; 0 if there is one cluster.</summary>
    public double Significance { get; internal init; }

    /// <summary>
    /// How far the density falls in that valley, as a share of the lower peak: 1 for an empty gap, 0 if there is one
    /// cluster.
    /// </summary>
    public double Depth { get; internal init; }

    /// <summary>The significance that a valley needed.</summary>
    public double Threshold { get; internal init; }

    /// <summary>
    /// The significance of the last valley that was dismissed. If it is near <see cref="Threshold"/>, one more cluster
    /// is plausible.
    /// </summary>
    public double Dismissed { get; internal init; }

    /// <summary>The pieces that the rows were cut into before merging.</summary>
    public int Pieces { get; internal init; }

    /// <summary>The rows that were examined: a sample, if the data are large.</summary>
    public int RowsExamined { get; internal init; }

    /// <summary>The evidence in one sentence.</summary>
    public override string ToString() =>
        HasStructure
            ? string.Create(
                CultureInfo.InvariantCulture,
                $"Density valleys part all the clusters. In the weakest the density falls by {100 * Depth:0}%, which is {Significance:0.0} standard errors ({Threshold:0.0} needed); the last one dismissed had {Dismissed:0.0}."
            )
            : string.Create(
                CultureInfo.InvariantCulture,
                $"No density valley parts the rows: the last one dismissed had {Dismissed:0.0} standard errors ({Threshold:0.0} needed)."
            );
}
