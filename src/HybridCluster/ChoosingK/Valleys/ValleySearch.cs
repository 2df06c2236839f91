using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Seedings;

namespace HybridCluster.ChoosingK;

/// <summary>
/// Pieces that valleys part, with the weakest of those valleys, what it needed, and the significance of the last one
/// dismissed.
/// </summary>
internal sealed record Parting(Pieces Pieces, Valley Weakest, double Threshold, double Dismissed);

/// <summary>Starts from too many pieces, and finds the groups that valleys part.</summary>
internal sealed class ValleySearch(DensitySample sample, Pieces fine, Rng rng)
{
    // The significance that a valley needs. These allow for the search over windows, tubes and pairs, and were set by
    // how often data with one peak pass them. A cluster must pass against each of its neighbours, so a lone valley
    // needs more; and small pieces need more still, since they are many and are not tested again at a larger scale.
    private const double Threshold = 3.5;
    private const double LoneThreshold = 4;
    private const double PeakThreshold = 4.5;

    // Valleys above this are judged last, when the clusters on both sides are whole.
    private const double Doubtful = 2.2;

    private const int Neighbors = 4;
    private const int Parts = 4;
    private const int Steps = 3;
    private const int Batch = 16;

    private readonly Tubes tubes = new(sample, fine);

    /// <summary>
    /// The fine pieces that are peaks: in order of mass, each that valleys part from the neighbouring peaks so far.
    /// </summary>
    public Pieces Peaks()
    {
        var peaks = new List<int>();
        foreach (int piece in Ranking.Descending(fine.Masses))
        {
            // Most pieces fail against their nearest peak, so that is tried alone first.
            var pairs = fine.Neighbors(piece, [.. peaks], Neighbors).ConvertAll(peak => new Pair(piece, peak));
            if (pairs.Count == 0 || (ArePeaks(pairs[..1]) && ArePeaks(pairs)))
                peaks.Add(piece);
        }
        return Pieces.Settle(sample, fine.Centers.Select([.. peaks]), 1);

        bool ArePeaks(List<Pair> pairs) =>
            Array.TrueForAll(tubes.Between(fine, pairs), valley => valley.Significance >= PeakThreshold);
    }

    /// <summary>
    /// Joins neighbours that no valley parts, and splits what hides a valley, for as long as that finds more clusters.
    /// </summary>
    public Parting Groups(Pieces peaks)
    {
        var best = Join(fine);
        if (peaks.Count > best.Pieces.Count)
        {
            var fromPeaks = Join(peaks);
            if (fromPeaks.Pieces.Count > best.Pieces.Count)
                best = fromPeaks;
        }
        while (Split(best.Pieces) is { } more)
        {
            var next = Join(more);
            if (next.Pieces.Count <= best.Pieces.Count)
                break;
            best = next;
        }
        return best;
    }

    private static double[] Significances(Valley[] valleys) => Array.ConvertAll(valleys, valley => valley.Significance);

    // Each piece with its neighbours, in the order of what joining them adds to the cost (Ward's).
    private List<Pair> NeighborPairs(Pieces pieces)
    {
        int[] all = Ranking.Descending(pieces.Masses);
        var pairs = new List<Pair>();
        var costs = new List<double>();
        var seen = new HashSet<Pair>();
        for (int a = 0; a < pieces.Count; a++)
        {
            sample.Problem.Workers.Cancellation.ThrowIfCancellationRequested();
            foreach (int b in pieces.Neighbors(a, all, Neighbors))
            {
                var pair = new Pair(Math.Min(a, b), Math.Max(a, b));
                if (!seen.Add(pair))
                    continue;
                pairs.Add(pair);
                costs.Add(pieces.SquaredDistance(a, b) / (1 / pieces.Masses[a] + 1 / pieces.Masses[b]));
            }
        }
        return [.. Array.ConvertAll(Ranking.Ascending([.. costs]), p => pairs[p])];
    }

    // In each round a piece joins at most one other, and then k-means lets them all settle.
    private Parting Join(Pieces pieces)
    {
        double dismissed = 0;
        while (pieces.Count > 1)
        {
            var pairs = NeighborPairs(pieces);
            var joins = PlainJoins(pieces, pairs);
            if (joins.IsEmpty)
            {
                var valleys = tubes.Between(pieces, pairs);
                int[] weakestFirst = Ranking.Ascending(Significances(valleys));
                double threshold = pairs.Count > 1 ? Threshold : LoneThreshold;
                foreach (int p in weakestFirst)
                    joins.Offer(pairs[p], valleys[p].Significance, threshold);
                if (joins.IsEmpty)
                    return new(pieces, valleys[weakestFirst[0]], threshold, dismissed);
            }
            pieces = Pieces.Settle(sample, joins.Centers(), Steps);
            dismissed = joins.Strongest;
        }
        return new(pieces, default, LoneThreshold, dismissed);
    }

    // The pairs that plainly have no valley. They are measured in batches, so that those already taken are spared.
    private Joins PlainJoins(Pieces pieces, List<Pair> pairs)
    {
        var joins = new Joins(pieces);
        for (int start = 0; start < pairs.Count; start += Batch)
        {
            var batch = pairs[start..Math.Min(start + Batch, pairs.Count)].FindAll(joins.IsFree);
            var valleys = tubes.Between(pieces, batch);
            for (int p = 0; p < valleys.Length; p++)
                joins.Offer(batch[p], valleys[p].Significance, Doubtful);
        }
        return joins;
    }

    // Where a valley parts two parts of a cluster, puts those in its place. Null if there is no such cluster.
    private Pieces? Split(Pieces clusters)
    {
        var parts = Subdivide(clusters);
        int ClusterOf(int part) => clusters.Labels[parts.Members[part][0]];
        var pairs = new List<Pair>();
        for (int a = 0; a < parts.Count; a++)
        {
            for (int b = a + 1; b < Math.Min(a + Parts, parts.Count); b++)
            {
                if (ClusterOf(b) == ClusterOf(a))
                    pairs.Add(new(a, b));
            }
        }

        double[] significances = Significances(tubes.Between(parts, pairs));
        var kept = clusters.Centers.Clone();
        var added = new List<int>();
        var isSplit = new bool[clusters.Count];
        foreach (int p in Ranking.Descending(significances))
        {
            var (a, b) = pairs[p];
            if (significances[p] < Threshold || isSplit[ClusterOf(a)])
                continue;
            isSplit[ClusterOf(a)] = true;
            parts.Centers[a].CopyTo(kept[ClusterOf(a)]);
            added.Add(b);
        }
        return added.Count == 0 ? null : Pieces.Settle(sample, kept.Append(parts.Centers.Select([.. added])), Steps);
    }

    // A few parts of each cluster, cluster after cluster.
    private Pieces Subdivide(Pieces clusters)
    {
        var values = new List<double>();
        var labels = new int[clusters.Labels.Length];
        for (int j = 0; j < clusters.Count; j++)
        {
            var members = clusters.Members[j];
            var problem = sample.Problem.Select(clusters.Members.Order, clusters.Members.Start(j), members.Length);
            var centers = KMeansPlusPlus.Seed(
                problem,
                Math.Clamp(members.Length / 3, 1, Parts),
                rng.Fork(clusters.Keys[j])
            );
            int[] local = Pieces.Improve(problem, centers, 2 * Steps);
            for (int i = 0; i < local.Length; i++)
                labels[members[i]] = values.Count / centers.Columns + local[i];
            values.AddRange(centers.Values);
        }
        return new(sample, new([.. values], clusters.Centers.Columns), labels);
    }
}
