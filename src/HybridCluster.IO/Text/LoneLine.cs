namespace HybridCluster.IO;

/// <summary>The content of a text file that has at most one line, as a shard without rows has.</summary>
internal sealed class LoneLine(Input input, string text)
{
    /// <summary>Null if the file is not text, or has more than one line that is neither blank nor a comment.</summary>
    public static LoneLine? Of(Input input, ReadOptions options)
    {
        if (!Formats.MayBeText(input.Name, input.Head(8), options.Format))
            return null;
        using var lines = new LineReader(input, TextEncoding.Presume(input, options.Encoding));
        string text = "";
        while (lines.Next())
        {
            if (lines.Text.IsWhiteSpace() || lines.Text is ['#', ' ', ..])
                continue;
            if (text.Length > 0)
                return null;
            text = lines.Text.ToString();
        }
        return new(input, text);
    }

    /// <summary>Whether the line is neither absent nor the header of another shard.</summary>
    /// <param name="model">A shard that has rows, if any is known.</param>
    public bool MayBeData(Source? model)
    {
        // For a frame without columns, pandas and R write just a pair of quotes.
        if (text is "" or "\"\"")
            return false;
        if (model is not CsvSource { Names: not null, Separator: { } separator })
            return true;
        using var cells = new CsvReader(input, new StringReader(text), separator);
        cells.Next();
        HashSet<string> names = [""];
        for (int column = 0; column < cells.Count; column++)
            names.Add(Key(cells.Text(column).ToString()));
        return !names.SetEquals(model.Fields.Select(field => Key(field.Name)).Append(""));
    }

    // The encoding of so short a file cannot be told, so only ASCII is compared.
    private static string Key(string name) => ColumnNames.Key(string.Concat(name.Where(char.IsAscii)));
}
