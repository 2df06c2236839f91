namespace HybridCluster.Refinements;

/// <summary>The fewest and the most rows that a cluster may hold.</summary>
internal readonly record struct SizeLimits(int Least, int Most)
{
    /// <summary>Whether k clusters with these labels all keep to the limits.</summary>
    public bool HoldFor(ReadOnlySpan<int> labels, int k)
    {
        int[] sizes = new int[k];
        foreach (int label in labels)
            sizes[label]++;
        return !sizes.AsSpan().ContainsAnyExceptInRange(Least, Most);
    }

    /// <summary>The limits for a sample of the rows, rounded outwards so that they can still be met.</summary>
    public SizeLimits ForSample(int sampled, int rows) =>
        new((int)((long)Least * sampled / rows), (int)(((long)Most * sampled + rows - 1) / rows));
}
