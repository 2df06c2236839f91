using System.Globalization;

namespace HybridCluster.IO;

/// <summary>
/// Lines of a word and its numbers. word2vec and fastText put the number of words and the width in a first line; GloVe
/// does not. There are no quotes and no comments: a word may be anything, and in GloVe's files may even have spaces.
/// </summary>
internal sealed class WordVectorsSource : CellSource
{
    private const string Spaces = " \t";
    private const int TriedLines = 100;

    private readonly TextEncoding encoding;
    private readonly long? promisedRows;

    public WordVectorsSource(Input input, ReadOptions options)
        : base(input, options)
    {
        encoding = DetectEncoding(options);
        using var lines = new LineReader(input, encoding);
        if (!lines.NextFilled())
            throw input.Refuse("it has no rows of data.");
        int width = CountWords(lines.Text) - 1;
        if (TryReadCounts(lines.Text, out long rows, out int stated))
        {
            promisedRows = rows;
            width = stated;
        }
        if (width < 1)
            throw lines.Refuse("a word must be followed by its numbers, with spaces between them.");
        if (width >= Limits.TableColumns)
            throw lines.Refuse($"the vectors have more than {Limits.TableColumns - 1} numbers, which is the limit.");
        var fields = new Field[1 + width];
        Array.Fill(fields, new("", ColumnKind.Number));
        fields[0] = new("", ColumnKind.Text, "the words");
        SetFields(fields, hasNames: false);
    }

    public override bool IsEmpty => promisedRows == 0 && CountRows() == 0;

    /// <summary>
    /// Whether a text is word vectors. Without a first line of counts it is also a table between spaces, and reads the
    /// same as one unless some word is a quote or a #. So the file's name, or a word of punctuation, must show it.
    /// </summary>
    public static bool Recognizes(Input input, TextEncoding encoding)
    {
        using var lines = new LineReader(input, encoding);
        if (!lines.NextFilled())
            return false;
        bool isNamed =
            Formats.Extension(input.Name) == ".vec"
            || Path.GetFileName(input.Name).StartsWith("glove", StringComparison.OrdinalIgnoreCase);
        if (TryReadCounts(lines.Text, out _, out int width))
            return lines.NextFilled() && (width > 1 || isNamed) && !Word(lines.Text, width).IsEmpty;

        width = CountWords(lines.Text) - 1;
        return width >= 2 && !lines.Text.Contains('\t') && FollowsGlove(lines, width, isNamed);
    }

    /// <summary>
    /// Whether the lines from this one on are vectors of mostly real words, and something shows them to be so.
    /// </summary>
    private static bool FollowsGlove(LineReader lines, int width, bool isNamed)
    {
        int tried = 0;
        int numbers = 0;
        bool isShown = isNamed;
        do
        {
            var word = Word(lines.Text, width);
            bool isComment = word is ['#', ' ', ..] || (word.IsEmpty && lines.Text is ['#', ..]);
            if (isComment)
                return false;

            // A faulty line is for the reader to refuse.
            if (word.IsEmpty)
                break;
            tried++;
            numbers += Numbers.TryParsePlain(word, '.', out _) ? 1 : 0;
            isShown |= IsPunctuation(word);
            if (tried == TriedLines && 2 * numbers >= tried)
                return false;
        } while ((tried < TriedLines || !isShown) && lines.NextFilled());
        return isShown && 2 * numbers < tried;
    }

    public override CellReader OpenCells() => new Reader(new(Input, encoding), Width - 1, promisedRows is not null);

    protected override bool TryFinish(RowReader rows)
    {
        if (promisedRows is not null && rows.Lines.Count != promisedRows)
        {
            throw Input.Refuse(
                $"its first line promises {Wording.Count(promisedRows.Value, "word")}, but it has {rows.Lines.Count}. "
                    + "If it was shortened on purpose, correct that line; otherwise copy or save it again."
            );
        }
        return base.TryFinish(rows);
    }

    private static bool IsPunctuation(ReadOnlySpan<char> word)
    {
        if (word[0] == '"' && word.Count('"') % 2 == 1)
            return true;
        foreach (char c in word)
        {
            if (char.IsLetterOrDigit(c))
                return false;
        }
        return true;
    }

    private static int CountWords(ReadOnlySpan<char> line)
    {
        int count = 0;
        foreach (var range in line.SplitAny(Spaces))
            count += line[range].IsEmpty ? 0 : 1;
        return count;
    }

    private static bool TryReadCounts(ReadOnlySpan<char> line, out long rows, out int width)
    {
        line = line.Trim(Spaces);
        int space = Math.Max(line.IndexOfAny(Spaces), 0);
        width = 0;
        return long.TryParse(line[..space], NumberStyles.None, CultureInfo.InvariantCulture, out rows)
            && int.TryParse(line[space..], NumberStyles.AllowLeadingWhite, CultureInfo.InvariantCulture, out width);
    }

    /// <summary>The word of a line that ends in just so many numbers; otherwise nothing.</summary>
    private static ReadOnlySpan<char> Word(ReadOnlySpan<char> line, int width)
    {
        if (width < 1 || width > line.Length)
            return default;
        var cells = new Range[1 + width];
        if (!TryCut(line, cells))
            return default;
        foreach (var range in cells.AsSpan(1))
        {
            if (!Numbers.TryParsePlain(line[range], '.', out _) && !Numbers.TryParseSpecial(line[range], out _))
                return default;
        }
        return line[cells[0]];
    }

    /// <summary>
    /// Cuts the numbers off the end of a line, and leaves the word. Fails if there are too few or too many.
    /// </summary>
    private static bool TryCut(ReadOnlySpan<char> line, Range[] cells)
    {
        var rest = line.TrimEnd(Spaces);
        for (int cell = cells.Length - 1; cell > 0; cell--)
        {
            int space = rest.LastIndexOfAny(' ', '\t');
            if (space < 0)
                return false;
            cells[cell] = (space + 1)..rest.Length;
            rest = rest[..space].TrimEnd(Spaces);
        }
        var word = rest.TrimStart(Spaces);
        cells[0] = (rest.Length - word.Length)..rest.Length;
        int lastSpace = word.LastIndexOfAny(' ', '\t');
        bool endsInNumber = lastSpace >= 0 && Numbers.TryParsePlain(word[(lastSpace + 1)..], '.', out _);
        return !word.IsEmpty && !endsInNumber;
    }

    private sealed class Reader(LineReader lines, int width, bool hasCounts) : CellReader
    {
        private readonly Range[] cells = new Range[1 + width];

        public override bool Next()
        {
            if (hasCounts && Line == 0)
                lines.NextFilled();
            if (!lines.NextFilled())
                return false;
            Line = lines.Number;
            Count = cells.Length;
            if (TryCut(lines.Text, cells))
                return true;
            throw lines.Refuse(
                $"it has {Wording.Count(CountWords(lines.Text) - 1, "value")} after its word, but the vectors have "
                    + $"{width}. Correct the line, and check that the file is not cut short."
            );
        }

        public override ReadOnlySpan<char> Raw(int column) => lines.Text[cells[column]];

        public override ReadOnlySpan<char> Text(int column) => Raw(column);

        public override void Dispose() => lines.Dispose();
    }
}
