using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.ChoosingK;

/// <summary>
/// A sample of a problem's rows, with equal rows joined, so that a weight and as many copies look alike.
/// </summary>
internal sealed class DistinctRows
{
    // The rows that were drawn, and the distinct row that each is a copy of.
    private readonly List<int> drawn;
    private readonly int[] kinds;

    private DistinctRows(Problem problem, double[] masses, double[] copies, List<int> drawn, int[] kinds)
    {
        Problem = problem;
        Masses = masses;
        Copies = copies;
        this.drawn = drawn;
        this.kinds = kinds;
    }

    /// <summary>The problem on one row of each kind.</summary>
    public Problem Problem { get; }

    /// <summary>The weight that each row stands for in all the data.</summary>
    public double[] Masses { get; }

    /// <summary>The weight that was seen of each row in the sample.</summary>
    public double[] Copies { get; }

    /// <summary>The rows in the sample, before equal ones were joined.</summary>
    public int Drawn => drawn.Count;

    public int Count => Masses.Length;

    /// <summary>About <paramref name="size"/> rows, or all if there are no more.</summary>
    public static DistinctRows Draw(Problem problem, int size, Rng rng)
    {
        double[]? chances = problem.Rows.Count > size ? Chances(problem, size) : null;
        var drawn = new List<int>();
        for (int i = 0; i < problem.Rows.Count; i++)
        {
            if ((chances is null || rng.NextDouble() < chances[i]) && problem.Influence(i) > 0)
                drawn.Add(i);
        }
        long[] keys = new long[drawn.Count];
        problem.Workers.For(Blocks.Of(keys.Length, 8L * problem.Rows.MeanLength), (start, end) =>
        {
            for (int i = start; i < end; i++)
                keys[i] = Key(problem.Rows[drawn[i]]);
        });

        var kindOfKey = new Dictionary<long, int>(keys.Length);
        var kinds = new int[keys.Length];
        var firstRows = new List<int>();
        var masses = new double[keys.Length];
        var copies = new double[keys.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            if (kindOfKey.TryAdd(keys[i], firstRows.Count))
                firstRows.Add(drawn[i]);
            kinds[i] = kindOfKey[keys[i]];
            double weight = problem.Rows.Weight(drawn[i]);
            copies[kinds[i]] += weight;
            masses[kinds[i]] += chances is null ? weight : weight / Math.Min(1, chances[drawn[i]]);
        }
        int count = firstRows.Count;
        return new(problem.Select([.. firstRows]), masses[..count], copies[..count], drawn, kinds);
    }

    /// <summary>The rows that were drawn of some distinct rows, by their numbers in the problem, in order.</summary>
    public List<int> RowsOf(List<int> distinctRows)
    {
        var rows = new List<int>();
        for (int i = 0; i < kinds.Length; i++)
        {
            if (distinctRows.Contains(kinds[i]))
                rows.Add(drawn[i]);
        }
        return rows;
    }

    // Half of the sample is drawn by weight and half by cost about the mean, so that a small, distant cluster is not
    // missed. Null if the rows that count are few enough for all to be taken.
    private static double[]? Chances(Problem problem, int size)
    {
        var mean = new Centers((double[])problem.Mean.Clone(), problem.Rows.Columns);
        problem.Distance.Normalize(mean[0]);
        double[] chances = problem.Distances(problem.Measure(mean), new int[problem.Rows.Count]);
        double weight = 0;
        double cost = 0;
        int counted = 0;
        for (int i = 0; i < chances.Length; i++)
        {
            double influence = problem.Influence(i);
            chances[i] = influence > 0 && double.IsFinite(chances[i]) ? influence * Math.Max(chances[i], 0) : 0;
            weight += influence;
            cost += chances[i];
            counted += influence > 0 ? 1 : 0;
        }
        if (counted <= size)
            return null;
        for (int i = 0; i < chances.Length; i++)
            chances[i] = 0.5 * size * (problem.Rows.Weight(i) / weight + (cost > 0 ? chances[i] / cost : 0));
        return chances;
    }

    // A hash that ignores zeros and the order of the entries.
    private static long Key(in Row row)
    {
        ulong key = 0;
        for (int e = 0; e < row.Length; e++)
        {
            double value = row.Value(e);
            ulong bits = BitConverter.DoubleToUInt64Bits(value);
            ulong high = Math.BigMul(
                bits ^ (bits >> 32) ^ 0xBF58476D1CE4E5B9,
                0x9E3779B97F4A7C15 * (2 * (ulong)row.Column(e) + 1),
                out ulong low
            );
            key += value == 0 ? 0 : high ^ low;
        }
        return (long)key;
    }
}
