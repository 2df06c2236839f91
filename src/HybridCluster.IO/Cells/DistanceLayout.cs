namespace HybridCluster.IO;

/// <summary>
/// Finds the names around a square matrix of distances. They may be numbers, and distances may look like a header or
/// like IDs, so it goes by where the diagonal of zeros lies.
/// </summary>
internal static class DistanceLayout
{
    // Fewer zeros than these may lie on a diagonal by chance, so the shape must agree too.
    private const int ConvincingRows = 8;

    /// <summary>Whether a first row that holds numbers names the columns.</summary>
    public static bool IsHeader(SampleRow first, List<SampleRow> below)
    {
        List<SampleRow> all = [first, .. below];
        if (below.Count == 0 || HasZeroDiagonal(all, 0) || IsMatrixFrom(all, 1))
            return false;
        bool hasCorner = first.Kinds[0] != CellKind.Number || first.Count < below[0].Count;
        return first.Cells[0].Length == 0 || IsMatrixFrom(below, hasCorner ? 1 : 0);
    }

    /// <summary>Sets aside a first column of numbers that name the rows, and keeps all other numbers.</summary>
    public static void Apply(Field[] fields, List<SampleRow> body)
    {
        bool hasNames = fields[0].Name.Length == 0 && fields[^1].Name.Length > 0;
        hasNames = !HasZeroDiagonal(body, 0) && (hasNames || IsMatrixFrom(body, 1));
        for (int index = 0; index < fields.Length; index++)
        {
            if (fields[index] is not { Kind: ColumnKind.Number or ColumnKind.Identifier, ListLength: 0 } field)
                continue;
            fields[index] =
                index == 0 && hasNames
                    ? new(field.Name, ColumnKind.Identifier, "the rows' names")
                    : new(field.Name, ColumnKind.Number);
        }
    }

    private static bool IsMatrixFrom(List<SampleRow> rows, int firstColumn) =>
        HasZeroDiagonal(rows, firstColumn)
        && (rows.Count >= ConvincingRows || firstColumn + rows.Count == rows[0].Count);

    private static bool HasZeroDiagonal(List<SampleRow> rows, int firstColumn)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            int column = firstColumn + row;
            if (rows[row].Kind(column) != CellKind.Number || rows[row].Values[column] != 0)
                return false;
        }
        return true;
    }
}
