namespace HybridCluster.IO;

/// <summary>
/// Prepares text for the parser, to which every quote opens or closes a quotation. As in Excel and pandas, only a
/// quote that starts a cell opens one here: any other, as in 5" disk, is hidden behind <see cref="HiddenQuote"/>.
/// </summary>
internal sealed class CsvText(TextReader text, char separator, CancellationToken cancellation) : TextReader
{
    /// <summary>A code point that Unicode keeps out of texts.</summary>
    public const char HiddenQuote = '\uFFFF';

    private bool quoted;
    private bool atCellStart = true;
    private bool afterClosing;

    // The first two characters of the current line, which tell a comment.
    private char first;
    private char second;
    private int known;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        cancellation.ThrowIfCancellationRequested();
        int read = text.ReadBlock(buffer);
        var rest = buffer[..read];
        if (separator == ' ')
            rest.Replace('\t', ' ');
        for (int quote = rest.IndexOf('"'); quote >= 0; quote = rest.IndexOf('"'))
        {
            Pass(rest[..quote]);
            if (!PassQuote())
                rest[quote] = HiddenQuote;
            rest = rest[(quote + 1)..];
        }
        Pass(rest);
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>Moves over a quote. Returns whether it opens or closes a quotation.</summary>
    private bool PassQuote()
    {
        bool inComment = known == 2 && first == '#' && second is ' ' or '#';
        bool counts = quoted || afterClosing || (atCellStart && !inComment);
        afterClosing = quoted;
        quoted = counts && !quoted;
        atCellStart = false;
        if (known < 2)
        {
            first = '"';
            known = 2;
        }
        return counts;
    }

    /// <summary>Moves over text that has no quotes.</summary>
    private void Pass(ReadOnlySpan<char> run)
    {
        if (quoted || run.IsEmpty)
            return;
        afterClosing = false;
        int last = run.Length - 1;
        while (last >= 0 && run[last] is ' ' or '\t' && run[last] != separator)
            last--;
        if (last >= 0)
            atCellStart = run[last] == separator || run[last] is '\r' or '\n';

        int lineStart = run.LastIndexOfAny('\r', '\n') + 1;
        known = lineStart > 0 ? 0 : known;
        for (int i = lineStart; known < 2 && i < run.Length; i++)
        {
            if (known == 0)
                first = run[i];
            else
                second = run[i];
            known++;
        }
    }
}
