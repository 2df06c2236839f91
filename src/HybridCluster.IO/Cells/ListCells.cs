namespace HybridCluster.IO;

/// <summary>
/// Shows a record by columns instead of fields, so that each place of a list is a cell. A list is cut up when it is
/// first asked for, so a fault in one that is not used does no harm.
/// </summary>
/// <param name="source">The table.</param>
/// <param name="fields">Its records.</param>
/// <param name="isStrict">Whether a list that does not fit is refused, or is shown whole in its first place.</param>
internal sealed class ListCells(CellSource source, CellReader fields, bool isStrict) : CellReader
{
    private readonly CutList?[] lists = Array.ConvertAll(source.Fields, field =>
        field.ListLength > 0 ? new CutList(field.ListLength) : null
    );

    public override long Line => fields.Line;

    public override bool Next() => fields.Next();

    public override ReadOnlySpan<char> Raw(int column)
    {
        int field = source.FieldOf(column);
        return lists[field] is { } list ? Item(list, field, column) : fields.Raw(field);
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        int field = source.FieldOf(column);
        return lists[field] is { } list ? Item(list, field, column) : fields.Text(field);
    }

    public override object? Typed(int column)
    {
        int field = source.FieldOf(column);
        return lists[field] is null ? fields.Typed(field) : null;
    }

    public override void Dispose() => fields.Dispose();

    private ReadOnlySpan<char> Item(CutList list, int field, int column)
    {
        if (list.Line != fields.Line)
            Cut(list, field);
        return list.Text.AsSpan(list.Items[column - source.FirstColumnOf(field)]);
    }

    private void Cut(CutList list, int field)
    {
        var text = fields.Text(field);
        if (list.Text.Length < text.Length)
            list.Text = new char[2 * text.Length];
        text.CopyTo(list.Text);
        list.Line = fields.Line;

        int count = 0;
        bool isList = NumberList.IsBracketed(text);
        if (isList)
        {
            foreach (var item in new NumberList(text))
            {
                isList &= !text[item].IsEmpty;
                if (count < list.Items.Length)
                    list.Items[count] = item;
                count++;
            }
        }
        if (isList && count == list.Items.Length)
            return;

        Array.Clear(list.Items);
        if (SampleRow.Classify(text, out _) == CellKind.Missing || source.Marks.Matches(text))
            return;
        if (isStrict)
            throw Misfit(field, isList ? $"has {Wording.Count(count, "value")}" : $"is {Wording.Quote(text)}");
        list.Items[0] = ..text.Length;
    }

    private InvalidInputException Misfit(int index, string found)
    {
        var field = source.Fields[index];
        string name = field.Name.Length > 0 ? Wording.Quote(field.Name) : $"in cell {index + 1}";
        return source.Refuse(
            fields.Line,
            null,
            $"the list {name} {found}, but the other rows have {Wording.Count(field.ListLength, "number")} there. "
                + "Make them equal, or leave it out with ReadOptions.Ignore."
        );
    }

    /// <summary>A copy of one cell, and where its items are.</summary>
    private sealed class CutList(int length)
    {
        public long Line { get; set; }

        public char[] Text { get; set; } = [];

        public Range[] Items { get; } = new Range[length];
    }
}
