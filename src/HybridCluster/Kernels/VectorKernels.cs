using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HybridCluster.Kernels;

/// <summary>
/// The loops of the built-in linear algebra. Like <see cref="DenseKernels"/>, they round alike on every processor.
/// </summary>
internal static unsafe class VectorKernels
{
    /// <summary>The columns that <see cref="RotateRows"/> takes at a time.</summary>
    public const int RotatedColumns = 16;

    /// <summary>x *= factor</summary>
    [MethodImpl(Hot.Code)]
    public static void Scale(Span<double> x, double factor)
    {
        int i = 0;
        for (; i + 4 <= x.Length; i += 4)
            (Vector256.LoadUnsafe(ref x[i]) * factor).StoreUnsafe(ref x[i]);
        for (; i < x.Length; i++)
            x[i] *= factor;
    }

    /// <summary>Gives x length 1, and returns the length that it had. A vector of zeros stays as it is.</summary>
    public static double Normalize(Span<double> x)
    {
        double square = DenseKernels.Dot(x, x);
        double unit = 1;
        if (square < 1e-280)
        {
            if ((unit = DenseKernels.LargestMagnitude(x)) == 0)
                return 0;
            DenseKernels.Divide(x, unit);
            square = DenseKernels.Dot(x, x);
        }
        DenseKernels.Divide(x, Math.Sqrt(square));
        return unit * Math.Sqrt(square);
    }

    /// <summary>sum = (sum + a x) + b y</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTwoScaled(double* x, double a, double* y, double b, double* sum, nint length)
    {
        var first = Vector256.Create(a);
        var second = Vector256.Create(b);
        nint i = 0;
        for (; i + 4 <= length; i += 4)
            (Vector256.Load(sum + i) + first * Vector256.Load(x + i) + second * Vector256.Load(y + i)).Store(sum + i);
        for (; i < length; i++)
            sum[i] = sum[i] + a * x[i] + b * y[i];
    }

    /// <summary>
    /// Rotates each pair of neighbouring rows, from the last pair to the first: for rotation i, rows (x, y) = (i, i +
    /// 1) become (cosine x - sine y, sine x + cosine y). The row that two rotations share stays in registers.
    /// </summary>
    [MethodImpl(Hot.Code)]
    public static void RotateRows(Span<double> rows, int columns, ReadOnlySpan<(double Cosine, double Sine)> rotations)
    {
        Debug.Assert(columns % RotatedColumns == 0);
        fixed (double* first = rows[..((rotations.Length + 1) * columns)])
        {
            for (nint column = 0; column < columns; column += RotatedColumns)
            {
                double* row = first + (nint)rotations.Length * columns + column;
                var y0 = Vector256.Load(row);
                var y1 = Vector256.Load(row + 4);
                var y2 = Vector256.Load(row + 8);
                var y3 = Vector256.Load(row + 12);
                for (int i = rotations.Length - 1; i >= 0; i--)
                {
                    var cosine = Vector256.Create(rotations[i].Cosine);
                    var sine = Vector256.Create(rotations[i].Sine);
                    double* above = row - columns;
                    y0 = Rotate(Vector256.Load(above), y0, cosine, sine, row);
                    y1 = Rotate(Vector256.Load(above + 4), y1, cosine, sine, row + 4);
                    y2 = Rotate(Vector256.Load(above + 8), y2, cosine, sine, row + 8);
                    y3 = Rotate(Vector256.Load(above + 12), y3, cosine, sine, row + 12);
                    row = above;
                }
                y0.Store(row);
                y1.Store(row + 4);
                y2.Store(row + 8);
                y3.Store(row + 12);
            }
        }
    }

    /// <summary>Adds the product of a 4 by depth matrix and a depth by 8 matrix to a 4 by 8 tile.</summary>
    /// <param name="left">Its entry (i, p) is at i leftStep.Row + p leftStep.Column, so it may be a transpose.</param>
    /// <param name="leftStep">See <paramref name="left"/>.</param>
    /// <param name="right">Rows of 8 values.</param>
    /// <param name="depth">The number of terms in each entry.</param>
    /// <param name="stride">From row to row, of <paramref name="right"/> and of the tile.</param>
    /// <param name="tile">The sums.</param>
    [MethodImpl(Hot.Code)]
    public static void AddProductTile(
        double* left,
        (nint Row, nint Column) leftStep,
        double* right,
        int depth,
        nint stride,
        double* tile
    )
    {
        (nint second, nint along) = leftStep;
        nint third = 2 * second;
        nint fourth = 3 * second;
        Vector256<double> a0 = default;
        Vector256<double> a1 = default;
        Vector256<double> b0 = default;
        Vector256<double> b1 = default;
        Vector256<double> c0 = default;
        Vector256<double> c1 = default;
        Vector256<double> d0 = default;
        Vector256<double> d1 = default;
        for (; depth > 0; depth--, left += along, right += stride)
        {
            Vector256<double> low = Vector256.Load(right);
            Vector256<double> high = Vector256.Load(right + 4);
            Vector256<double> x = Vector256.Create(left[0]);
            a0 += x * low;
            a1 += x * high;
            x = Vector256.Create(left[second]);
            b0 += x * low;
            b1 += x * high;
            x = Vector256.Create(left[third]);
            c0 += x * low;
            c1 += x * high;
            x = Vector256.Create(left[fourth]);
            d0 += x * low;
            d1 += x * high;
        }
        AddRow(tile, a0, a1);
        AddRow(tile + stride, b0, b1);
        AddRow(tile + 2 * stride, c0, c1);
        AddRow(tile + 3 * stride, d0, d1);
    }

    // Stores the new y, and returns the new x.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Rotate(
        Vector256<double> x,
        Vector256<double> y,
        Vector256<double> cosine,
        Vector256<double> sine,
        double* newY
    )
    {
        (x * sine + y * cosine).Store(newY);
        return x * cosine - y * sine;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(double* row, Vector256<double> low, Vector256<double> high)
    {
        (Vector256.Load(row) + low).Store(row);
        (Vector256.Load(row + 4) + high).Store(row + 4);
    }
}
