using System.Text;

namespace HybridCluster.IO;

/// <summary>Text with cells between separators.</summary>
internal sealed class CsvSource : CellSource
{
    private readonly char separator;

    public CsvSource(Input input, ReadOptions options)
        : base(input)
    {
        Encoding = TextEncoding.Detect(input, options.Encoding);
        if (Encoding.IsGuess)
            Note(
                "it is not UTF-8, so its text is read as Windows-1252. If names look wrong, give ReadOptions.Encoding."
            );
        string start = FirstLines();
        int lineEnd = start.AsSpan().IndexOfAny('\r', '\n');
        NewLine =
            lineEnd < 0 || start[lineEnd] == '\n' ? "\n"
            : start.AsSpan(lineEnd) is [_, '\n', ..] or [_, '\r', '\n', ..] ? "\r\n"
            : "\r";
        separator = options.Separator ?? Separators.Detect(input, start);
        Survey(options);
    }

    public TextEncoding Encoding { get; }

    public string NewLine { get; }

    public override string Unit => "line";

    public override char? Separator => separator;

    public override CsvReader OpenCells() => new(Input, Encoding.Open(Input), separator, Note);

    /// <summary>Enough whole lines to show the dialect, below any long run of comments.</summary>
    private string FirstLines()
    {
        const int EnoughLines = 12;
        const int EnoughCharacters = 1 << 14;
        using var reader = Encoding.Open(Input);
        var start = new StringBuilder();
        char[] chunk = new char[EnoughCharacters];
        char previous = '\n';
        for (int lines = 0, whole = 0; ; )
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            int read = reader.ReadBlock(chunk);
            for (int i = 0; i < read; previous = chunk[i++])
            {
                lines += previous is '\r' or '\n' && chunk[i] is not ('\r' or '\n' or '#') ? 1 : 0;
                whole = chunk[i] is '\r' or '\n' ? start.Length + i + 1 : whole;
            }
            start.Append(chunk, 0, read);
            if (read < chunk.Length)
                return start.ToString();
            if (lines > EnoughLines || start.Length > Limits.LineLength)
                return start.ToString(0, whole > 0 ? whole : start.Length);
        }
    }
}
