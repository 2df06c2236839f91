using HybridCluster.Execution;

namespace HybridCluster.Data;

/// <summary>Quickselect by weight.</summary>
internal static class WeightedQuantile
{
    /// <summary>
    /// The least value with at least <paramref name="wanted"/> of the weight at or below it, as Low. If it is exactly
    /// that much, High is the next value; otherwise it is Low again. The items are reordered.
    /// </summary>
    public static (double Low, double High) Find(
        Span<(double Value, double Weight)> items,
        double wanted,
        CancellationToken cancellation
    )
    {
        double below = 0;
        double next = double.NaN;
        var rng = new Rng(1);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            double pivot = items[rng.Next(items.Length)].Value;
            double less = 0;
            double equal = 0;
            double above = double.PositiveInfinity;
            int low = 0;
            int high = items.Length;
            // Those below the pivot go before low, and those above it from high on.
            int i = 0;
            while (i < high)
            {
                var item = items[i];
                if (item.Value < pivot)
                {
                    less += item.Weight;
                    items[i++] = items[low];
                    items[low++] = item;
                }
                else if (item.Value > pivot)
                {
                    above = Math.Min(above, item.Value);
                    items[i] = items[--high];
                    items[high] = item;
                }
                else
                {
                    equal += item.Weight;
                    i++;
                }
            }
            if (low > 0 && below + less >= wanted)
            {
                items = items[..low];
                next = pivot;
            }
            else if (high < items.Length && below + less + equal < wanted)
            {
                below += less + equal;
                items = items[high..];
            }
            else
            {
                next = high < items.Length ? above : next;
                return below + less + equal == wanted && !double.IsNaN(next) ? (pivot, next) : (pivot, pivot);
            }
        }
    }
}
