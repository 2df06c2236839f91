namespace HybridCluster.IO;

/// <summary>What a column holds.</summary>
internal enum ColumnKind
{
    Number,
    Text,
    Date,

    /// <summary>Numbers that only tell the rows apart.</summary>
    Identifier,
    Empty,
}

/// <summary>
/// A column as the file has it. A field of lists, such as embeddings, is read as one column for each place.
/// </summary>
/// <param name="Name">Its name; empty if it has none.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Reason">Why it is no feature, if the kind does not say enough.</param>
internal sealed record Field(string Name, ColumnKind Kind, string? Reason = null)
{
    /// <summary>The numbers in each list; 0 if it does not hold lists of numbers.</summary>
    public int ListLength { get; init; }

    /// <summary>Whether its numbers look like IDs, though not surely enough to leave them out.</summary>
    public bool MayBeIdentifier { get; init; }

    public int Columns => Math.Max(ListLength, 1);

    /// <summary>A field of text, with a cell that shows why it is not taken for numbers.</summary>
    public static Field OfText(string name, string example)
    {
        string reason = bool.TryParse(example, out _)
            ? "true or false, which ReadOptions.Columns takes as 1 or 0"
            : $"text such as {Wording.Quote(example)}";
        return new(name, ColumnKind.Text, reason);
    }

    public static Field OfUnequalLists(string name) => new(name, ColumnKind.Text, "lists of unequal length");

    /// <summary>What a notice says of a field that is left out.</summary>
    public string Describe() =>
        Reason
        ?? Kind switch
        {
            ColumnKind.Date => "dates or times",
            ColumnKind.Identifier => "row numbers",
            ColumnKind.Empty => "empty",
            _ => "text",
        };
}
