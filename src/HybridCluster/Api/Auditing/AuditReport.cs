using HybridCluster.Api;

namespace HybridCluster;

/// <summary>What an audit could establish. Each level includes those before it.</summary>
public enum AuditLevel
{
    /// <summary>Some row has a nearer centre than its own.</summary>
    None,

    /// <summary>A Lloyd minimum: every row has its nearest centre.</summary>
    Lloyd,

    /// <summary>A Hartigan minimum: no row's move alone lowers the cost.</summary>
    Hartigan,

    /// <summary>No clustering into as many clusters costs less, to nine digits.</summary>
    Optimal,
}

/// <summary>
/// The findings of an audit. Unless a name says "claimed", the centres are the best ones for the labels.
/// A finding is null if it was not asked for, or has no meaning under the metric.
/// </summary>
public sealed class AuditReport
{
    internal AuditReport(Metric metric) => Metric = metric;

    /// <summary>The distance.</summary>
    public Metric Metric { get; }

    /// <summary>The number of rows, with those left out.</summary>
    public int Rows { get; internal init; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; internal init; }

    /// <summary>The number of clusters, with the empty ones.</summary>
    public int K { get; internal init; }

    /// <summary>The rows that were not judged, because their label is -1 or their weight is 0.</summary>
    public int LeftOutRows { get; internal init; }

    /// <summary>The clusters that have a label or a claimed centre, but no row with weight.</summary>
    public int EmptyClusters { get; internal init; }

    /// <summary>
    /// The centres that equal an earlier one, among the best centres or, if there are more, among the claimed ones.
    /// </summary>
    public int DuplicateCenters { get; internal set; }

    /// <summary>The sum of weight times distance to the row's centre, in compensated arithmetic.</summary>
    public double Cost { get; internal set; }

    /// <summary>
    /// A bound on how far <see cref="Cost"/> is from its exact value; for the Euclidean, Manhattan and cosine metrics.
    /// </summary>
    public double? CostError { get; internal set; }

    /// <summary>The claimed cost less <see cref="Cost"/>.</summary>
    public double? ClaimedCostError { get; internal set; }

    /// <summary>The greatest Euclidean distance, after scaling, from a claimed centre to its cluster's best.</summary>
    public double? ClaimedCenterError { get; internal set; }

    /// <summary>The cost of the labels with the claimed centres.</summary>
    public double? CostAtClaimedCenters { get; internal set; }

    /// <summary>The rows to which another claimed centre is nearer than their own.</summary>
    public int? MisassignedByClaimedCenters { get; internal set; }

    /// <summary>The rows to which another centre is nearer than their own, by more than rounding.</summary>
    public int MisassignedRows { get; internal set; }

    /// <summary>
    /// The rows whose move alone, to another cluster that has rows, lowers the cost by more than rounding. Null for the
    /// Manhattan metric.
    /// </summary>
    public int? ImprovingMoves { get; internal set; }

    /// <summary>
    /// The rows whose two nearest centres could swap if distances came from float32 dot products; for the Euclidean and
    /// cosine metrics.
    /// </summary>
    public int? FragileRows { get; internal set; }

    /// <summary>
    /// The cost after Hartigan's method (Lloyd's, for the Manhattan metric) has run from these labels.
    /// </summary>
    public double? PolishedCost { get; internal set; }

    /// <summary>The labels after that, numbered as they were given. The array is the caller's to keep.</summary>
    public int[]? PolishedLabels { get; internal set; }

    /// <summary>
    /// No clustering of the judged rows into <see cref="K"/> clusters costs less; for the Euclidean metric, and if
    /// the bound is tight also for the cosine. For one column under the Euclidean metric it is the best cost.
    /// </summary>
    public double? LowerBound { get; internal set; }

    /// <summary>The bound that was asked for.</summary>
    public BoundMethod Bound { get; internal init; }

    /// <summary>Why a tight bound is weaker than it could be, or missing. The verdict ends with it.</summary>
    public string? BoundNotice { get; internal set; }

    /// <summary>The most that any other clustering could gain.</summary>
    public double? PossibleGain => Cost - LowerBound;

    /// <summary>The strongest statement that holds.</summary>
    public AuditLevel Level
    {
        get
        {
            if (MisassignedRows > 0)
                return AuditLevel.None;
            if (ImprovingMoves > 0)
                return AuditLevel.Lloyd;
            if (K == 1 || Cost == 0 || PossibleGain <= 1e-9 * Cost)
                return AuditLevel.Optimal;
            return ImprovingMoves is null || EmptyClusters > 0 ? AuditLevel.Lloyd : AuditLevel.Hartigan;
        }
    }

    /// <summary>The findings in a few plain sentences.</summary>
    public string Verdict => AuditText.Verdict(this);

    /// <summary>All findings as text, ending in the verdict.</summary>
    public override string ToString() => AuditText.Report(this);
}
