namespace HybridCluster;

/// <summary>Where a public call runs.</summary>
/// <param name="Threads">0 for all cores.</param>
/// <param name="Collective">Null for this process alone.</param>
/// <param name="Tuning">Null to leave all to the library.</param>
/// <param name="Cancellation">Ends the call.</param>
internal readonly record struct Placement(
    int Threads,
    ICollective? Collective,
    Tuning? Tuning,
    CancellationToken Cancellation
);

/// <summary>
/// The entry of every public call: it pins, checks and scales the rows, and owns the threads until it is disposed.
/// </summary>
internal sealed class Call : IDisposable
{
    private readonly PinnedRows pinned;
    private readonly Team team;
    private readonly Rows? scaled;
    private UsedColumns? usedColumns;

    private Call(Dataset data, Placement placement, Space? known, Metric metric, Scaling scaling)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (placement.Threads < 0)
            throw new InvalidInputException(
                $"The number of threads is {placement.Threads}: give 1 or more, or 0 for all cores."
            );
        var tuning = placement.Tuning ?? Tuning.Default;
        tuning = tuning with { InstructionSet = tuning.InstructionSet ?? InstructionSets.Chosen };
        team = new Team(placement.Threads, placement.Cancellation) { Eager = tuning.EagerThreads };
        pinned = data.Pin();
        try
        {
            var ranks = new Ranks(placement.Collective, data.Rows);
            CheckShape(data, known, ranks);
            Summary = RowChecks.Check(pinned.Rows, team, ranks);
            if (known is null && Summary.CountedRows == 0)
                throw new InvalidInputException(
                    ranks.TotalRows == 0 ? "The data have no rows." : "Every row has weight 0: at least one needs more."
                );

            var scaler = known?.Scaler
                ?? Scaler.Fit(scaling, pinned.Rows, team, ranks, shiftsMatter: metric.Geometry is { HasDomain: true });
            scaled = scaler.Apply(pinned.Rows, team);
            if (scaled != pinned.Rows)
                Summary = RowChecks.Check(scaled, team, ranks);
            Space = known ?? new(metric, metric.Bind(scaled, team, ranks), scaler, data.Columns, data.ColumnNames);
            Problem = new Problem(scaled, Space.Geometry, team, ranks, Summary.Magnitude, tuning);
            CheckDomain();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Problem Problem { get; private set; }

    public Space Space { get; }

    public RowSummary Summary { get; }

    /// <summary>What the caller should know about the result.</summary>
    public List<string> Notices { get; } = [];

    /// <summary>
    /// Where the fit marks its progress, if anywhere. A cancelled fit writes its last marks as it ends.
    /// </summary>
    public Checkpoints? Checkpoints { get; set; }

    /// <summary>For training rows, to which the scaling and the metric are fitted.</summary>
    public static Call ToFit(Dataset data, Metric metric, Scaling scaling, Placement placement) =>
        new(data, placement, null, metric, scaling);

    /// <summary>For rows that are measured as a model's were. There need not be any.</summary>
    public static Call ToApply(Dataset data, Space space, Placement placement) =>
        new(data, placement, space, space.Metric, space.Scaler.Kind);

    /// <summary>
    /// Makes <see cref="Problem"/> leave out empty columns, where they are many and the best centres are zero there.
    /// </summary>
    public void DropEmptyColumns()
    {
        if (
            Problem.Ranks.IsDistributed
            || Space.Geometry is Bregman and not KullbackLeibler
            || (usedColumns = UsedColumns.Of(Problem.Rows)) is null
        )
            return;
        Problem = new Problem(usedColumns.Rows, Space.Geometry, team, Problem.Ranks, Summary.Magnitude, Problem.Tuning);
    }

    /// <summary>Centres of <see cref="Problem"/>, in all of the data's columns.</summary>
    public Centers Widen(Centers centers) => usedColumns?.Widen(centers) ?? centers;

    /// <summary>Refuses a number of clusters that the rows cannot fill.</summary>
    public void CheckClusters(int k)
    {
        if (k < 1)
            throw new InvalidInputException($"k is {k}, but at least 1 cluster is needed.");
        if (Space.Geometry.IsSpherical && Summary.CountedRows > 0 && !HasInfluence())
            throw new InvalidInputException(
                "Every row that has weight is zero, so none has a direction for the cosine metric."
            );
        if (k > Summary.CountedRows)
        {
            string which = Summary.CountedRows < Problem.Ranks.TotalRows ? " with a weight above 0" : "";
            throw new InvalidInputException(
                $"k is {k}, but the data have only {Summary.CountedRows} {(Summary.CountedRows == 1 ? "row" : "rows")}{which}. Ask for fewer clusters."
            );
        }
    }

    public void Dispose()
    {
        team.Dispose();
        Problem?.Frame.Dispose();
        (scaled?.Owner as IDisposable)?.Dispose();
        pinned.Dispose();
        if (team.Cancellation.IsCancellationRequested)
            Checkpoints?.Write();
    }

    private static void CheckShape(Dataset data, Space? known, Ranks ranks)
    {
        if (
            ranks.IsDistributed
            && ranks.Gather(data.Columns) is var widths
            && widths.AsSpan().ContainsAnyExcept(widths[0])
        )
            throw new InvalidInputException(
                $"The ranks' rows have different numbers of columns: {string.Join(", ", widths)}."
            );
        if (known is not null && known.Columns != data.Columns)
            throw new InvalidInputException(
                $"The model has {known.Columns} columns, but the data have {data.Columns}."
            );
    }

    private bool HasInfluence()
    {
        int row = 0;
        while (row < Problem.Rows.Count && Problem.Influence(row) == 0)
            row++;
        return Problem.Ranks.Sum(row < Problem.Rows.Count ? 1 : 0) > 0;
    }

    private void CheckDomain()
    {
        if (!Space.Geometry.HasDomain)
            return;
        try
        {
            Problem.Ranks.Together(() => team.For(Problem.RowBlocks, (start, end) =>
                {
                    for (int i = start; i < end; i++)
                        Space.Geometry.CheckRow(Problem.Rows[i], Space.Columns, Problem.Ranks.FirstRow + i);
                }));
        }
        catch (InvalidInputException refusal) when (refusal.Row is { } row && Space.Scaler.Kind != Scaling.None)
        {
            throw new InvalidInputException(row, refusal.Column, $"after scaling, {refusal.Reason}");
        }
    }
}
