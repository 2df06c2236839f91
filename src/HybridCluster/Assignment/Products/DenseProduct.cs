using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>One way in which a <see cref="DenseFilter"/> fills a tile's table with lower bounds.</summary>
internal abstract class DenseProduct(DenseFilter filter) : IDisposable
{
    public abstract ProductKind Kind { get; }

    /// <summary>Whether the table's error is known, so that an entry gives an upper bound too.</summary>
    public virtual bool BoundsFromAbove => true;

    /// <summary>The size of a row in <see cref="Kept"/>; 0 for a product that has no compact form.</summary>
    public virtual int CompactBytes => 0;

    /// <summary>Where the rows' compact forms stay from pass to pass; null if each pass makes them anew.</summary>
    public CompactRows? Kept { get; set; }

    protected DenseFilter Filter => filter;

    public static DenseProduct Of(ProductKind kind, DenseFilter filter) =>
        kind switch
        {
            ProductKind.Rowwise => new RowwiseFloatProduct(filter),
            ProductKind.Bytes => new ByteProduct(filter),
            ProductKind.Projected => new ProjectedProduct(filter),
            _ => new PanelProduct(filter, kind),
        };

    /// <summary>Takes in centres that the filter has loaded.</summary>
    public abstract void LayOut(List<int> centers);

    /// <inheritdoc cref="Assignment.Filter.Bound"/>
    public abstract void Bound(Tile tile);

    public abstract void Dispose();
}
