using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Spectral;

/// <summary>The points' scatter matrix over their cost, known by its products with vectors.</summary>
internal abstract unsafe class Scatter : IDisposable
{
    /// <summary>The length of the vectors.</summary>
    public abstract int Order { get; }

    /// <summary>The column of the data that an entry of the vectors stands for.</summary>
    public virtual int Column(int entry) => entry;

    /// <summary>y = S x</summary>
    public abstract void Multiply(double* x, double* y);

    /// <summary>
    /// The fixed start of the search for a direction. It is irregular, so that no symmetry of the data hides an
    /// eigenvector from it.
    /// </summary>
    public void Start(int direction, Span<double> vector)
    {
        for (int e = 0; e < vector.Length; e++)
            vector[e] = Hash(((long)direction << 32) + Column(e)) - 0.5;
    }

    public abstract void Dispose();

    /// <summary>A fixed number in [0, 1) for each key.</summary>
    public static double Hash(long key) => new Rng((ulong)key * 0xD1342543DE82EF95).NextDouble();
}

/// <summary>The matrix itself, which repays its making when the columns are few.</summary>
internal sealed unsafe class StoredScatter(Centers gram, LinearAlgebra algebra) : Scatter
{
    private readonly AlignedMatrix matrix = AlignedMatrix.CopyOf(gram);

    public override int Order => matrix.Columns;

    public override void Multiply(double* x, double* y) => algebra.Multiply(matrix, Order, x, y);

    public override void Dispose() => matrix.Dispose();
}

/// <summary>
/// One pass for each product, which reads a row once for both its projection and its sum. The centring is implicit,
/// S v = sum of t x - (sum of t) m with t = w (x . v - m . v), so sparse rows stay sparse. Columns that they all lack
/// are left out.
/// </summary>
internal sealed unsafe class StreamedScatter : Scatter
{
    private readonly CenteredPoints points;
    private readonly int[]? sample;
    private readonly int[] columns;
    private readonly Blocks parts;
    private readonly double[] message;

    // Each part's sum and then its sum of t; after the parts, the vector in all columns.
    private readonly AlignedMatrix sums;

    /// <summary>With a sample, only those rows add to the matrix.</summary>
    public StreamedScatter(CenteredPoints points, int[]? sample = null)
    {
        this.points = points;
        this.sample = sample;
        parts = GroupSums.PartsOf(sample is null ? points.Rows : points.Rows.Select(sample));
        columns = UsedColumns(points);
        message = new double[columns.Length + 1];
        sums = new(parts.Count + 1, points.Columns + 1);
    }

    public override int Order => columns.Length;

    public override int Column(int entry) => columns[entry];

    public override void Multiply(double* x, double* y)
    {
        double* vector = sums.Address(parts.Count);
        double offset = 0;
        for (int e = 0; e < columns.Length; e++)
        {
            vector[columns[e]] = x[e];
            offset += points.Mean[columns[e]] * x[e];
        }
        points.Problem.Workers.For(parts.Count, parts.Work, (part, _) => AddPart(part, offset));

        Array.Clear(message);
        for (int part = 0; part < parts.Count; part++)
        {
            double* sum = sums.Address(part);
            for (int e = 0; e < columns.Length; e++)
            {
                message[e] += sum[columns[e]];
                sum[columns[e]] = 0;
            }
            message[^1] += sum[points.Columns];
        }
        points.Problem.Ranks.Sum(message);
        for (int e = 0; e < columns.Length; e++)
            y[e] = message[e] - message[^1] * points.Mean[columns[e]];
    }

    public override void Dispose() => sums.Dispose();

    private static int[] UsedColumns(CenteredPoints points)
    {
        bool[] used = new bool[points.Columns];
        if (points.Rows.IsSparse)
            MarkStoredColumns(points, used);
        else
            Array.Fill(used, true);
        if (points.Problem.Ranks.IsDistributed)
        {
            double[] users = Array.ConvertAll(used, here => here ? 1.0 : 0);
            points.Problem.Ranks.Sum(users);
            used = Array.ConvertAll(users, count => count > 0);
        }
        int[] columns = new int[used.AsSpan().Count(true)];
        for (int column = 0, entry = 0; column < used.Length; column++)
        {
            if (used[column])
                columns[entry++] = column;
        }
        return columns;
    }

    private static void MarkStoredColumns(CenteredPoints points, bool[] used)
    {
        for (int i = 0; i < points.Rows.Count; i++)
        {
            CenteredPoints.Poll(points.Problem, i);
            if (points.Rows.Weight(i) == 0)
                continue;
            var row = points.Rows[i];
            for (int e = 0; e < row.Length; e++)
                used[row.Indices[e]] = true;
        }
    }

    private void AddPart(int part, double offset)
    {
        Span<double> vector = sums[parts.Count][..^1];
        Span<double> sum = sums[part];
        double total = 0;
        for (int s = parts.Start(part), end = parts.End(part); s < end; s++)
        {
            CenteredPoints.Poll(points.Problem, s);
            int i = sample?[s] ?? s;
            int next = Math.Min(s + 1, end - 1);
            points.Rows.Prefetch(sample?[next] ?? next);
            double weight = points.Weight(i);
            if (weight == 0)
                continue;
            double factor = points.Factor(i);
            double t = weight * (factor * points.Rows[i].Dot(vector) - offset) / points.Cost;
            points.Rows[i].AddTo(sum, t * factor);
            total += t;
        }
        sum[^1] = total;
    }
}
