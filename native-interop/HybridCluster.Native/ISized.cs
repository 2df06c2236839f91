namespace HybridCluster.Native;

/// <summary>
/// A struct of hybridcluster.h that begins with its size. It grows only at its end, so a program built against an older
/// header passes a shorter one.
/// </summary>
internal interface ISized<TSelf>
    where TSelf : unmanaged, ISized<TSelf>
{
    /// <summary>Its bytes in the first header that had it, with 64-bit pointers. This never changes.</summary>
    static abstract int FirstSize { get; }

    /// <summary>Gives the fields that a shorter struct lacks.</summary>
    static virtual TSelf Defaults => default;
}
