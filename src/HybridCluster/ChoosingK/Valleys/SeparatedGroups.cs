using HybridCluster.Execution;
using HybridCluster.Seedings;

namespace HybridCluster.ChoosingK;

/// <summary>The groups of a sample's points that valleys in the density part: one, if there is no valley.</summary>
/// <param name="Sample">The sample that they were found in, which may be larger than the first.</param>
/// <param name="Parting">The groups and their valleys.</param>
/// <param name="Pieces">How many pieces the search began with.</param>
/// <param name="Peaks">How many of those were peaks of the density. Small peaks may overlap as large groups.</param>
internal sealed record SeparatedGroups(DensitySample Sample, Parting Parting, int Pieces, int Peaks)
{
    private const int MostFirstPieces = 256;
    private const int MostPieces = 4096;
    private const int Growth = 3;
    private const int PointsPerPiece = 48;

    // Many clusters need more columns to be told apart.
    private const int LaterColumns = 160;

    public int Count => Parting.Pieces.Count;

    /// <summary>The fewest clusters that account for the peaks: one for every two.</summary>
    public int LeastClusters => (Peaks + 1) / 2;

    /// <summary>The group of each of the sample's points.</summary>
    public int[] Labels => Parting.Pieces.Labels;

    /// <summary>
    /// Cuts a sample into few pieces, and looks again more closely for as long as there seem to be more groups than
    /// those can show. The larger samples that it draws are added to <paramref name="samples"/>.
    /// </summary>
    public static SeparatedGroups Find(List<DensitySample> samples, Rng rng)
    {
        var sample = samples[^1];
        int points = sample.Points.Count;
        int pieces = Math.Clamp((int)(1.5 * Math.Sqrt(points)), Math.Min(points / 5, 100), MostFirstPieces);
        double lastPeakShare = 0;
        SeparatedGroups? found = null;
        while (true)
        {
            int most = Math.Clamp(sample.Points.Count / 3, 1, MostPieces);
            pieces = Math.Min(pieces, most);
            var fine = ChoosingK.Pieces.Settle(sample, KMeansPlusPlus.Seed(sample.Problem, pieces, rng.Fork(1)), 5);
            var search = new ValleySearch(sample, fine, rng.Fork(2));

            // While pieces still hold several groups each, finer ones are more often peaks.
            var peaks = search.Peaks();
            double peakShare = (double)peaks.Count / pieces;
            if (found is not null && peakShare <= lastPeakShare)
                return found;

            var parting = search.Groups(peaks);
            int groups = parting.Pieces.Count;
            var latest = new SeparatedGroups(sample, parting, fine.Count, peaks.Count);
            bool explainsPeaks = groups >= latest.LeastClusters;
            if (found is null || (explainsPeaks && groups >= found.Count))
                found = latest;

            bool canCutFiner = pieces < most && fine.Count >= pieces / 2;
            bool hasPiecesToSpare = 4 * groups <= 3 * pieces;
            if (!canCutFiner || (explainsPeaks && hasPiecesToSpare))
                return found;

            lastPeakShare = explainsPeaks ? 0 : peakShare;
            pieces *= Growth;
            sample = new DensitySample(sample.Source, rng.Fork(0), pieces * PointsPerPiece, LaterColumns);
            samples.Add(sample);
        }
    }
}
