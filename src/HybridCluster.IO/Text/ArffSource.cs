using System.Globalization;

namespace HybridCluster.IO;

/// <summary>
/// Weka's attribute-relation file format: declarations of the columns, and then rows. A sparse row lists pairs of an
/// index and a value in braces; a number that it omits is 0, and a category is the first that was declared.
/// </summary>
internal sealed class ArffSource : CellSource
{
    private readonly TextEncoding encoding;
    private readonly List<string> omittedValues = [];
    private readonly long dataLine;

    public ArffSource(Input input, ReadOptions options)
        : base(input, options)
    {
        encoding = DetectEncoding(options);
        using (var lines = new LineReader(input, encoding))
        {
            SetFields(ReadDeclarations(lines), hasNames: true);
            dataLine = lines.Number;
            IsEmpty = !NextStatement(lines, out var firstRow);
            IsSparse = firstRow.Is("{");
        }
        FindIdentifiers();
    }

    public override bool IsEmpty { get; }

    public override bool IsSparse { get; }

    public static bool Recognizes(Input input, TextEncoding encoding)
    {
        using var lines = new LineReader(input, encoding);
        while (lines.NextFilled())
        {
            var text = lines.Text.TrimStart();
            if (text[0] != '%')
                return text.StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
        }
        return false;
    }

    public override CellReader OpenCells() => new Reader(this, new(Input, encoding));

    /// <summary>Moves to the first token of the next line that has one.</summary>
    private static bool NextStatement(LineReader lines, out ArffScanner scanner)
    {
        while (lines.Next())
        {
            scanner = new(lines);
            if (scanner.Next())
                return true;
        }
        scanner = default;
        return false;
    }

    private Field[] ReadDeclarations(LineReader lines)
    {
        List<Field> fields = [];

        // A relational attribute declares columns of its own up to its @end, and its rows stand in one quoted text.
        int depth = 0;
        while (NextStatement(lines, out var scanner))
        {
            if (scanner.Is("@data") && fields.Count > 0)
                return [.. fields];
            if (scanner.Is("@end") && depth > 0)
            {
                depth--;
            }
            else if (scanner.Is("@attribute"))
            {
                scanner.Next();
                string name = ArffScanner.Unquote(scanner.Token).ToString();
                scanner.Next();
                if (depth == 0)
                    fields.Add(ReadType(lines, scanner, name));
                depth += scanner.Is("relational") ? 1 : 0;
            }
            else if (!scanner.Is("@relation"))
            {
                throw lines.Refuse($"{Wording.Quote(scanner.Token)} stands where @attribute belongs.");
            }
            if (fields.Count > Limits.TableColumns)
                throw lines.Refuse($"there are more than {Limits.TableColumns} attributes, which is the limit.");
        }
        throw Input.Refuse("it ends before its @data line. It is cut short, or is not an ARFF file.");
    }

    private Field ReadType(LineReader lines, ArffScanner scanner, string name)
    {
        if (scanner.Is("{"))
        {
            scanner.Next();
            omittedValues.Add(scanner.Is("}") ? "" : scanner.Token.ToString());
            return new(name, ColumnKind.Text, "categories");
        }

        // KEEL writes a range straight after the type, as in real[0, 1].
        string type = scanner.Token.ToString().Split('[')[0].ToLowerInvariant();
        var kind = type switch
        {
            "numeric" or "real" or "integer" => ColumnKind.Number,
            "string" or "relational" => ColumnKind.Text,
            "date" => ColumnKind.Date,
            _ => throw lines.Refuse(
                $"the type of {Wording.Quote(name)} is {Wording.Quote(type)}, but must be numeric, string, date or a "
                    + "list in braces. Put quotes around a name that has spaces."
            ),
        };
        omittedValues.Add(kind == ColumnKind.Number ? "0" : "");
        return new(name, kind);
    }

    private void FindIdentifiers()
    {
        // In sparse rows, "id" is a word that is counted.
        if (IsEmpty || IsSparse)
            return;
        List<SampleRow> rows;
        using (var cells = OpenCells())
            rows = new Sample(cells, Identifiers.SampledRows).All;
        Field[] fields = [.. Fields];
        for (int i = 0; i < fields.Length; i++)
        {
            if (fields[i].Kind == ColumnKind.Number)
                fields[i] = Identifiers.Judge(fields[i], FieldKinds.Values(rows, i), isFirst: i == 0, Names);
        }
        SetFields(fields, hasNames: true);
    }

    private sealed class Reader(ArffSource source, LineReader lines) : CellReader
    {
        // An empty range is a cell that the row omits.
        private readonly Range[] cells = new Range[source.Width];
        private readonly int[] mentioned = new int[source.Width];
        private int mentionedCount;

        // Categories whose first value is not 0, such as {1, 2}, count even where a sparse row omits them.
        private readonly int[] nonzeroIfOmitted =
        [
            .. Enumerable.Range(0, source.Width).Where(column => source.omittedValues[column] != "0"),
        ];

        public override ReadOnlySpan<int> Mentioned => mentioned.AsSpan(0, mentionedCount);

        public override bool Next()
        {
            while (lines.Number < source.dataLine && lines.Next())
                continue;
            if (!NextStatement(lines, out var scanner))
                return false;
            Line = lines.Number;
            Count = cells.Length;
            foreach (int column in Mentioned)
                cells[column] = default;
            mentionedCount = 0;
            if (scanner.Is("{"))
                ReadSparse(ref scanner);
            else
                ReadDense(ref scanner);

            if (scanner.Is("{"))
                source.Note(
                    "the weights in braces after its rows are not used. "
                        + "To use them, give ReadOptions.Weights a file of them."
                );
            else if (!scanner.Token.IsEmpty)
                throw lines.Refuse($"{Wording.Quote(scanner.Token)} follows the last of the {Count} attributes.");
            return true;
        }

        public override ReadOnlySpan<char> Raw(int column) =>
            IsOmitted(column) ? source.omittedValues[column] : lines.Text[cells[column]];

        public override ReadOnlySpan<char> Text(int column) =>
            Raw(column) is "?" ? "" : ArffScanner.Unquote(Raw(column));

        public override void Dispose() => lines.Dispose();

        private bool IsOmitted(int column) => cells[column].End.Value == 0;

        private void ReadDense(ref ArffScanner scanner)
        {
            for (int column = 0; column < Count; column++)
            {
                if (scanner.Token is "" or "{" or "}")
                {
                    throw lines.Refuse(
                        $"it has {Wording.Count(column, "value")}, but there are {Count} attributes. "
                            + "Write ? for a value that is missing, and check that the file is not cut short."
                    );
                }
                Mention(column, scanner.Range);
                scanner.Next();
            }
        }

        private void ReadSparse(ref ArffScanner scanner)
        {
            while (scanner.Next() && !scanner.Is("}"))
            {
                bool parsed = int.TryParse(
                    scanner.Token,
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out int column
                );
                if (!parsed || column >= Count)
                    throw lines.Refuse($"the index {Wording.Quote(scanner.Token)} is not from 0 to {Count - 1}.");
                if (!IsOmitted(column))
                    throw lines.Refuse($"the index {column} comes twice. Give each index once in a row.");
                if (!scanner.Next() || scanner.Token is "{" or "}")
                    throw lines.Refuse($"the index {column} has no value.");
                Mention(column, scanner.Range);
            }
            if (!scanner.Is("}"))
                throw lines.Refuse("the brace is not closed. Check that the file is not cut short.");
            scanner.Next();
            foreach (int column in nonzeroIfOmitted)
            {
                if (IsOmitted(column))
                    Mention(column, default);
            }
        }

        private void Mention(int column, Range value)
        {
            cells[column] = value;
            mentioned[mentionedCount++] = column;
        }
    }
}
