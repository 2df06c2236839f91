using System.Runtime.CompilerServices;
using HybridCluster.Kernels;

namespace HybridCluster.Assignment;

/// <summary>
/// Room for a small form of every row of the data set. A row is filled in by the first search that reads it. Threads
/// that do so at once write the same bits.
/// </summary>
/// <param name="rows">The number of rows.</param>
/// <param name="rowBytes">The size of each.</param>
/// <param name="scale">The <see cref="ProductFilter.Scale"/> of the filters that can use them.</param>
internal sealed unsafe class CompactRows(int rows, int rowBytes, double scale) : IDisposable
{
    private readonly AlignedBuffer buffer = new((long)rows * rowBytes / sizeof(float), clear: (_, _) => { });
    private readonly AlignedBuffer states = new(rows / sizeof(float) + 1);

    public enum State : byte
    {
        Empty,
        Filled,

        /// <summary>Filled, but the last search had to read the row itself too. The next probably will.</summary>
        NearTie,
    }

    public double Scale => scale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* Address(int sourceRow) => (byte*)buffer.Start + (long)sourceRow * rowBytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public State StateOf(int sourceRow) => (State)Volatile.Read(ref ((byte*)states.Start)[sourceRow]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Mark(int sourceRow, State state) => Volatile.Write(ref ((byte*)states.Start)[sourceRow], (byte)state);

    public void Dispose()
    {
        buffer.Dispose();
        states.Dispose();
    }
}
