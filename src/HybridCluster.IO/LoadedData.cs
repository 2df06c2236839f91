namespace HybridCluster.IO;

/// <summary>A data set read from a file, and how its rows and columns relate to the file's.</summary>
/// <remarks>
/// Disposal closes the file, and unmaps it as soon as no call is reading <see cref="Data"/>. The data set stays valid.
/// One that was mapped then maps its file again at its next use, which is refused if the file has changed or gone.
/// </remarks>
public sealed class LoadedData : IDisposable
{
    private readonly int[]? kept;

    internal LoadedData(Shards shards, Dataset data, int[]? kept, LabelSet? truth, IReadOnlyList<Notice> notices)
    {
        Shards = shards;
        Data = data;
        this.kept = kept;
        Truth = truth;
        Notices = notices;
    }

    /// <summary>The rows that were kept, with their weights, and with the columns' names if the file has any.</summary>
    public Dataset Data { get; }

    /// <summary>
    /// The true class of each row of <see cref="Data"/>, if <see cref="ReadOptions.Truth"/> was given.
    /// </summary>
    public LabelSet? Truth { get; }

    /// <summary>What the user should know about how the file was read.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>The rows of the file, or of the part that was read, with those that were dropped.</summary>
    public int InputRows => Shards.Rows;

    /// <summary>The number of rows in the parts before this one.</summary>
    public long FirstInputRow => Shards.FirstRow;

    /// <summary>
    /// The <see cref="ReadOptions.FirstIndex"/> that an svmlight file was read with; null for other formats.
    /// </summary>
    public int? FirstIndex => Shards.FirstIndex;

    internal Shards Shards { get; }

    /// <summary>Which of the <see cref="InputRows"/> a row of <see cref="Data"/> is.</summary>
    /// <param name="row">The row of <see cref="Data"/>, from 0.</param>
    public int InputRow(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Data.Rows, nameof(row));
        return kept?[row] ?? row;
    }

    /// <summary>One label for each of the <see cref="InputRows"/>, with -1 for a row that was dropped.</summary>
    /// <param name="labels">One label for each row of <see cref="Data"/>.</param>
    public int[] SpreadLabels(ReadOnlySpan<int> labels)
    {
        if (labels.Length != Data.Rows)
            throw new InvalidInputException(
                $"There are {labels.Length} labels for {Data.Rows} rows: give one for each row."
            );
        if (kept is null)
            return labels.ToArray();
        int[] spread = new int[InputRows];
        Array.Fill(spread, -1);
        for (int row = 0; row < kept.Length; row++)
            spread[kept[row]] = labels[row];
        return spread;
    }

    /// <summary>
    /// A place in <see cref="Data"/> in the file's terms, such as <c>iris.csv, line 5, column 2 ("width")</c>.
    /// </summary>
    /// <param name="row">The row of <see cref="Data"/>, as in <see cref="InvalidInputException.Row"/>.</param>
    /// <param name="column">The column of <see cref="Data"/>, as in <see cref="InvalidInputException.Column"/>.</param>
    public string Describe(long row, int? column = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)(column ?? 0), (uint)Data.Columns, nameof(column));
        return Shards.Describe(InputRow(int.CreateSaturating(row)), column);
    }

    /// <summary>Closes the file, and unmaps it if it was mapped.</summary>
    public void Dispose() => Shards.Dispose();
}
