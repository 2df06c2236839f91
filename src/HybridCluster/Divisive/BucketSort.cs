using HybridCluster.Execution;

namespace HybridCluster.Divisive;

/// <summary>
/// Sorts many numbers in pieces that fit the cache, that threads share, and between which a cancellation is answered.
/// </summary>
internal static class BucketSort
{
    private const int MostUndivided = 1 << 12;
    private const int SamplesPerBucket = 16;
    private const int MostBuckets = 256;

    /// <summary>Sorts the keys, and moves the items, if there are any, with them.</summary>
    public static void Sort(Span<double> keys, Span<double> items, WorkerPool workers)
    {
        if (keys.Length <= MostUndivided)
        {
            SortWhole(keys, items);
            return;
        }

        // The bounds are quantiles of a sample, so that skewed keys fill the buckets evenly too.
        int buckets = Math.Min(1 << int.Log2(keys.Length / 1024), MostBuckets);
        double[] sample = new double[buckets * SamplesPerBucket];
        double[] bounds = new double[buckets];
        for (int s = 0; s < sample.Length; s++)
            sample[s] = keys[(int)((long)keys.Length * s / sample.Length)];
        Array.Sort(sample);
        for (int b = 0; b < buckets; b++)
            bounds[b] = sample[b * SamplesPerBucket];

        byte[] homes = GC.AllocateUninitializedArray<byte>(keys.Length);
        int[] starts = new int[buckets + 2];
        for (int i = 0; i < keys.Length; i++)
        {
            if ((i & 0xFFFF) == 0)
                workers.Cancellation.ThrowIfCancellationRequested();
            // A binary search without branches.
            int home = 0;
            for (int step = buckets / 2; step > 0; step /= 2)
                home += step & -(keys[i] >= bounds[home + step] ? 1 : 0);
            homes[i] = (byte)home;
            starts[home + 2]++;
        }
        for (int b = 2; b < starts.Length; b++)
            starts[b] += starts[b - 1];
        double[] dealtKeys = GC.AllocateUninitializedArray<double>(keys.Length);
        double[] dealtItems = GC.AllocateUninitializedArray<double>(items.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            int place = starts[homes[i] + 1]++;
            dealtKeys[place] = keys[i];
            if (!items.IsEmpty)
                dealtItems[place] = items[i];
        }
        workers.For(buckets, 128L * keys.Length, (b, _) =>
            SortWhole(
                dealtKeys.AsSpan(starts[b]..starts[b + 1]),
                dealtItems.Length == 0 ? default : dealtItems.AsSpan(starts[b]..starts[b + 1])
            )
        );
        dealtKeys.CopyTo(keys);
        dealtItems.CopyTo(items);
    }

    private static void SortWhole(Span<double> keys, Span<double> items)
    {
        if (items.IsEmpty)
            keys.Sort();
        else
            keys.Sort(items);
    }
}
