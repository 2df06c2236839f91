using System.Globalization;

namespace HybridCluster.IO;

/// <summary>Writes separated text in which no cell of text can be taken for a formula.</summary>
internal sealed class CsvWriter(TextWriter writer) : IDisposable
{
    /// <summary>The cells that got an apostrophe in front.</summary>
    public long Guarded { get; private set; }

    /// <summary>Copies a file record by record, adding the name to its header and a label to each row.</summary>
    public void Extend(CsvSource source, string name, int[] labels)
    {
        char separator = source.Separator!.Value;
        int width = source.Fields.Length;
        using var cells = source.OpenCells();
        int row = 0;
        while (cells.Next())
        {
            if (row < labels.Length && cells.Line == source.Lines[row])
            {
                CopyPieces(cells, cells.PieceOf(width - 1) + 1, separator);
                writer.Write(separator);
                writer.Write(labels[row++].ToString(CultureInfo.InvariantCulture));
            }
            else if (cells.Line == source.HeaderLine)
            {
                // Blank cells beyond the table would push the new column out of line.
                int count = cells.Count;
                while (count > width && cells.Text(count - 1).IsEmpty)
                    count--;
                CopyPieces(cells, cells.PieceOf(count - 1) + 1, separator);
                writer.Write(separator);
                writer.Write(cells.Raw(count - 1) is [.., '"'] ? $"\"{name}\"" : name);
            }
            else
            {
                CopyPieces(cells, cells.Pieces, separator);

                // A row of units or types stays as wide as the table.
                bool isSubheader = cells.Line > source.HeaderLine && cells.Line <= source.LastLineAbove;
                if (isSubheader && cells.Count == width && separator != ' ')
                    writer.Write(separator);
            }
            writer.Write(source.NewLine);
        }
    }

    public void Write(IEnumerable<object?[]> rows, char separator)
    {
        foreach (object?[] row in rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                string text = Wording.Cell(row[column]);
                Copy(
                    text.AsSpan().ContainsAny([separator, '"', '\r', '\n', ';'])
                        ? $"\"{text.Replace("\"", "\"\"")}\""
                        : text
                );
                writer.Write(column + 1 < row.Length ? separator : '\n');
            }
        }
    }

    public void Dispose() => writer.Dispose();

    private void CopyPieces(CsvReader cells, int count, char separator)
    {
        for (int piece = 0; piece < count; piece++)
        {
            if (piece > 0)
                writer.Write(separator);
            Copy(cells.Piece(piece));
        }
    }

    /// <summary>Writes a cell that is already quoted as it needs to be.</summary>
    private void Copy(ReadOnlySpan<char> cell)
    {
        int start = cell.TrimStart() is ['"', ..] ? cell.IndexOf('"') + 1 : 0;
        var content = (start > 0 ? cell[start..].TrimEnd().TrimEnd('"') : cell).Trim();
        if (content is ['=' or '+' or '-' or '@', ..] && SampleRow.Classify(content, out _) == CellKind.Text)
        {
            writer.Write(cell[..start]);
            writer.Write('\'');
            cell = cell[start..];
            Guarded++;
        }
        writer.Write(cell.Contains(CsvText.HiddenQuote) ? cell.ToString().Replace(CsvText.HiddenQuote, '"') : cell);
    }
}
