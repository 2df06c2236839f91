using HybridCluster.Execution;
using HybridCluster.Kernels;
using HybridCluster.Refinements;

namespace HybridCluster.Hybrid;

/// <summary>
/// Moves whole centres, after Fritzke's "Breathing K-Means": add some where the cost is greatest, descend, take as
/// many away where they are missed least, and descend again. A breath that does not lower the cost is undone.
/// </summary>
internal static class Breathing
{
    private const int InhaledIterations = 5;

    // A breath that gains less than this share has failed, and after every second failure breaths get shallower.
    private const double LeastGain = 1e-4;

    // Dispersing serves best, but merging finds what it misses.
    private const double MergeChance = 0.25;

    public static Partition Search(Descent descent, Partition best, long mostPasses, Rng rng, Observer? observer)
    {
        int depth = Math.Min(best.Centers.Count, Math.Max(5, best.Centers.Count / 4));
        int breath = 1;
        int failures = 0;
        using var stage = observer?.Enter("breathing");
        stage?.Resume(state =>
        {
            depth = state.ReadInt();
            breath = state.ReadInt();
            failures = state.ReadInt();
            best = state.ReadPartition(descent.Problem);
            state.Read(rng);
            descent.ReadMeter(state);
        });
        for (; ; breath++)
        {
            stage?.Hold(State(descent, best, [depth, breath, failures], rng));
            if (depth == 0 || best.Cost == 0 || descent.Passes >= mostPasses)
                return best;
            var next = Breathe(descent, best, depth, explore: failures > 0, rng);
            if (!(next.Cost < best.Cost * (1 - LeastGain)) && ++failures % 2 == 0)
                depth = depth * 2 / 3;
            best = next.Beats(best) ? next : best;
            observer?.Report("search", breath, best.Cost, 0, 0);
        }
    }

    /// <summary>
    /// One breath. If <paramref name="explore"/> is set, chance has a say in which clusters get a second centre.
    /// </summary>
    public static Partition Breathe(Descent descent, Partition from, int depth, bool explore, Rng rng)
    {
        double[] needs = [.. from.ClusterCosts];
        for (int j = 0; explore && j < needs.Length; j++)
            needs[j] *= 1 + 3 * rng.NextDouble();
        var grown = CenterMoves.Twin(
            descent.Problem,
            from.Centers,
            from.Labels,
            Ranking.Descending(needs).AsSpan(0, Math.Min(depth, needs.Length)),
            rng
        );
        var shrunk = descent.Shrink(grown, InhaledIterations, merge: rng.NextDouble() < MergeChance);
        return shrunk.Count < needs.Length ? from : descent.Settle(shrunk);
    }

    // The generator and the meter change during a breath, so their values are taken now.
    private static Action<BinaryCodec> State(Descent descent, Partition best, int[] counters, Rng rng)
    {
        var rngNow = rng.Copy();
        long[] meter = descent.Meter;
        return state =>
        {
            state.WriteRaw<int>(counters);
            state.Write(best);
            state.Write(rngNow);
            state.WriteArray<long>(meter);
        };
    }
}
