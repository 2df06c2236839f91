using HybridCluster.Assignment;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The distinct values of one column that have weight, ascending, each with its total weight.
/// </summary>
internal sealed class SortedLine
{
    private const int DigitBits = 11;

    private SortedLine(double[] values, double[] weights, int count, CancellationToken cancellation)
    {
        Values = values;
        Weights = weights;
        Count = count;
        Cancellation = cancellation;
    }

    public double[] Values { get; }

    public double[] Weights { get; }

    public int Count { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>The line of this rank's rows.</summary>
    public static SortedLine Of(Problem problem)
    {
        var rows = problem.Rows;
        double[] values = new double[rows.Count];
        double[] weights = new double[rows.Count];
        problem.Workers.For(problem.RowBlocks, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                values[i] = rows[i].Length == 0 ? 0 : rows[i].Value(0);
                weights[i] = rows.Weight(i);
            }
        });
        return Of(values, weights, problem.Workers.Cancellation);
    }

    /// <summary>The line of values in any order. It takes the arrays over.</summary>
    public static SortedLine Of(double[] values, double[] weights, CancellationToken cancellation)
    {
        Sort(ref values, ref weights, cancellation);
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (count > 0 && values[i] == values[count - 1])
                weights[count - 1] += weights[i];
            else if (weights[i] > 0)
                (values[count], weights[count++]) = (values[i], weights[i]);
        }
        return new(values, weights, count, cancellation);
    }

    /// <summary>
    /// The same line with runs of neighbours merged. The two ends stay alone, so the range is the same.
    /// </summary>
    public SortedLine Coarse(int groups)
    {
        int[] cuts = new int[groups + 3];
        for (int group = 0; group <= groups; group++)
            cuts[group + 1] = 1 + (int)((Count - 2L) * group / groups);
        cuts[^1] = Count;
        return Merge(cuts);
    }

    /// <summary>The line of the means and weights of the intervals between the cuts.</summary>
    public SortedLine Merge(int[] cuts)
    {
        double[] values = new double[cuts.Length - 1];
        double[] weights = new double[cuts.Length - 1];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = Mean(cuts[j], cuts[j + 1]);
            weights[j] = Compensated.Sum(Weights.AsSpan(cuts[j]..cuts[j + 1]));
        }
        return new(values, weights, values.Length, Cancellation);
    }

    public unsafe double Mean(int start, int end)
    {
        Cancellation.ThrowIfCancellationRequested();
        double high = 0;
        double low = 0;
        double mass = 0;
        double massLow = 0;
        double mean = 0;
        for (int i = start; i < end; i++)
        {
            Compensated.AddProduct(ref high, ref low, Weights[i], Values[i]);
            Compensated.Add(ref mass, ref massLow, Weights[i]);
        }
        Compensated.Divide(&high, &low, mass, massLow, &mean, 1);
        return mean;
    }

    /// <summary>
    /// The cost of the intervals between the cuts about their unrounded means, with the values multiplied by a power of
    /// two.
    /// </summary>
    public double Cost(int[] cuts, double scale)
    {
        Compensated cost = default;
        for (int j = 1; j < cuts.Length; j++)
        {
            double mean = Mean(cuts[j - 1], cuts[j]);
            double residual = 0;
            double mass = 0;
            for (int i = cuts[j - 1]; i < cuts[j]; i++)
            {
                double difference = (Values[i] - mean) * scale;
                cost.Add(Weights[i] * difference * difference);
                residual += Weights[i] * difference;
                mass += Weights[i];
            }
            cost.Add(-residual / mass * residual);
        }
        return cost.Value;
    }

    // By radix, which unlike the framework's sort can be cancelled.
    private static void Sort(ref double[] keys, ref double[] companions, CancellationToken cancellation)
    {
        double[] nextKeys = new double[keys.Length];
        double[] nextCompanions = new double[keys.Length];
        int[] starts = new int[(1 << DigitBits) + 1];
        for (int shift = 0; shift < 64; shift += DigitBits)
        {
            Array.Clear(starts);
            foreach (double key in keys)
                starts[Digit(key, shift) + 1]++;
            if (Array.IndexOf(starts, keys.Length) >= 0)
                continue;
            for (int digit = 1; digit < starts.Length; digit++)
                starts[digit] += starts[digit - 1];
            for (int i = 0; i < keys.Length; i++)
            {
                if (i % 65536 == 0)
                    cancellation.ThrowIfCancellationRequested();
                int place = starts[Digit(keys[i], shift)]++;
                nextKeys[place] = keys[i];
                nextCompanions[place] = companions[i];
            }
            (keys, nextKeys, companions, nextCompanions) = (nextKeys, keys, nextCompanions, companions);
        }
    }

    // With the sign bit flipped, and all bits of a negative number, doubles order as unsigned integers.
    private static int Digit(double key, int shift)
    {
        long bits = BitConverter.DoubleToInt64Bits(key);
        return (int)((ulong)(bits ^ (bits >> 63 | long.MinValue)) >> shift) & ((1 << DigitBits) - 1);
    }
}
