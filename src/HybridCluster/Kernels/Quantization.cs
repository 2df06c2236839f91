using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>How a vector x relates to its rounded form q: x = step q + e.</summary>
internal struct QuantizedHeader
{
    /// <summary>|x|^2</summary>
    public float Square;

    public float Step;

    /// <summary>An upper bound on |e|.</summary>
    public float Residual;
}

/// <summary>
/// The limits under which a row and a centre, rounded to bytes, multiply exactly in 16-bit sums. Columns come in
/// chunks. One sum takes the first two of every four columns of a chunk, and another the last two: call these its
/// halves.
/// </summary>
/// <param name="Largest">No integer is larger in magnitude.</param>
/// <param name="HalfLength">No half is longer before it is rounded, which adds at most sqrt(32) / 2.</param>
/// <param name="Offset">Is added to each integer as it is stored.</param>
internal readonly record struct ByteFormat(float Largest, float HalfLength, int Offset)
{
    public const int ChunkColumns = 64;

    /// <summary>A lane holds four columns, so a chunk takes this many steps of the product.</summary>
    public const int ChunkSteps = ChunkColumns / 4;

    /// <summary>
    /// The room before a stored row for its <see cref="QuantizedHeader"/>: one block of the transposition.
    /// </summary>
    public const int HeaderBytes = 16;

    // Two products fit 16 bits, as 2 * 255 * 64 < 2^15. So does a half's, by Cauchy-Schwarz: 210.9 * 154.9 < 2^15.
    // The offset's share may overflow on the way, which a sum that wraps forgives.
    public static ByteFormat Rows => new(127, 208, 128);

    public static ByteFormat Centers => new(64, 152, 0);

    /// <summary>The bytes of a stored row: the header, and the columns up to a multiple of 16.</summary>
    public static int RowBytes(int columns) => HeaderBytes + ((columns + 15) & ~15);
}

/// <summary>Rounds vectors to bytes, each with the finest step that its <see cref="ByteFormat"/> allows.</summary>
internal static unsafe class Quantization<V>
    where V : struct, ILanes<V>
{
    // A finer step would have products that underflow.
    private const float FinestStep = 1e-18f;

    /// <summary>Writes one byte for each value. The length is a multiple of 16, padded with zeros.</summary>
    [MethodImpl(Hot.Code)]
    public static QuantizedHeader Round(float* x, int length, in ByteFormat format, byte* bytes)
    {
        Debug.Assert(length % 16 == 0 && V.HasIntegers);
        var header = Measure(x, length, format);
        V step = V.All(header.Step);
        V inverse = V.All(1 / header.Step);
        V rounder = V.All(TileKernels.Rounder + format.Offset);
        V squares = default;
        for (nint c = 0; c < length; c += V.Count)
        {
            V value = V.Load(x + c);
            V rounded = V.MultiplyAdd(value, inverse, rounder);
            V.StoreBytes(rounded, bytes + c);
            V error = V.MultiplyAdd(rounder - rounded, step, value);
            V.AddProduct(error, error, ref squares);
        }
        // The factor covers the rounding of this sum, and the constant squares that underflowed.
        header.Residual = 1.01f * MathF.Sqrt(V.Sum(squares) + 1e-30f);
        return header;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static QuantizedHeader Measure(float* x, int length, in ByteFormat format)
    {
        V largestSquare = default;
        Vector128<float> longestHalf = default;
        Vector128<float> total = default;
        for (nint c = 0; c < length; )
        {
            V squares = default;
            for (nint end = Math.Min(c + ByteFormat.ChunkColumns, length); c < end; c += V.Count)
            {
                V square = V.Load(x + c) * V.Load(x + c);
                largestSquare = V.Max(largestSquare, square);
                squares += square;
            }
            var quad = V.SumQuads(squares);
            total += quad;
            longestHalf = Vector128.MaxNative(
                longestHalf,
                quad + Vector128.Shuffle(quad, Vector128.Create(1, 0, 3, 2))
            );
        }
        var steps = Vector128.MaxNative(
            V.MaxQuads(largestSquare) * (1 / (format.Largest * format.Largest)),
            longestHalf * (1 / (format.HalfLength * format.HalfLength))
        );
        float stepSquare = float.MaxNative(float.MaxNative(steps[0], steps[1]), float.MaxNative(steps[2], steps[3]));
        return new() { Square = Vector128.Sum(total), Step = MathF.Sqrt(stepSquare) + FinestStep };
    }
}
