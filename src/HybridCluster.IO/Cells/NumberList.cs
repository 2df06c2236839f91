namespace HybridCluster.IO;

/// <summary>
/// Goes through a list of numbers that stands in one cell, as programs print them: <c>[1, 2]</c> from JSON and Python,
/// <c>[1. 2.]</c> from NumPy, <c>{1,2}</c> from PostgreSQL, <c>(1, 2, 3)</c>, and <c>array([1, 2])</c>.
/// </summary>
internal ref struct NumberList
{
    private readonly ReadOnlySpan<char> cell;
    private readonly int end;
    private int at;
    private bool afterComma;

    /// <param name="cell">A cell that <see cref="IsBracketed"/>.</param>
    public NumberList(ReadOnlySpan<char> cell)
    {
        this.cell = cell;
        bool isCall = char.IsLetter(cell[0]);
        at = isCall ? cell.IndexOf('[') + 1 : 1;
        end = isCall ? cell.LastIndexOf(']') : cell.Length - 1;
    }

    /// <summary>Where the current item is in the cell. It is empty between two commas.</summary>
    public Range Current { get; private set; }

    public static bool IsBracketed(ReadOnlySpan<char> cell)
    {
        if (cell is ['[', .., ']'] or ['{', .., '}'])
            return true;

        // (12) is an accountant's negative number, and a pair is mostly a place that other columns have too.
        if (cell is ['(', .., ')'])
            return cell.Count(',') >= 2;
        return cell is [.., ')'] && (cell.StartsWith("array([") || cell.StartsWith("tensor([")) && cell.Contains(']');
    }

    /// <summary>The number of items, if the cell is a list of numbers and missing values; otherwise -1.</summary>
    public static int Length(ReadOnlySpan<char> cell)
    {
        if (!IsBracketed(cell))
            return -1;
        int length = 0;
        foreach (var range in new NumberList(cell))
        {
            var item = cell[range];
            if (item.IsEmpty || !(Numbers.TryParsePlain(item, '.', out _) || Numbers.TryParseSpecial(item, out _)))
                return -1;
            length++;
        }
        return length;
    }

    public readonly NumberList GetEnumerator() => this;

    public bool MoveNext()
    {
        SkipSpaces();
        if (at >= end)
        {
            Current = end..end;
            bool endsInComma = afterComma;
            afterComma = false;
            return endsInComma;
        }
        int start = at;
        while (at < end && cell[at] > ' ' && cell[at] != ',')
            at++;
        Current = start..at;

        // NumPy 2 prints the items of a Python list as np.float64(0.5).
        if (at > start && cell[at - 1] == ')' && cell[start..at].StartsWith("np."))
            Current = Math.Min(start + cell[start..at].IndexOf('(') + 1, at - 1)..(at - 1);
        SkipSpaces();
        afterComma = at < end && cell[at] == ',';
        if (afterComma)
            at++;
        return true;
    }

    private void SkipSpaces()
    {
        while (at < end && cell[at] <= ' ')
            at++;
    }
}
