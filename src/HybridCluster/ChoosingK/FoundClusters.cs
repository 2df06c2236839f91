using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;
using HybridCluster.Seedings;

namespace HybridCluster.ChoosingK;

/// <summary>The centres of the clusters that density valleys part, and the evidence for them.</summary>
internal sealed record FoundClusters(Centers Centers, ClusterEvidence Evidence)
{
    private const int FirstPieces = 256;
    private const int MostPieces = 4096;
    private const int Growth = 3;
    private const int PointsPerPiece = 48;

    // A few more columns than a projection would keep are cheaper to keep than to project. Many clusters need more of
    // them.
    private const int FirstColumns = 48;
    private const int LaterColumns = 160;

    /// <summary>
    /// Looks at a modest sample in few pieces, and again more closely for as long as there seem to be more clusters
    /// than those can show.
    /// </summary>
    public static FoundClusters In(Problem problem, Rng rng)
    {
        int size = Math.Clamp((1 << 17) / problem.Rows.Columns, 8192, 65536);
        FoundClusters? found = null;
        for (var (pieces, lastShare) = (0, 0.0); ; pieces *= Growth)
        {
            using var sample = new DensitySample(
                problem,
                Math.Max(size, pieces * PointsPerPiece),
                found is null ? FirstColumns : LaterColumns,
                rng.Fork(0)
            );
            int points = sample.Points.Count;
            int most = Math.Clamp(points / 3, 1, MostPieces);
            pieces = Math.Min(
                most,
                found is null
                    ? Math.Clamp((int)(1.5 * Math.Sqrt(points)), Math.Min(points / 5, 100), FirstPieces)
                    : pieces
            );
            var fine = Pieces.Settle(sample, KMeansPlusPlus.Seed(sample.Problem, pieces, rng.Fork(1)), 5);
            var search = new ValleySearch(sample, fine, rng.Fork(2));

            // While pieces still hold several clusters each, finer ones are more often peaks.
            var peaks = search.Peaks();
            double share = (double)peaks.Pieces.Count / pieces;
            if (share <= lastShare)
                return found!;

            // Many small peaks that overlap at large leave no valley between large clusters, and are structure all the
            // same.
            var clusters = search.Clusters(peaks.Pieces);
            bool isResolved = 2 * clusters.Pieces.Count >= peaks.Pieces.Count;
            if (found is null || (isResolved && clusters.Pieces.Count >= found.Centers.Count))
                found = From(sample, isResolved ? clusters : peaks, fine.Count);
            if (pieces == most || fine.Count < pieces / 2 || (isResolved && 4 * clusters.Pieces.Count <= 3 * pieces))
                return found;
            lastShare = isResolved ? 0 : share;
        }
    }

    private static FoundClusters From(DensitySample sample, Parting parting, int pieces) =>
        new(
            sample.CentersOf(parting.Pieces.Labels, parting.Pieces.Count),
            new()
            {
                Significance = parting.Weakest.Significance,
                Depth = parting.Weakest.Depth,
                Threshold = parting.Threshold,
                Dismissed = parting.Dismissed,
                Pieces = pieces,
                RowsExamined = sample.RowsDrawn,
            }
        );
}
