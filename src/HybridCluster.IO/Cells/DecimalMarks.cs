namespace HybridCluster.IO;

/// <summary>Weighs the evidence for a decimal point against that for a decimal comma.</summary>
internal sealed class DecimalMarks
{
    /// <summary>A mark that no number has, under which only whole numbers parse.</summary>
    public const char Unknown = '\uFFFE';

    private int points;
    private int commas;

    /// <summary>The mark that most cells need, or <see cref="Unknown"/>.</summary>
    public char Proven
    {
        get
        {
            if (commas > points)
                return ',';
            return points > 0 ? '.' : Unknown;
        }
    }

    /// <summary>
    /// The first cell like 1,234 or 1.234, which has a different value under each mark; one with a comma comes first.
    /// </summary>
    public (string Cell, long Line, int Column)? Ambiguous { get; private set; }

    public void See(ReadOnlySpan<char> cell, long line, int column)
    {
        if (!cell.ContainsAny('.', ',') || Numbers.SeemsAddress(cell))
            return;
        bool point = Numbers.TryParse(cell, '.', out _);
        bool comma = Numbers.TryParse(cell, ',', out _);
        points += point && !comma ? 1 : 0;
        commas += comma && !point ? 1 : 0;
        if (point && comma && (Ambiguous is null || (cell.Contains(',') && !Ambiguous.Value.Cell.Contains(','))))
            Ambiguous = (cell.ToString(), line, column);
    }
}
