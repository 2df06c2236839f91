namespace HybridCluster.IO;

/// <summary>
/// Tells whether a first row of numbers is a header: one with a blank corner, the 0, 1, 2 that pandas writes, years, or
/// even steps above measurements.
/// </summary>
internal static class NumberHeader
{
    public static bool IsHeader(InferredSource source, SampleRow first, List<SampleRow> below)
    {
        string place = $"{source.Unit} {first.Line}";
        var run = RisingRun(first);
        bool isHeader = source.HoldsDistances
            ? DistanceLayout.IsHeader(first, below)
            : HasBlankCorner(first, below) || (run.Count > 0 && below.Count > 0 && NamesColumns(first, run, below));
        if (isHeader || (below.Count > 0 && source.KnownNames is { } names && Repeats(first, run, names)))
        {
            source.Note(
                $"the numbers in {place} are read as the columns' names. "
                    + "If they are data, give ReadOptions.Header = false."
            );
            return true;
        }
        if (source.HoldsDistances || below.Count == 0 || !CountsFromZero(first, run))
            return false;
        if (run.Count > 2)
        {
            throw source.Input.Refuse(
                $"{place} counts 0, 1, 2 as the header that pandas writes does, but it could be data. Give "
                    + "ReadOptions.Header = true or ReadOptions.Header = false; in a file of centres, name the "
                    + "columns with words."
            );
        }
        if (run.Count == 2 && first.Count == 2)
        {
            source.Note(
                $"{place} is read as data. If its 0, 1 is the header that pandas writes, give "
                    + "ReadOptions.Header = true."
            );
        }
        return false;
    }

    /// <summary>Whether the first cells are all different, and are text or whole numbers.</summary>
    public static bool HasRowNames(List<SampleRow> body)
    {
        HashSet<string> seen = [];
        return body.TrueForAll(row => IsName(row) && seen.Add(row.Cells[0]));

        static bool IsName(SampleRow row) => row.Kinds[0] == CellKind.Text || (row.IsWhole(0) && row.Values[0] >= 0);
    }

    /// <summary>
    /// The columns of a row's numbers, if those are whole and rise from left to right; otherwise none.
    /// </summary>
    private static List<int> RisingRun(SampleRow row)
    {
        List<int> run = [];
        for (int column = 0; column < row.Count; column++)
        {
            if (row.Kinds[column] != CellKind.Number)
                continue;
            if (!IsSpelledWhole(row, column) || (run.Count > 0 && row.Values[column] <= row.Values[run[^1]]))
                return [];
            run.Add(column);
        }
        return run;
    }

    // Without a blank corner, a row of data could match by chance if it is short, in another order, or 0, 1, 2.
    private static bool Repeats(SampleRow first, List<int> run, IReadOnlyList<string> names) =>
        first.Cells[0].Length == 0
            ? first.Count > names.Count && names.All(first.Cells.Contains)
            : names.Count > 2 && !CountsFromZero(first, run) && first.Cells.SequenceEqual(names);

    private static bool NamesColumns(SampleRow first, List<int> run, List<SampleRow> below)
    {
        int wholeBelow = 0;
        int longBelow = 0;
        int yearsBelow = 0;
        foreach (int column in run)
        {
            foreach (var row in below)
            {
                wholeBelow += IsSpelledWhole(row, column) ? 1 : 0;
                longBelow += row.Kind(column) == CellKind.Number && row.Cells[column].Length >= 8 ? 1 : 0;
                yearsBelow += row.IsWhole(column) && row.Values[column] is >= 1800 and <= 2200 ? 1 : 0;
            }
        }
        int cellsBelow = run.Count * below.Count;
        bool overFractions =
            run.Count > 2 ? below.Count >= 3 && 10 * wholeBelow <= cellsBelow : below.Count >= 10 && wholeBelow == 0;

        // Many digits show a program's writing even in a few rows, such as a file of centres.
        overFractions |= run.Count > 1 && wholeBelow == 0 && 2 * longBelow >= cellsBelow;

        bool even = HasEvenSteps(first, run);
        bool counting = CountsFromZero(first, run);
        if (counting && first.Cells[0].Length == 0 && HasRowNames(below))
            return true;
        if (overFractions && (counting || (even && run.Count > 3)))
            return true;
        bool years = run.Count > 1 && first.Values[run[0]] >= 1900 && first.Values[run[^1]] <= 2100;
        return years && (even || first.TextCount > 0) && 2 * yearsBelow < cellsBelow;
    }

    private static bool IsSpelledWhole(SampleRow row, int column) =>
        row.IsWhole(column) && !row.Cells[column].Contains('.');

    private static bool CountsFromZero(SampleRow row, List<int> run) =>
        run.Count > 0 && row.Values[run[0]] == 0 && row.Values[run[^1]] == run.Count - 1;

    private static bool HasEvenSteps(SampleRow row, List<int> run)
    {
        for (int i = 2; i < run.Count; i++)
        {
            if (row.Values[run[i]] - row.Values[run[i - 1]] != row.Values[run[1]] - row.Values[run[0]])
                return false;
        }
        return true;
    }

    /// <summary>
    /// Whether the row is full but for its first cell, which stands above the rows' names or their count from 0 or 1.
    /// </summary>
    private static bool HasBlankCorner(SampleRow first, List<SampleRow> below)
    {
        if (below.Count < 3 || first.Cells[0].Length > 0 || first.Filled != first.Count - 1 || !HasRowNames(below))
            return false;
        bool counting = below[0].IsWhole(0) && below[0].Values[0] is 0 or 1;
        for (int i = 0; i < below.Count; i++)
            counting &= below[i].IsWhole(0) && below[i].Values[0] == below[0].Values[0] + i;
        return counting || below.TrueForAll(row => row.Kinds[0] == CellKind.Text);
    }
}
