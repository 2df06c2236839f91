namespace HybridCluster.Kernels;

/// <summary>Owns the values of <see cref="Panels"/>, and lays vectors out in them in the arithmetic chosen.</summary>
internal sealed unsafe class PanelBuffer : IDisposable
{
    private readonly TileKernels kernels;
    private readonly AlignedBuffer values;
    private readonly int columns;

    public PanelBuffer(TileKernels kernels, Arithmetic arithmetic, int columns, ref Panels panels)
    {
        this.kernels = kernels;
        this.columns = columns;
        panels.Arithmetic = arithmetic;
        panels.Depth = arithmetic == Arithmetic.Pairs ? (columns + 1) / 2 : columns;
        values = new AlignedBuffer((long)(panels.Count + TileKernels.PanelWidth) * panels.Depth);
        panels.Values = values.Start;
    }

    /// <summary>
    /// Integers halve the product, but rounding a row costs as much as a few centres, and the wider error leaves more
    /// near ties.
    /// </summary>
    public static Arithmetic Choose(TileKernels kernels, bool? forcePairs, int columns, int centers) =>
        kernels.HasPairs
        && columns <= 1 << 16
        && (forcePairs ?? (columns >= 12 && centers > 12 && (long)columns * centers >= 768))
            ? Arithmetic.Pairs
            : Arithmetic.Floats;

    /// <summary>
    /// Stores factor times a vector of the given length, whose float product with x is off by gamma |x| times the
    /// stored length.
    /// </summary>
    public void Set(in Panels panels, int center, float* vector, float factor, double norm, double gamma)
    {
        const int Width = TileKernels.PanelWidth;
        float* target = panels.Values + (long)(center / Width) * Width * panels.Depth + center % Width;
        if (panels.Arithmetic != Arithmetic.Pairs)
        {
            for (nint c = 0; c < columns; c++)
                target[c * Width] = factor * vector[c];
            panels.Slacks[center] = (float)(-gamma * Math.Abs(factor) * norm);
            return;
        }

        // Adding 1.5 2^23 leaves the nearest integer in a float's low bits.
        float scale = (float)(TileKernels.PairLength / norm);
        for (nint c = 0; c < columns; c++)
            ((short*)(target + c / 2 * Width))[c & 1] = (short)
                BitConverter.SingleToInt32Bits(vector[c] * scale + 12582912f);

        // Each value is off by a half, so each vector by a share e = sqrt(columns) / 2 / length, and the product by 2e
        // + e^2.
        double share = 0.505 * Math.Sqrt(columns) / TileKernels.PairLength * (1 + gamma);
        panels.Scales[center] = (float)(factor * norm / ((double)TileKernels.PairLength * TileKernels.PairLength));
        panels.Slacks[center] = (float)(-(gamma + share * (2 + share)) * Math.Abs(factor) * norm);
    }

    /// <summary>Bounds a tile that has been packed and measured.</summary>
    public void Bound(Tile tile, in Panels panels)
    {
        if (panels.Arithmetic == Arithmetic.Pairs)
            kernels.RoundToPairs(tile, columns);
        kernels.Bound(tile, panels);
    }

    public void Dispose() => values.Dispose();
}
