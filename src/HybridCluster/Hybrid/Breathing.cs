namespace HybridCluster;

/// <summary>
/// Moves whole centres, after Fritzke's "Breathing K-Means": add some where the cost is greatest, descend, take as
/// many away where they are missed least, and descend again. A breath that does not lower the cost is undone, and the next is shallower.
/// </summary>
internal static class Breathing
{
    public static Partition Search(Descent descent, Partition best, int depth, int patience, long mostPasses, Rng rng, Observer? observer)
    {
        int failures = 0;
        for (int breath = 1; depth > 0 && best.Cost > 0 && descent.Passes < mostPasses; breath++)
        {
            var next = Breathe(descent, best, depth, failures > 0, rng);
            bool gained = next.Cost < best.Cost * (1 - Knob.Get("GAIN", 1e-4));
            best = next.Cost < best.Cost ? next : best;
            if (!gained && ++failures % patience == 0)
                depth = Math.Min(depth - 1, (int)(depth * Knob.Get("DECAY", 0.75)));
            observer?.Report("search", breath, best.Cost, 0, 0);
        }
        return best;
    }

    /// <summary>One breath. If <paramref name="explore"/> is set, chance has a say in which clusters get a second centre.</summary>
    public static Partition Breathe(Descent descent, Partition from, int depth, bool explore, Rng rng)
    {
        int k = from.Centers.Count;
        double[] needs = [.. from.ClusterCosts];
        for (int j = 0; explore && j < k; j++)
            needs[j] *= 1 + Knob.Get("EXPLORE", 1) * rng.NextDouble();
        var grown = CenterMoves.Twin(descent.Problem, from.Centers, from.Labels, Ranking.Descending(needs).AsSpan(0, Math.Min(depth, k)), rng);
        Centers shrunk;
        using (var clustering = descent.From(grown, (int)Knob.Get("INIT", 10)))
            shrunk = rng.NextDouble() < Knob.Get("WARD", 0.5) ? CenterMoves.Merge(clustering, k) : CenterMoves.Disperse(clustering, k);
        return shrunk.Count < k ? from : descent.Settle(shrunk);
    }
}

internal static class Knob
{
    public static double Get(string name, double usual) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : usual;
}
