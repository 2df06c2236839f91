namespace HybridCluster.Distances;

/// <summary>The formula by which a filter may bound a distance in fast arithmetic.</summary>
internal enum FilterForm
{
    /// <summary>No formula: every row is scored against every centre. That is right for any distance.</summary>
    None,

    /// <summary>
    /// m |f x - c|^2, where m is <see cref="Distance.SquareMultiple"/> and f is <see cref="Distance.RowFactor"/>.
    /// </summary>
    SquaredDifferences,

    /// <summary>The sum of |x - c| over the columns.</summary>
    AbsoluteDifferences,

    /// <summary>term(c) + slope(c) . x, as <see cref="BregmanDistances"/> holds them.</summary>
    Linear,
}
