using System.Runtime.CompilerServices;

namespace HybridCluster.Kernels;

/// <summary>Owns the values of <see cref="Panels"/>, and lays vectors out in them in one arithmetic.</summary>
internal sealed unsafe class PanelBuffer : IDisposable
{
    private const int Width = TileKernels.PanelWidth;

    private readonly TileKernels kernels;
    private readonly AlignedBuffer values;
    private readonly int columns;

    public PanelBuffer(TileKernels kernels, Arithmetic arithmetic, int columns, ref Panels panels)
    {
        this.kernels = kernels;
        this.columns = columns;
        panels.Arithmetic = arithmetic;
        panels.Steps = arithmetic switch
        {
            Arithmetic.Pairs => (columns + 1) / 2,
            Arithmetic.Bytes => (columns + 3) / 4,
            _ => columns,
        };
        int chunks = (panels.Steps + ByteFormat.ChunkSteps - 1) / ByteFormat.ChunkSteps;
        panels.Depth = panels.Steps + (arithmetic == Arithmetic.Bytes ? chunks : 0);
        values = new AlignedBuffer((long)(panels.Count + Width) * panels.Depth);
        panels.Values = values.Start;
    }

    /// <summary>Stores factor times a vector, and the slacks that cover its product's error.</summary>
    /// <param name="panels">As the constructor set them up.</param>
    /// <param name="center">The vector's number.</param>
    /// <param name="vector">Padded with zeros to a multiple of 16.</param>
    /// <param name="factor">A power of two, or its negative.</param>
    /// <param name="norm">The vector's length.</param>
    /// <param name="gamma">A float product is off by this share of the product of the lengths.</param>
    [MethodImpl(Hot.Code)]
    public void Set(in Panels panels, int center, float* vector, float factor, double norm, double gamma)
    {
        float* target = panels.Values + (long)(center / Width) * Width * panels.Depth + center % Width;
        double slack = gamma * norm;
        if (panels.Arithmetic == Arithmetic.Pairs)
        {
            SetPairs(target, vector, (float)(TileKernels.PairLength / norm));
            panels.Scales[center] = (float)(factor * norm / ((double)TileKernels.PairLength * TileKernels.PairLength));

            // Each value is off by a half, so each vector by a share e, and the product by 2e + e^2.
            double share = 0.505 * Math.Sqrt(columns) / TileKernels.PairLength * (1 + gamma);
            slack += share * (2 + share) * norm;
        }
        else if (panels.Arithmetic == Arithmetic.Bytes)
        {
            var header = SetBytes(target, vector, panels.Steps);
            panels.Scales[center] = factor * header.Step;

            // With residuals e of the row and f of the vector v, the product is off by at most |x| |f| + |e| (|v| +
            // |f|).
            slack += header.Residual;
            panels.ResidualSlacks[center] = (float)(-Math.Abs(factor) * (norm + header.Residual));
        }
        else
        {
            for (nint c = 0; c < columns; c++)
                target[c * Width] = factor * vector[c];
        }
        panels.Slacks[center] = (float)(-Math.Abs(factor) * slack);
    }

    public void Dispose() => values.Dispose();

    [MethodImpl(Hot.Code)]
    private void SetPairs(float* target, float* vector, float scale)
    {
        for (nint c = 0; c < columns; c++)
        {
            int rounded = BitConverter.SingleToInt32Bits(vector[c] * scale + TileKernels.Rounder);
            ((short*)(target + c / 2 * Width))[c & 1] = (short)rounded;
        }
    }

    // Each chunk begins with what its two sums start from: the negative of what the rows' offset adds to them.
    [SkipLocalsInit]
    [MethodImpl(Hot.Code)]
    private QuantizedHeader SetBytes(float* target, float* vector, int steps)
    {
        int length = (columns + 15) & ~15;
        int* quads = stackalloc int[length / 4];
        var header = kernels.RoundToBytes(vector, length, ByteFormat.Centers, (byte*)quads);
        for (int first = 0; first < steps; first += ByteFormat.ChunkSteps)
        {
            short* start = (short*)target;
            target += Width;
            int low = 0;
            int high = 0;
            for (int step = first; step < Math.Min(first + ByteFormat.ChunkSteps, steps); step++, target += Width)
            {
                sbyte* quad = (sbyte*)(quads + step);
                low += quad[0] + quad[1];
                high += quad[2] + quad[3];
                *(int*)target = quads[step];
            }
            start[0] = (short)(-ByteFormat.Rows.Offset * low);
            start[1] = (short)(-ByteFormat.Rows.Offset * high);
        }
        return header;
    }
}
