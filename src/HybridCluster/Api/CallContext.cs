using HybridCluster.Assignment;
using HybridCluster.Data;
using HybridCluster.Distances;
using HybridCluster.Execution;
using HybridCluster.Kernels;

namespace HybridCluster.Api;

/// <summary>Where a public call runs.</summary>
/// <param name="Threads">0 for all cores.</param>
/// <param name="Collective">Null for this process alone.</param>
/// <param name="Tuning">Null to leave all to the library.</param>
/// <param name="Cancellation">Ends the call.</param>
internal readonly record struct RunSettings(
    int Threads,
    ICollective? Collective,
    Tuning? Tuning,
    CancellationToken Cancellation
);

/// <summary>
/// The entry of every public call: it pins, checks and scales the rows, and owns the threads until it is disposed.
/// </summary>
internal sealed class CallContext : IDisposable
{
    private readonly PinnedRows pinned;
    private readonly WorkerPool workers;
    private readonly Rows? scaled;
    private UsedColumns? usedColumns;

    private CallContext(Dataset data, RunSettings settings, Preprocessing? known, Metric metric, Scaling scaling)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (settings.Threads < 0)
            throw new InvalidInputException(
                $"The number of threads is {settings.Threads}: give 1 or more, or 0 for all cores."
            );
        var tuning = settings.Tuning ?? Tuning.Default;
        tuning = tuning with { InstructionSet = tuning.InstructionSet ?? InstructionSets.Chosen };
        workers = new WorkerPool(settings.Threads, settings.Cancellation) { Eager = tuning.EagerThreads };
        pinned = data.Pin(tuning.SpareBytes ?? long.MaxValue);
        try
        {
            var ranks = new Ranks(settings.Collective, data.Rows);
            CheckShape(data, known, ranks);
            Summary = RowChecks.Check(pinned.Rows, workers, ranks);
            if (known is null && Summary.CountedRows == 0)
                throw new InvalidInputException(
                    ranks.TotalRows == 0 ? "The data have no rows." : "Every row has weight 0: at least one needs more."
                );

            var scaler = known?.Scaler
                ?? Scaler.Fit(
                    scaling,
                    pinned.Rows,
                    workers,
                    ranks,
                    shiftsMatter: metric.Distance is { IgnoresShifts: false }
                );
            scaled = scaler.Apply(pinned.Rows, workers);
            if (scaled != pinned.Rows)
                Summary = RowChecks.Check(scaled, workers, ranks);
            Preprocessing = known
                ?? new(metric, metric.Bind(scaled, workers, ranks), scaler, data.Columns, data.ColumnNames);
            Problem = new Problem(scaled, Preprocessing.Distance, workers, ranks, Summary.Magnitude, tuning);
            CheckDomain();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Problem Problem { get; private set; }

    public Preprocessing Preprocessing { get; }

    public RowSummary Summary { get; }

    /// <summary>What the caller should know about the result.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>
    /// Where the fit keeps its progress, if anywhere. A cancelled fit writes what it holds as it ends.
    /// </summary>
    public Checkpoints? Checkpoints { get; set; }

    /// <summary>For training rows, to which the scaling and the metric are fitted.</summary>
    public static CallContext ToFit(Dataset data, Metric metric, Scaling scaling, RunSettings settings) =>
        new(data, settings, null, metric, scaling);

    /// <summary>For rows that are measured as a model's were. There need not be any.</summary>
    public static CallContext ToApply(Dataset data, Preprocessing preprocessing, RunSettings settings) =>
        new(data, settings, preprocessing, preprocessing.Metric, preprocessing.Scaler.Kind);

    /// <summary>
    /// Makes <see cref="Problem"/> leave out empty columns, where they are many and the best centres are zero there.
    /// </summary>
    public void DropEmptyColumns()
    {
        if (Problem.Ranks.IsDistributed || !Preprocessing.Distance.IgnoresEmptyColumns)
            return;
        usedColumns = UsedColumns.Of(Problem.Rows);
        if (usedColumns is null)
            return;
        Problem = new Problem(
            usedColumns.Rows,
            Preprocessing.Distance,
            workers,
            Problem.Ranks,
            Summary.Magnitude,
            Problem.Tuning
        );
    }

    /// <summary>Centres of <see cref="Problem"/>, in all of the data's columns.</summary>
    public Centers Widen(Centers centers) => usedColumns?.Widen(centers) ?? centers;

    /// <summary>Refuses a number of clusters that the rows cannot fill.</summary>
    public void CheckClusters(int k)
    {
        if (k < 1)
            throw new InvalidInputException($"k is {k}, but at least 1 cluster is needed.");
        if (Preprocessing.Distance.IsSpherical)
            CheckDirections();
        if (k > Summary.CountedRows)
        {
            string which = Summary.CountedRows < Problem.Ranks.TotalRows ? " with a weight above 0" : "";
            string rows = Summary.CountedRows == 1 ? "row" : "rows";
            throw new InvalidInputException(
                $"k is {k}, but the data have only {Summary.CountedRows} {rows}{which}. Ask for fewer clusters."
            );
        }
    }

    public void Dispose()
    {
        workers.Dispose();
        Problem?.Cache.Dispose();
        (scaled?.Owner as IDisposable)?.Dispose();
        pinned.Dispose();
        if (workers.Cancellation.IsCancellationRequested)
            Checkpoints?.Flush();
    }

    private static void CheckShape(Dataset data, Preprocessing? known, Ranks ranks)
    {
        double[] widths = ranks.Gather(data.Columns);
        if (widths.AsSpan().ContainsAnyExcept(widths[0]))
            throw new InvalidInputException(
                $"The ranks' rows have different numbers of columns: {string.Join(", ", widths)}."
            );
        if (known is not null && known.Columns != data.Columns)
            throw new InvalidInputException(
                $"The model has {known.Columns} columns, but the data have {data.Columns}."
            );
    }

    /// <summary>A row of zeros has no direction. Some get a notice, and nothing but such rows is refused.</summary>
    private void CheckDirections()
    {
        long own = 0;
        for (int row = 0; row < Problem.Rows.Count; row++)
            own += Problem.Rows.Weight(row) > 0 && IsZero(Problem.Rows[row]) ? 1 : 0;
        long zeros = (long)Problem.Ranks.Sum(own);
        if (zeros == 0)
            return;
        if (zeros == Summary.CountedRows)
        {
            throw new InvalidInputException(
                "Every row that has weight is zero, so none has a direction for the cosine metric."
            );
        }
        string notice =
            $"{zeros} {(zeros == 1 ? "row is" : "rows are")} all zeros. Such a row has no direction: it is at cosine "
            + "distance 1 from every centre, so its label means nothing.";
        if (!Notices.Contains(notice))
            Notices.Add(notice);
    }

    // It stops at the first value of almost any row, so it costs no pass over the data.
    private static bool IsZero(in Row row)
    {
        for (int e = 0; e < row.Length; e++)
        {
            if (row.Value(e) != 0)
                return false;
        }
        return true;
    }

    private void CheckDomain()
    {
        if (!Preprocessing.Distance.HasDomain)
            return;
        try
        {
            Problem.Ranks.Together(() => workers.For(Problem.RowBlocks, CheckRows));
        }
        catch (InvalidInputException refusal) when (refusal.Row is { } row && Preprocessing.Scaler.Kind != Scaling.None)
        {
            throw new InvalidInputException(row, refusal.Column, $"after scaling, {refusal.Reason}");
        }

        void CheckRows(int start, int end)
        {
            for (int i = start; i < end; i++)
                Preprocessing.Distance.CheckRow(Problem.Rows[i], Preprocessing.Columns, Problem.Ranks.FirstRow + i);
        }
    }
}
