using System.Text;

namespace HybridCluster.IO;

/// <summary>Text with cells between separators.</summary>
internal sealed class CsvSource : InferredSource
{
    private readonly char separator;
    private readonly bool mergesRuns;

    public CsvSource(Input input, ReadOptions options)
        : base(input, options)
    {
        Encoding = DetectEncoding(options);
        string start = FirstLines();
        NewLine = FirstLineEnd(start);
        separator = options.Separator ?? Separators.Detect(input, start);
        mergesRuns = Separators.MergesRuns(input, start, separator);
        if (mergesRuns && separator == '\t')
            Note(Separators.TabRunsNotice);
        InferLayout(options);
    }

    public TextEncoding Encoding { get; }

    public string NewLine { get; }

    public override char? Separator => separator;

    public override CsvReader OpenCells() =>
        new(Input, Encoding.Open(Input), separator, Note)
        {
            MergesRuns = mergesRuns,
            ExpectedCount = Fields.Length > 0 ? Fields.Length : int.MaxValue,
        };

    // Python's csv module writes \r\r\n to a file that Windows has opened as text.
    private static string FirstLineEnd(string text)
    {
        int end = text.AsSpan().IndexOfAny('\r', '\n');
        return text.AsSpan(end < 0 ? text.Length : end) switch
        {
            ['\r', '\n', ..] or ['\r', '\r', '\n', ..] => "\r\n",
            ['\r', ..] => "\r",
            _ => "\n",
        };
    }

    /// <summary>Enough whole lines to show the dialect, below any long run of comments.</summary>
    private string FirstLines()
    {
        const int EnoughLines = 12;
        const int EnoughCharacters = 1 << 14;
        using var reader = Encoding.Open(Input);
        var start = new StringBuilder();
        char[] chunk = new char[EnoughCharacters];
        bool atLineStart = true;
        int lines = 0;
        int wholeLength = 0;
        while (lines <= EnoughLines && start.Length <= Limits.LineLength)
        {
            Input.Cancellation.ThrowIfCancellationRequested();
            int read = reader.ReadBlock(chunk);
            for (int i = 0; i < read; i++)
            {
                bool endsLine = chunk[i] is '\r' or '\n';
                if (endsLine)
                    wholeLength = start.Length + i + 1;
                else if (atLineStart && chunk[i] != '#')
                    lines++;
                atLineStart = endsLine;
            }
            start.Append(chunk, 0, read);
            if (read < chunk.Length)
                return start.ToString();
        }
        return start.ToString(0, wholeLength > 0 ? wholeLength : start.Length);
    }
}
