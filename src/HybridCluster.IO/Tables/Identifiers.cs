namespace HybridCluster.IO;

/// <summary>
/// Tells columns that number or identify the rows from measurements. Values alone never leave a column out, because a
/// measurement may rise from row to row too: the name must agree.
/// </summary>
internal static class Identifiers
{
    /// <summary>The rows that the judgement rests on.</summary>
    public const int SampledRows = 1000;

    // Fewer values than these can all differ, or leave no gaps, by chance.
    private const int FewestIfNamed = 4;
    private const int FewestIfUnnamed = 10;

    /// <summary>Whether the name alone gives cause to look at a column's values.</summary>
    public static bool IsSuspect(string name) =>
        IdentifierNames.Weigh(name) != Naming.Nothing || IdentifierNames.NumbersRows(name, []);

    /// <summary>The field as an identifier, as a possible one, or as it was.</summary>
    /// <param name="field">A field of numbers.</param>
    /// <param name="values">Its first values, with NaN for those that are missing.</param>
    /// <param name="isFirst">Whether it is the file's first field.</param>
    /// <param name="names">The names of all fields; null if they have none.</param>
    public static Field Judge(Field field, double[] values, bool isFirst, string[]? names)
    {
        double[] present = Array.FindAll(values, value => !double.IsNaN(value));
        if (names is [_] || !Array.TrueForAll(present, double.IsInteger))
            return field;
        if (names is not null && present.Length == values.Length && IsRowNumber(field.Name, values, isFirst, names))
            return field with { Kind = ColumnKind.Identifier };

        var naming = IdentifierNames.Weigh(field.Name);
        if (present.Length < (naming == Naming.States ? FewestIfNamed : FewestIfUnnamed))
            return field;
        Array.Sort(present);
        bool distinct = AreDistinct(present);
        if (naming == Naming.States && distinct)
            return field with { Kind = ColumnKind.Identifier, Reason = "IDs" };

        bool gapless = present[^1] - present[0] == present.Length - 1;
        bool countsRows = gapless && !IdentifierNames.CountsSteps(field.Name);
        return field with
        {
            MayBeIdentifier = naming == Naming.States || (distinct && (countsRows || naming == Naming.Suggests)),
        };
    }

    // Beyond 2^53, doubles merge IDs that differ.
    private static bool AreDistinct(double[] sorted)
    {
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] == sorted[i - 1] && Math.Abs(sorted[i]) < 1L << 53)
                return false;
        }
        return true;
    }

    private static bool IsRowNumber(string name, double[] values, bool isFirst, string[] names)
    {
        // What pandas and R call the index that they wrote without a name.
        if ((isFirst && name is "" or "...1" or "#") || name.StartsWith("Unnamed: 0", StringComparison.Ordinal))
            return true;
        if (values.Length < 3 || values[0] is not (0 or 1) || !IdentifierNames.NumbersRows(name, names))
            return false;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != values[0] + i)
                return false;
        }
        return true;
    }
}
