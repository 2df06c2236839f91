namespace HybridCluster;

/// <summary>
/// A strictly convex function F, which defines the divergence d(x, c) = F(x) - F(c) - grad F(c) . (x - c).
/// Its methods are called from several threads at once.
/// </summary>
public interface IBregmanGenerator
{
    /// <summary>F(x); NaN or infinity outside its domain, which must be convex.</summary>
    /// <param name="point">One value for each column.</param>
    double Value(ReadOnlySpan<double> point);

    /// <summary>The gradient of F, which must be finite at every row.</summary>
    /// <param name="point">One value for each column.</param>
    /// <param name="gradient">Receives one value for each column.</param>
    void Gradient(ReadOnlySpan<double> point, Span<double> gradient);
}
