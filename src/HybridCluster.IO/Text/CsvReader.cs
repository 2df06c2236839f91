using nietras.SeparatedValues;

namespace HybridCluster.IO;

/// <summary>The records of separated text. A space as the separator stands for any run of spaces and tabs.</summary>
/// <param name="input">The file, for messages.</param>
/// <param name="text">Its text, or the start of it.</param>
/// <param name="separator">The character between cells.</param>
/// <param name="note">
/// Told of the first quotation that seems to join rows. Without it, quotations are not checked at all.
/// </param>
internal sealed class CsvReader(Input input, TextReader text, char separator, Action<string>? note = null) : CellReader
{
    private SepReader? reader;

    // Where runs of separators count as one, the pieces that are cells.
    private int[] words = [];
    private bool isMerged;
    private long nextLine = 1;
    private bool noted;

    /// <summary>Whether a run of separators counts as one, so that no cell is blank.</summary>
    public bool MergesRuns { get; init; } = separator == ' ';

    /// <summary>
    /// The cells that a row should have, if known. A longer row of tabs that has just so many cells filled is merged.
    /// </summary>
    public int ExpectedCount { get; init; } = int.MaxValue;

    /// <summary>The stretches between separators, which for spaces are more than the cells.</summary>
    public int Pieces => reader!.Current.ColCount;

    public override bool Next()
    {
        try
        {
            reader ??= new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableFastFloat = true,
            }.From(new CsvText(text, separator, input.Cancellation));
            if (!reader.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
        var row = reader.Current;
        if (row.Span.Length > Limits.LineLength)
            throw TooLong();
        int breaks = CountBreaks(row.Span);
        Line = nextLine;
        nextLine += breaks + 1;
        isMerged = MergesRuns;
        Count = isMerged ? FindWords() : row.ColCount;
        if (Count > ExpectedCount && separator == '\t')
            MergeIfThatFits();
        if (Count > Limits.TableColumns)
            throw input.Refuse(
                Line,
                $"it has more than {Limits.TableColumns} cells, which is the limit. "
                    + "Save such wide data as .npy or Matrix Market."
            );
        if (note is not null && breaks > 0)
            CheckQuotes();
        return true;
    }

    public override ReadOnlySpan<char> Raw(int column) => Piece(PieceOf(column));

    public int PieceOf(int column) => isMerged ? words[column] : column;

    public ReadOnlySpan<char> Piece(int index) => reader!.Current[index].Span;

    public override ReadOnlySpan<char> Text(int column)
    {
        var cell = Trim(Raw(column));
        if (cell is ['"', .., '"'])
            cell = Trim(cell[1..^1]);
        return cell.ContainsAny('"', CsvText.HiddenQuote)
            ? cell.ToString().Replace("\"\"", "\"").Replace(CsvText.HiddenQuote, '"')
            : cell;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private static int CountBreaks(ReadOnlySpan<char> record) =>
        record.ContainsAny('\r', '\n') ? record.Count('\r') + record.Count('\n') - record.Count("\r\n") : 0;

    private void MergeIfThatFits()
    {
        if (FirstFilled(ExpectedCount) < 0 || FindWords() != ExpectedCount)
            return;
        isMerged = true;
        Count = ExpectedCount;
        note?.Invoke(Separators.TabRunsNotice);
    }

    private int FindWords()
    {
        int pieces = Pieces;
        int count = 0;
        if (words.Length < pieces)
            words = new int[2 * pieces];
        for (int piece = 0; piece < pieces; piece++)
        {
            if (!Piece(piece).IsEmpty)
                words[count++] = piece;
        }
        return count;
    }

    // A quote that is never closed would swallow the rows up to the next one.
    private void CheckQuotes()
    {
        for (int column = 0; column < Count; column++)
        {
            var cell = Raw(column);
            bool isClosed = Trim(cell) is ['"', .., '"'] && cell.Count('"') % 2 == 0;
            if (cell.ContainsAny('\r', '\n') && !isClosed)
                throw input.Refuse(
                    Line,
                    $"the quote that opens cell {column + 1} is not closed where a cell ends. "
                        + "Close it, and double any quote inside the cell."
                );
        }
        if (noted || !JoinsWholeRows())
            return;
        noted = true;
        note!(
            $"lines {Line} to {nextLine - 1} are read as one row, because a quote runs across them, though "
                + "each looks like a row of its own. If they are, remove the stray quotes."
        );
    }

    // Two stray quotes pair up into a valid cell. They show in that every line has all the cells, and a number where
    // the record has one.
    private bool JoinsWholeRows()
    {
        var splitting = StringSplitOptions.TrimEntries | (isMerged ? StringSplitOptions.RemoveEmptyEntries : 0);
        foreach (var line in reader!.Current.Span.EnumerateLines())
        {
            if (line.IsEmpty)
                continue;
            if (line.Count(separator) < Count - 1 || !SharesNumber(line.ToString().Split(separator, splitting)))
                return false;
        }
        return true;
    }

    private bool SharesNumber(string[] cells)
    {
        if (cells.Length != Count)
            return false;
        for (int column = 0; column < Count; column++)
        {
            bool isNumber = !Raw(column).ContainsAny('\r', '\n') && Numbers.TryParseEitherMark(Text(column), out _);
            if (isNumber && Numbers.TryParseEitherMark(cells[column], out _))
                return true;
        }
        return false;
    }

    private InvalidInputException TooLong() =>
        input.Refuse(nextLine, $"{Limits.LineTooLong} Check for a quote that is never closed.");
}
