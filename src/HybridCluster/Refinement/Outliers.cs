namespace HybridCluster;

/// <summary>
/// Trimmed k-means (Cuesta-Albertos, Gordaliza and Matrán): set aside the share of the weight that is farthest from its
/// centres, fit the rest, and repeat until the same rows are set aside. Each round lowers the cost of the rows kept.
/// </summary>
internal static class Outliers
{
    private const int MostRounds = 100, RobustStarts = 4;

    /// <summary>The partition, with -1 for the rows set aside, and the distance beyond which a row is.</summary>
    /// <param name="problem">All rows.</param>
    /// <param name="share">The most weight to set aside, as a share.</param>
    /// <param name="k">The number of clusters.</param>
    /// <param name="given">Centres to start from, if any.</param>
    /// <param name="fit">The whole method, on some rows and perhaps from given centres.</param>
    /// <param name="polish">Its local part, from given centres.</param>
    /// <param name="rng">For the starts.</param>
    public static (Partition Partition, double Limit) Trim(
        Problem problem, double share, int k, Centers? given, Func<Problem, Centers?, Partition> fit, Func<Problem, Centers, Partition> polish, Rng rng)
    {
        // A fit of all rows would spend centres on the outliers, and then they would not look far. Random rows are seldom
        // outliers, so they say which rows to leave out of the fit. A fit of all rows competes too, for data that have none.
        var starts = new List<Trimmed> { Cut(problem, given ?? fit(problem, null).Centers, share) };
        for (int start = 0; given is null && start < RobustStarts; start++)
            starts.Add(Cut(problem, RandomRows.Seed(problem, k, rng), share));
        Trimmed? best = null;
        foreach (var start in starts)
        {
            var settled = Settle(problem, share, start, (rows, centers) => Lloyd.From(rows, centers, new StopRules(3)), rounds: given is null ? 4 : 0);
            best = best is null || settled.Cost < best.Cost ? settled : best;
        }

        var searched = fit(problem.Select(best!.Kept), given);
        Trimmed fresh = Settle(problem, share, Cut(problem, searched.Centers, share), polish, MostRounds), continued = Settle(problem, share, best, polish, MostRounds);
        var final = continued.Cost < fresh.Cost ? continued : fresh;
        return (new(final.Centers, final.Labels, final.ClusterCosts, final.Outcome), final.Limit);
    }

    private static Trimmed Settle(Problem problem, double share, Trimmed state, Func<Problem, Centers, Partition> polish, int rounds)
    {
        for (int round = 1, iterations = 0; round <= rounds; round++)
        {
            int[] kept = state.Kept;
            var partition = polish(problem.Select(kept), state.Centers);
            state = Cut(problem, partition.Centers, share);
            bool same = kept.AsSpan().SequenceEqual(state.Kept);
            state = state with { Outcome = new(iterations += partition.Outcome.Iterations, same ? partition.Outcome.StopReason : StopReason.MaxIterations) };
            if (same)
                break;
        }
        return state;
    }

    private static Trimmed Cut(Problem problem, Centers centers, double share)
    {
        var ruler = problem.Measure(centers);
        int[] labels = NearestSearch.Label(problem, ruler), order = [.. Enumerable.Range(0, labels.Length)];
        double[] distances = problem.Distances(ruler, labels), sorted = [.. distances];
        Array.Sort(sorted, order);

        // Rows at the limit itself are all kept, so ties can leave less than the share set aside.
        double allowed = share * order.Sum(problem.Rows.Weight) * (1 + 1e-12);
        int last = order.Length - 1;
        while (last > 0 && (allowed -= problem.Rows.Weight(order[last])) >= 0)
            last--;
        for (int i = 0; i < labels.Length; i++)
            labels[i] = distances[i] > sorted[last] ? -1 : labels[i];
        int[] kept = [.. Enumerable.Range(0, labels.Length).Where(i => labels[i] >= 0)];
        return new(centers, labels, kept, problem.SumByCluster(labels, centers.Count, i => distances[i]), sorted[last], default);
    }

    private sealed record Trimmed(Centers Centers, int[] Labels, int[] Kept, double[] ClusterCosts, double Limit, Outcome Outcome)
    {
        public double Cost => Compensated.Sum(ClusterCosts);
    }
}
