namespace HybridCluster.Kernels;

/// <summary>
/// Orders of indices in which equal values keep their order, so that no result depends on a sort's whims.
/// </summary>
internal static class Ranking
{
    public static int[] Descending(ReadOnlySpan<double> values) => Order(values, -1);

    public static int[] Ascending(ReadOnlySpan<double> values) => Order(values, 1);

    // A bottom-up merge sort.
    private static int[] Order(ReadOnlySpan<double> values, int sign)
    {
        int[] order = new int[values.Length];
        int[] merged = new int[values.Length];
        for (int i = 0; i < order.Length; i++)
            order[i] = i;
        for (long width = 1; width < order.Length; width *= 2)
        {
            for (long first = 0; first < order.Length; first += 2 * width)
            {
                long middle = Math.Min(first + width, order.Length);
                long end = Math.Min(first + 2 * width, order.Length);
                for (long left = first, right = middle, next = first; next < end; next++)
                    merged[next] =
                        right == end || (left < middle && sign * values[order[left]] <= sign * values[order[right]])
                            ? order[left++]
                            : order[right++];
            }
            (order, merged) = (merged, order);
        }
        return order;
    }
}
