using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HybridCluster.Kernels;

/// <summary>A source that can be advanced, so that the rows of a block have constant numbers.</summary>
internal interface IRowSource<TSelf> : IQuadSource
{
    TSelf From(int row);
}

/// <summary>Float rows as they are.</summary>
internal readonly unsafe struct RawSource(byte** rows) : IRowSource<RawSource>
{
    public RawSource From(int row) => new(rows + row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Quad(int row, nint column) => Vector128.Load((float*)rows[row] + column);
}

/// <summary>Rows whose bits are only moved, four bytes for a column.</summary>
internal readonly unsafe struct BitSource(byte** rows) : IRowSource<BitSource>
{
    public BitSource From(int row) => new(rows + row);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Quad(int row, nint column) => Vector128.Load((float*)rows[row] + column);
}

/// <summary>Rows that are scaled and shifted in double precision, and only then rounded.</summary>
/// <remarks>
/// The element type is a flag, because the ahead-of-time compiler cannot specialise <see cref="ILanes{V}.Quads"/> for a
/// generic source.
/// </remarks>
internal readonly unsafe struct ShiftedSource(byte** rows, bool isSingle, double* factors, double* origin)
    : IRowSource<ShiftedSource>
{
    public ShiftedSource From(int row) => new(rows + row, isSingle, factors + row, origin);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float One(int row, nint column) => (float)(Raw(row, column) * factors[row] - origin[column]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Quad(int row, nint column)
    {
        var values = isSingle
            ? DenseKernels.Load((float*)rows[row] + column)
            : Vector256.Load((double*)rows[row] + column);
        return Narrow(values * Vector256.Create(factors[row]) - Vector256.Load(origin + column));
    }

    /// <summary>One column of the first four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Column(nint column) =>
        Narrow(
            Vector256.Create(Raw(0, column), Raw(1, column), Raw(2, column), Raw(3, column)) * Vector256.Load(factors)
                - Vector256.Create(origin[column])
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<float> Narrow(Vector256<double> x) =>
        Avx.IsSupported ? Avx.ConvertToVector128Single(x) : Vector128.Narrow(x.GetLower(), x.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Raw(int row, nint column) => isSingle ? ((float*)rows[row])[column] : ((double*)rows[row])[column];
}
