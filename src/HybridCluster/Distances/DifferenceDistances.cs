using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Distances;

/// <summary>A distance that is the sum over the columns of a term in x - c: squared Euclidean or Manhattan.</summary>
internal sealed unsafe class DifferenceDistances<TTerm>(Centers centers, bool forSparseRows) : CenterDistances(centers)
    where TTerm : struct, ITerm
{
    // For sparse rows: each centre's distance from zero, and the columns in which it is not zero.
    private readonly double[] fromZero = new double[forSparseRows ? centers.Count : 0];
    private readonly int[]?[] supports = new int[forSparseRows ? centers.Count : 0][];
    private readonly double[] zeros = new double[forSparseRows ? centers.Columns : 0];

    [MethodImpl(Hot.Code)]
    public override double Score(in Row row, int center)
    {
        Debug.Assert(row.IsSparse ? forSparseRows : row.Length == Centers.Columns);
        fixed (double* c = Centers[center])
        {
            if (!row.IsSparse)
                return row.Reduce<TTerm>(c);

            // The stored columns, plus the centre's distance from zero in all others, unless that cancels too much.
            double stored = 0;
            double covered = 0;
            for (int e = 0; e < row.Length; e++)
            {
                double value = c[row.Indices[e]];
                stored += TTerm.Of(row.Value(e), value);
                covered += TTerm.Of(0, value);
            }
            double distance = stored + (fromZero[center] - covered);
            return distance * 16 > fromZero[center] ? distance : Reference(row, center);
        }
    }

    /// <summary>
    /// The plain sum, in column order. Columns that are zero in both add nothing, so sparse rows get the bits that
    /// dense ones would.
    /// </summary>
    public override double Reference(in Row row, int center)
    {
        var c = Centers[center];
        double sum = 0;
        if (!row.IsSparse)
        {
            for (int column = 0; column < c.Length; column++)
                sum += TTerm.Of(row.Value(column), c[column]);
            return sum;
        }

        int[]? order = OrderIfUnsorted(row);
        int[] support = Volatile.Read(ref supports[center]) ?? FindSupport(center);
        int s = 0;
        for (int position = 0; position < row.Length; position++)
        {
            int e = order is null ? position : order[position];
            int column = row.Indices[e];
            for (; s < support.Length && support[s] <= column; s++)
                sum += support[s] < column ? TTerm.Of(0, c[support[s]]) : 0;
            sum += TTerm.Of(row.Value(e), c[column]);
        }
        for (; s < support.Length; s++)
            sum += TTerm.Of(0, c[support[s]]);
        if (order is not null)
            ArrayPool<int>.Shared.Return(order);
        return sum;
    }

    protected override void Renew(int center)
    {
        if (!forSparseRows)
            return;
        fromZero[center] = DenseKernels.Reduce<TTerm>(zeros, Centers[center]);
        supports[center] = null;
    }

    private static int[]? OrderIfUnsorted(in Row row)
    {
        int e = 1;
        while (e < row.Length && row.Indices[e - 1] < row.Indices[e])
            e++;
        if (e >= row.Length)
            return null;
        int[] order = ArrayPool<int>.Shared.Rent(2 * row.Length);
        for (e = 0; e < row.Length; e++)
        {
            order[e] = e;
            order[row.Length + e] = row.Indices[e];
        }
        order.AsSpan(row.Length, row.Length).Sort(order.AsSpan(0, row.Length));
        return order;
    }

    private int[] FindSupport(int center)
    {
        var c = Centers[center];
        var columns = new List<int>();
        for (int column = 0; column < c.Length; column++)
        {
            if (c[column] != 0)
                columns.Add(column);
        }
        int[] support = [.. columns];
        Volatile.Write(ref supports[center], support);
        return support;
    }
}
