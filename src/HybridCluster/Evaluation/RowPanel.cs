using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Kernels;

namespace HybridCluster.Evaluation;

/// <summary>
/// Sixteen rows laid out by column, so that each value of another row meets all of them at once. For one thread.
/// </summary>
internal sealed unsafe class RowPanel(Problem problem)
{
    public const int Lanes = 16;

    private readonly Rows rows = problem.Rows;
    private readonly Centers columns = new(problem.Rows.Columns, Lanes);
    private readonly int[] loaded = new int[Lanes];
    private readonly double[] fromZero = new double[Lanes];
    private readonly bool[] isStored = new bool[problem.Rows.IsSparse ? problem.Rows.Columns : 0];
    private readonly bool isSquared = problem.Distance.FilterForm == FilterForm.SquaredDifferences;
    private int count;

    /// <summary>Takes up at most <see cref="Lanes"/> rows; for the cosine, their directions.</summary>
    public void Load(ReadOnlySpan<int> selected)
    {
        for (int lane = 0; lane < count; lane++)
            Write(lane, 0);
        selected.CopyTo(loaded);
        count = selected.Length;
        Array.Clear(fromZero);
        for (int lane = 0; lane < count; lane++)
            Write(lane, problem.Distance.RowFactor(rows[loaded[lane]]));
    }

    /// <summary>
    /// For each row taken up, the sum over the others of weight times distance, which for the Euclidean one is not
    /// squared.
    /// </summary>
    public void SumDistances(ReadOnlySpan<int> others, Span<double> sums)
    {
        sums.Clear();
        fixed (double* totals = sums[..Lanes])
        {
            if (problem.Distance is Precomputed)
                LookUp(others, totals);
            else if (problem.Distance.IsSpherical)
                Sum<Product>(others, totals);
            else if (isSquared)
                Sum<SquaredDifference>(others, totals);
            else
                Sum<AbsoluteDifference>(others, totals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Term<TTerm>(Vector256<double> x, double* panel, bool sparse)
        where TTerm : struct, ITerm =>
        sparse && typeof(TTerm) != typeof(Product)
            ? TTerm.Of(x, Vector256.Load(panel)) - TTerm.Of(default, Vector256.Load(panel))
            : TTerm.Of(x, Vector256.Load(panel));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Meet<TTerm>(in Row row, double* panel, bool sparse, double* terms)
        where TTerm : struct, ITerm
    {
        Vector256<double> s0 = default;
        Vector256<double> s1 = default;
        Vector256<double> s2 = default;
        Vector256<double> s3 = default;
        for (int e = 0; e < row.Length; e++)
        {
            var x = Vector256.Create(row.Value(e));
            double* column = panel + (nint)(sparse ? row.Indices[e] : e) * Lanes;
            s0 += Term<TTerm>(x, column, sparse);
            s1 += Term<TTerm>(x, column + 4, sparse);
            s2 += Term<TTerm>(x, column + 8, sparse);
            s3 += Term<TTerm>(x, column + 12, sparse);
        }
        s0.Store(terms);
        s1.Store(terms + 4);
        s2.Store(terms + 8);
        s3.Store(terms + 12);
    }

    private void Write(int lane, double factor)
    {
        var row = rows[loaded[lane]];
        for (int e = 0; e < row.Length; e++)
        {
            double value = factor * row.Value(e);
            columns[row.Column(e)][lane] = value;
            fromZero[lane] += isSquared ? value * value : Math.Abs(value);
        }
    }

    [MethodImpl(Hot.Code)]
    private void Sum<TTerm>(ReadOnlySpan<int> others, double* totals)
        where TTerm : struct, ITerm
    {
        double* terms = stackalloc double[Lanes];
        var cancellation = problem.Workers.Cancellation;
        fixed (double* panel = columns.Values)
        {
            foreach (int other in others)
            {
                cancellation.ThrowIfCancellationRequested();
                var row = rows[other];
                if (row.IsSparse)
                    MeetSparse<TTerm>(row, panel, terms);
                else
                    Meet<TTerm>(row, panel, sparse: false, terms);
                double weight = rows.Weight(other);
                double factor = typeof(TTerm) == typeof(Product) ? problem.Distance.RowFactor(row) : 1;

                // A row of zeros is at cosine distance 1 from every row but itself.
                int self = typeof(TTerm) == typeof(Product) ? loaded.AsSpan(0, count).IndexOf(other) : -1;
                if (self >= 0)
                    terms[self] = double.PositiveInfinity;
                for (int lane = 0; lane < Lanes; lane += 4)
                {
                    var distance = Vector256.Load(terms + lane);
                    if (typeof(TTerm) == typeof(SquaredDifference))
                        distance = Vector256.Sqrt(distance);
                    if (typeof(TTerm) == typeof(Product))
                        distance = Vector256.MaxNumber(Vector256<double>.One - distance * factor, default);
                    (Vector256.Load(totals + lane) + distance * weight).Store(totals + lane);
                }
            }
        }
    }

    // The panel row's distance from zero, corrected in the stored columns; where that cancels, the plain sum.
    [MethodImpl(Hot.Code)]
    private void MeetSparse<TTerm>(in Row row, double* panel, double* terms)
        where TTerm : struct, ITerm
    {
        Meet<TTerm>(row, panel, sparse: true, terms);
        if (typeof(TTerm) == typeof(Product))
            return;
        for (int lane = 0; lane < Lanes; lane++)
        {
            terms[lane] += fromZero[lane];
            if (terms[lane] * 1024 < fromZero[lane])
                terms[lane] = Plain<TTerm>(row, lane);
        }
    }

    private double Plain<TTerm>(in Row row, int lane)
        where TTerm : struct, ITerm
    {
        double sum = 0;
        var own = rows[loaded[lane]];
        for (int e = 0; e < row.Length; e++)
        {
            sum += TTerm.Of(row.Value(e), columns[row.Column(e)][lane]);
            isStored[row.Column(e)] = true;
        }
        for (int e = 0; e < own.Length; e++)
            sum += isStored[own.Column(e)] ? 0 : TTerm.Of(0, own.Value(e));
        for (int e = 0; e < row.Length; e++)
            isStored[row.Column(e)] = false;
        return sum;
    }

    private void LookUp(ReadOnlySpan<int> others, double* totals)
    {
        problem.Workers.Cancellation.ThrowIfCancellationRequested();
        for (int lane = 0; lane < count; lane++)
        {
            var row = rows[loaded[lane]];
            foreach (int other in others)
                totals[lane] += rows.Weight(other) * row.Value(rows.Source(other));
        }
    }
}
