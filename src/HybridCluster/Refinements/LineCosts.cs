using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Refinements;

/// <summary>
/// The cost of any interval of sorted values, in constant time, from running sums in twice a double's precision.
/// The sums start afresh, from a new origin, at each gap that no best clustering into k can span. So neither an offset
/// nor a far outlier takes digits from the intervals that matter. Costs are in a unit of their own, a power of two.
/// </summary>
internal sealed class LineCosts
{
    private readonly SortedLine line;
    private readonly double scale;

    // Entry i holds the sums over the values before i, back to the last forced cut before i.
    private readonly Sums[] running;

    /// <summary>k must be above 1 and below the number of values.</summary>
    public LineCosts(SortedLine line, int k)
    {
        this.line = line;
        scale = Math.ScaleB(1, Math.Clamp(-Math.ILogB(line.Values[Count - 1] - line.Values[0]), 0, 1000));
        ForcedCuts = FindForcedCuts(k);
        running = new Sums[Count + 1];
        for (int run = 1; run < ForcedCuts.Length; run++)
        {
            Sums sums = default;
            double origin = line.Mean(ForcedCuts[run - 1], ForcedCuts[run]);
            for (int i = ForcedCuts[run - 1]; i < ForcedCuts[run]; i++)
            {
                if (i % 65536 == 0)
                    line.Cancellation.ThrowIfCancellationRequested();
                double weight = line.Weights[i];
                double x = (line.Values[i] - origin) * scale;
                double first = weight * x;
                double firstLow = Math.FusedMultiplyAdd(weight, x, -first);
                double second = first * x;
                sums.Mass = sums.Mass.Plus(weight, 0);
                sums.First = sums.First.Plus(first, firstLow);
                sums.Second = sums.Second.Plus(second, Math.FusedMultiplyAdd(first, x, -second) + firstLow * x);
                running[i + 1] = sums;
            }
        }
    }

    public int Count => line.Count;

    /// <summary>Cuts that every best clustering has, from 0 to <see cref="Count"/>.</summary>
    public int[] ForcedCuts { get; }

    public double Total(int[] cuts) => line.Cost(cuts, scale);

    /// <summary>
    /// The cost of the values from start up to end, which lie between the forced cut at <paramref name="first"/> and
    /// the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int first, int start, int end)
    {
        ref readonly Sums to = ref running[end];
        ref readonly Sums from = ref running[start == first ? 0 : start];
        Wide w = to.Mass.Minus(from.Mass);
        Wide s = to.First.Minus(from.First);
        Wide q = to.Second.Minus(from.Second);

        // Q - S^2 / W = Q - m S - m (S - m W), up to the square of the rounding error in m = S / W.
        double mass = w.High + w.Low;
        double m = mass > 0 ? (s.High + s.Low) / mass : 0;
        double remainder = Math.FusedMultiplyAdd(-m, w.High, s.High) + (s.Low - m * w.Low);
        return Math.FusedMultiplyAdd(-m, s.High, q.High) + (q.Low - m * (s.Low + remainder));
    }

    // Cutting at the k - 1 dearest gaps is one clustering. Two neighbours that alone cost more than all of it are never
    // together.
    private int[] FindForcedCuts(int k)
    {
        double[] gaps = new double[Count - 1];
        var dearest = new PriorityQueue<int, double>(k);
        for (int i = 0; i < gaps.Length; i++)
        {
            if (i % 65536 == 0)
                line.Cancellation.ThrowIfCancellationRequested();
            double width = (line.Values[i + 1] - line.Values[i]) * scale;
            gaps[i] = width * width / (1 / line.Weights[i] + 1 / line.Weights[i + 1]);
            if (i < k - 1)
                dearest.Enqueue(i, gaps[i]);
            else
                dearest.EnqueueDequeue(i, gaps[i]);
        }
        int[] cuts = new int[k + 1];
        for (int j = 1; j < k; j++)
            cuts[j] = dearest.Dequeue() + 1;
        cuts[k] = Count;
        Array.Sort(cuts);
        double ceiling = 2 * Total(cuts);
        return Array.FindAll(cuts, cut => cut == 0 || cut == Count || gaps[cut - 1] > ceiling);
    }

    private struct Sums
    {
        public Wide Mass;
        public Wide First;
        public Wide Second;
    }

    private readonly record struct Wide(double High, double Low)
    {
        public Wide Plus(double high, double low)
        {
            var sum = Minus(new(-high, -low));
            return new Wide(sum.High, 0).Minus(new(-sum.Low, 0));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Wide Minus(Wide other)
        {
            double high = High;
            double low = Low - other.Low;
            Compensated.Add(ref high, ref low, -other.High);
            return new(high, low);
        }
    }
}
