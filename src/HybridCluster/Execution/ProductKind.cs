namespace HybridCluster.Execution;

/// <summary>The ways to bound the distances from dense rows to all centres.</summary>
internal enum ProductKind
{
    /// <summary>Transposed tiles in float.</summary>
    Floats,

    /// <summary>Rows in float as they lie, for few centres.</summary>
    Rowwise,

    /// <summary>Transposed tiles in 16-bit integers.</summary>
    Pairs,

    /// <summary>Transposed tiles in 8-bit integers.</summary>
    Bytes,

    /// <summary>A few principal directions only.</summary>
    Projected,
}
