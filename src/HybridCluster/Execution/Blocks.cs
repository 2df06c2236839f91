namespace HybridCluster.Execution;

/// <summary>
/// Cuts rows into blocks by their shape alone, so that partial results merge alike at any thread count.
/// </summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Size">The rows in each block but the last.</param>
/// <param name="Work">The rough number of arithmetic operations in the whole pass.</param>
internal readonly record struct Blocks(int Rows, int Size, long Work)
{
    private const long WorkPerBlock = 1 << 20;

    public int Count => (int)(((long)Rows + Size - 1) / Size);

    /// <summary>Blocks that are whole tiles, small enough to balance threads and to answer a cancellation.</summary>
    public static Blocks Of(int rows, long workPerRow)
    {
        long work = workPerRow + 16;
        long size = Math.Clamp(Math.Min(WorkPerBlock / work, rows / 16), 32, 4096);
        return new(rows, (int)size & ~31, rows * work);
    }

    /// <summary>At most <paramref name="most"/> blocks, for passes whose partial results are large.</summary>
    public Blocks AtMost(int most) => Count <= most ? this : this with { Size = (int)(((long)Rows + most - 1) / most) };

    public int Start(int block) => block * Size;

    public int End(int block) => (int)Math.Min((block + 1L) * Size, Rows);
}
