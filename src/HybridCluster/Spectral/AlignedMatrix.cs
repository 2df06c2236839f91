using System.Runtime.CompilerServices;
using HybridCluster.Data;
using HybridCluster.Kernels;

namespace HybridCluster.Spectral;

/// <summary>
/// Zeroed rows of doubles in native memory. Each starts on a cache line, because MKL's rounding follows alignment, and
/// takes an odd number of lines, so that a column spreads over the cache's sets. Spare rows make their number
/// a multiple of 4, for the tiles of a product.
/// </summary>
internal sealed unsafe class AlignedMatrix : IDisposable
{
    private readonly AlignedBuffer buffer;

    public AlignedMatrix(int rows, int columns)
    {
        Columns = columns;
        Stride = ((columns + 7) / 8 | 1) * 8;
        buffer = new AlignedBuffer(2L * ((rows + 3) & ~3) * Stride);
    }

    public int Columns { get; }

    public int Stride { get; }

    public Span<double> this[int row] => new(Address(row), Columns);

    public static AlignedMatrix CopyOf(Centers table)
    {
        var matrix = new AlignedMatrix(table.Count, table.Columns);
        for (int i = 0; i < table.Count; i++)
            table[i].CopyTo(matrix[i]);
        return matrix;
    }

    public double* Address(int row) => (double*)buffer.Start + (long)row * Stride;

    /// <summary>Makes a square matrix symmetric.</summary>
    [MethodImpl(Hot.Code)]
    public void MirrorLowerTriangle()
    {
        for (int i = 0; i < Columns; i++)
        {
            double* row = Address(i);
            double* column = Address(0) + i;
            for (int j = 0; j < i; j++, column += Stride)
                *column = row[j];
        }
    }

    public void Dispose() => buffer.Dispose();
}
