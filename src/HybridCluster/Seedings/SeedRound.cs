using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Seedings;

/// <summary>
/// One round of <see cref="KMeansPlusPlus"/>: candidates for up to half as many seeds again, and the rows that judge
/// them. On large data the judges are a sample, drawn like the candidates and weighted to stand for all rows.
/// </summary>
internal sealed class SeedRound
{
    private const int JudgesForEachSeed = 32;
    private const int LeastJudges = 4096;

    // These limit the memory of the candidates, and of their hits.
    private const int MostCandidateValues = 1 << 21;
    private const int MostHitsForEachJudge = 16;
    private const int ProbingJudges = 128;

    private readonly Problem problem;
    private readonly SeedDistances distances;
    private readonly Centers seeds;
    private readonly int first;
    private readonly int last;
    private readonly int trials;

    // Each candidate's row, or -1 on the ranks that lack it, and the score at or below which it is rejected.
    private readonly List<int> candidateRows = [];
    private readonly List<double> thresholds = [];
    private readonly List<double> candidateScores = [];

    // The entries are this rank's candidates and then its judges: their rows, weights, and scores to the nearest seed.
    private int[] rows = [];
    private double[] weights = [];
    private double[] scores = [];

    // Each candidate's entry, or -1.
    private int[] entries = [];

    /// <param name="problem">The rows.</param>
    /// <param name="distances">They may lack the later seeds.</param>
    /// <param name="seeds">Room for all seeds.</param>
    /// <param name="count">The seeds so far.</param>
    /// <param name="acceptance">The share of the draws that is expected to be accepted.</param>
    /// <param name="rng">The same on every rank.</param>
    public SeedRound(Problem problem, SeedDistances distances, Centers seeds, int count, double acceptance, Rng rng)
    {
        this.problem = problem;
        this.distances = distances;
        this.seeds = seeds;
        first = count;
        last = Last(count, seeds.Count);
        trials = 2 + (int)Math.Log(seeds.Count);

        // More are rejected as the round's own seeds are added.
        double wanted = trials * (last - first == 1 ? 1 : 1.15 * (last - first));
        int most = Math.Max(trials, MostCandidateValues / seeds.Columns);
        DrawCandidates(
            (int)Math.Ceiling(Math.Min(wanted, most) / acceptance * (distances.Seeds == count ? 1 : 1.1)),
            rng
        );
        DrawJudges(rng);
    }

    /// <summary>The share of the draws that was accepted, under the seeds that the round began with.</summary>
    public double Acceptance { get; private set; }

    /// <summary>Whether a sample would be so large that all rows may as well judge, each with its own weight.</summary>
    public static bool JudgesAllRows(Problem problem, int count, int k) =>
        2 * Judges(Last(count, k)) >= problem.Ranks.TotalRows;

    /// <summary>
    /// Seeds that lie on rows, on all ranks. Each rank names its own rows, and gives -1 for the others.
    /// </summary>
    public static Centers CentersAt(Problem problem, ReadOnlySpan<int> rows)
    {
        var centers = new Centers(rows.Length, problem.Rows.Columns);
        for (int c = 0; c < rows.Length; c++)
        {
            if (rows[c] >= 0)
                problem.Distance.CenterAt(problem.Rows[rows[c]], centers[c]);
        }
        problem.Ranks.Sum(centers.Values);
        for (int c = 0; c < rows.Length; c++)
            problem.Soften(centers[c]);
        return centers;
    }

    /// <summary>Adds seeds while the candidates last, and returns how many there are then.</summary>
    public int AddSeeds()
    {
        if (candidateRows.Count == 0)
            return first;
        var candidates = Affordable(CentersAt(problem, [.. candidateRows]));
        var hits = new CandidateHits(problem.Select(rows), scores, problem.Measure(candidates));
        int count = first;
        int next = 0;
        while (count < last)
        {
            problem.Workers.Cancellation.ThrowIfCancellationRequested();
            var (best, tried) = BestTrial(hits, candidates.Count, ref next);

            // The first seed makes do with fewer trials, so that every round gains one.
            if (tried < trials && (count > first || tried == 0))
                break;
            candidates[best].CopyTo(seeds[count]);
            count++;
            foreach (var hit in hits[best])
                scores[hit.Row] = Math.Min(scores[hit.Row], hit.Score);
        }
        return count;
    }

    private static int Last(int count, int k) => (int)Math.Min(k, count + Math.Max(1L, count / 2));

    private static long Judges(int seeds) => Math.Max(LeastJudges, (long)JudgesForEachSeed * seeds);

    private void DrawCandidates(int draws, Rng rng)
    {
        int[] drawn = new int[draws];
        double[] shares = new double[draws];
        for (int d = 0; d < draws; d++)
        {
            drawn[d] = distances.RowAt(rng.NextDouble());
            shares[d] = rng.NextDouble();
        }
        var (nowScores, nowDistances) = distances.Current(Array.FindAll(drawn, row => row >= 0), seeds, first);

        // A draw stands while its distance is above a uniform share of that which it was drawn by.
        double[] accepted = new double[draws];
        double[] limits = new double[draws];
        double[] drawnScores = new double[draws];
        int own = 0;
        for (int d = 0; d < draws; d++)
        {
            if (drawn[d] < 0)
                continue;
            double least = shares[d] * distances.Distance(drawn[d]);
            accepted[d] = nowDistances[own] > least || distances.Seeds == first ? 1 : 0;
            limits[d] = least + (nowScores[own] - nowDistances[own]);
            drawnScores[d] = nowScores[own];
            own++;
        }
        problem.Ranks.Sum(accepted);
        for (int d = 0; d < draws; d++)
        {
            if (accepted[d] == 0)
                continue;
            candidateRows.Add(drawn[d]);
            thresholds.Add(limits[d]);
            candidateScores.Add(drawnScores[d]);
        }
        Acceptance = (double)candidateRows.Count / draws;
    }

    private void DrawJudges(Rng rng)
    {
        var judges = new List<int>();
        var judgeWeights = new List<double>();
        if (JudgesAllRows(problem, first, seeds.Count))
        {
            for (int row = 0; row < problem.Rows.Count; row++)
            {
                if (distances.Distance(row) == 0)
                    continue;
                judges.Add(row);
                judgeWeights.Add(problem.Rows.Weight(row));
            }
        }
        else
        {
            // One from each of equal strata of the chances. A row's weight over its chance is 1 / distance.
            long strata = Judges(last);
            for (long stratum = 0; stratum < strata; stratum++)
            {
                int row = distances.RowAt((stratum + rng.NextDouble()) / strata);
                if (row < 0)
                    continue;
                judges.Add(row);
                judgeWeights.Add(distances.Total / distances.Distance(row) / strata);
            }
        }

        var ownRows = new List<int>();
        var ownScores = new List<double>();
        entries = new int[candidateRows.Count];
        for (int c = 0; c < entries.Length; c++)
        {
            entries[c] = candidateRows[c] < 0 ? -1 : ownRows.Count;
            if (entries[c] < 0)
                continue;
            ownRows.Add(candidateRows[c]);
            ownScores.Add(candidateScores[c]);
        }
        rows = [.. ownRows, .. judges];
        weights = [.. new double[ownRows.Count], .. judgeWeights];
        scores = [.. ownScores, .. distances.Current([.. judges], seeds, first).Scores];
    }

    // Where the seeds so far leave a large region bare, every candidate there hits every judge there. The candidates'
    // own rows show that in time, and then the round is cut short.
    private Centers Affordable(Centers candidates)
    {
        if (candidates.Count * Judges(last) < 1 << 21)
            return candidates;
        int probing = Math.Min(ProbingJudges, candidates.Count);
        int own = candidateRows.GetRange(0, probing).Count(row => row >= 0);
        var probe = new CandidateHits(problem.Select(rows, 0, own), scores[..own], problem.Measure(candidates));
        double share = MostHitsForEachJudge * probing / problem.Ranks.Sum(probe.Count + 1e-9);
        return share >= 1
            ? candidates
            : candidates.First(Math.Min(candidates.Count, Math.Max(trials, (int)(share * candidates.Count))));
    }

    // Tries the next candidates that are not rejected.
    private (int Best, int Tried) BestTrial(CandidateHits hits, int candidates, ref int next)
    {
        int best = -1;
        int tried = 0;
        double greatest = 0;
        while (tried < trials && next < candidates)
        {
            // [gains | whether rejected]
            int batch = Math.Min(trials - tried, candidates - next);
            double[] message = new double[2 * batch];
            for (int b = 0; b < batch; b++)
            {
                int c = next + b;
                bool rejected =
                    entries[c] >= 0 && scores[entries[c]] < candidateScores[c] && scores[entries[c]] <= thresholds[c];
                message[b] = rejected ? 0 : Gain(hits[c], c);
                message[batch + b] = rejected ? 1 : 0;
            }
            problem.Ranks.Sum(message);
            for (int b = 0; b < batch; b++)
            {
                if (message[batch + b] > 0)
                    continue;
                tried++;

                // Gains that differ only by the order of their sums count as a tie, which the first trial keeps.
                if (best < 0 || message[b] > greatest * (1 + 1e-11))
                {
                    best = next + b;
                    greatest = message[b];
                }
            }
            next += batch;
        }
        return (best, tried);
    }

    // The candidate's own row counts once with its true weight, whether or not it was drawn as a judge too.
    private double Gain(ReadOnlySpan<CandidateHits.Hit> hits, int candidate)
    {
        double gain = 0;
        foreach (var hit in hits)
        {
            double weight = weights[hit.Row];
            if (rows[hit.Row] == candidateRows[candidate])
                weight = hit.Row == entries[candidate] ? problem.Rows.Weight(rows[hit.Row]) : 0;
            if (hit.Score < scores[hit.Row])
                gain += weight * (scores[hit.Row] - hit.Score);
        }
        return gain;
    }
}
