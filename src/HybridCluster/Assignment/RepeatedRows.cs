using HybridCluster.Data;
using HybridCluster.Execution;

namespace HybridCluster.Assignment;

/// <summary>
/// A problem's distinct rows in the order in which they first occur, each weighted by its copies. Copies have the same
/// nearest centre, and a weighted sum is exact, so Lloyd's method takes the same steps on these as on all rows.
/// </summary>
internal sealed class RepeatedRows : IDisposable
{
    // Joining reads every row once and copies the distinct ones, so there must be many rows, and many copies of each.
    private const int LeastRows = 1 << 15;
    private const int LeastCopies = 4;

    // The tables take up to four times the size of the distinct rows. They may have this, and a quarter of the data.
    private const long SpareBytes = 1 << 25;

    // Each part may hold all distinct rows, so only narrow ones are worth several tables.
    private const int MostParts = 4;
    private const int MostBytesForParts = 32;

    private readonly WorkerPool workers;
    private readonly Blocks parts;

    // Each row's number in its part's table, and for each later part, those rows' numbers in the first.
    private readonly int[] numbers;
    private readonly int[]?[] renumbered;

    private RepeatedRows(Problem whole, Blocks parts, DistinctTable table, int[] numbers, int[]?[] renumbered)
    {
        workers = whole.Workers;
        this.parts = parts;
        this.numbers = numbers;
        this.renumbered = renumbered;
        Problem = new(
            table.ToRows(),
            whole.Distance,
            workers,
            new Ranks(null, table.Count),
            whole.Cache.Magnitude,
            whole.Tuning
        )
        {
            JoinedRows = numbers.Length,
        };
    }

    public Problem Problem { get; }

    /// <summary>
    /// Null unless the rows are dense, unweighted and on one rank, most are repeats, and k are distinct.
    /// </summary>
    public static RepeatedRows? Of(Problem problem, int k)
    {
        var rows = problem.Rows;
        bool? forced = problem.Tuning.JoinRows;
        if (rows.IsSparse || rows.IsWeighted || problem.Ranks.IsDistributed || !(forced ?? rows.Count >= LeastRows))
            return null;
        if (forced is not null)
            return Join(problem, k, expected: 0, most: rows.Count);

        // The limit counts every value as a double, so that floats and doubles are joined alike.
        long affordable =
            (SpareBytes + (long)rows.Count * (rows.Columns + 32)) / (4L * sizeof(double) * (rows.Columns + 1));
        long most = Math.Min(Math.Min(rows.Count / LeastCopies, affordable), (1 << 28) / (rows.Columns + 1L));
        double expected = EstimateDistinct(rows);
        return expected <= most ? Join(problem, k, (int)expected, (int)most) : null;
    }

    /// <summary>All rows' labels, given those of the distinct rows. It can be called once.</summary>
    public int[] Expand(int[] labels)
    {
        workers.For(parts.Count, parts.Work, (part, _) =>
        {
            int[] partLabels = renumbered[part] is { } map ? Array.ConvertAll(map, number => labels[number]) : labels;
            foreach (ref int number in numbers.AsSpan(parts.Start(part)..parts.End(part)))
                number = partLabels[number];
        });
        return numbers;
    }

    public void Dispose()
    {
        Problem.Cache.Dispose();
        (Problem.Rows.Owner as IDisposable)?.Dispose();
    }

    // The parts' tables are merged in order, so their number changes nothing.
    private static RepeatedRows? Join(Problem problem, int k, int expected, int most)
    {
        var rows = problem.Rows;
        int count = rows.RowBytes <= MostBytesForParts ? Math.Min(problem.Workers.Size, MostParts) : 1;
        var parts = new Blocks(rows.Count, (int)((rows.Count + count - 1L) / count), 16 * rows.Bytes);
        var tables = new DistinctTable[parts.Count];
        int[] numbers = GC.AllocateUninitializedArray<int>(rows.Count);
        problem.Workers.For(parts.Count, parts.Work, (part, _) =>
        {
            var table = tables[part] = new(rows.Columns, rows.IsSingle);
            table.Reserve(Math.Min(2 * expected, most));
            int step = Math.Max(1, (1 << 16) / rows.Columns);
            for (long start = parts.Start(part); start < parts.End(part) && table.Count <= most; start += step)
            {
                problem.Workers.Cancellation.ThrowIfCancellationRequested();
                table.Add(rows, (int)start, (int)Math.Min(start + step, parts.End(part)), numbers);
            }
        });

        int[]?[] renumbered = new int[parts.Count][];
        for (int part = 1; part < parts.Count && tables[0].Count <= most; part++)
            renumbered[part] = tables[0].Add(tables[part]);
        return tables[0].Count <= most && tables[0].Count >= k
            ? new(problem, parts, tables[0], numbers, renumbered)
            : null;
    }

    // Chao's estimate from a sample, by the rows seen once and twice. It errs low, and then the join gives up in time.
    private static double EstimateDistinct(Rows rows)
    {
        int[] sample = new int[Math.Min(4 * (int)Math.Sqrt(rows.Count), 1 + (1 << 20) / rows.Columns)];
        var rng = new Rng(0);
        for (int s = 0; s < sample.Length; s++)
            sample[s] = (int)((s + rng.NextDouble()) * rows.Count / sample.Length);
        var table = new DistinctTable(rows.Columns, rows.IsSingle);
        table.Add(rows.Select(sample), 0, sample.Length, new int[sample.Length]);
        double once = Enumerable.Range(0, table.Count).Count(number => table.Copies(number) == 1);
        double twice = Enumerable.Range(0, table.Count).Count(number => table.Copies(number) == 2);
        return table.Count + once * (once - 1) / (2 * (twice + 1));
    }
}
