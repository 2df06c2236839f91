namespace HybridCluster.IO;

/// <summary>Goes through the records of a text file or a sheet, blank ones too.</summary>
internal abstract class CellReader : IDisposable
{
    /// <summary>The cells in the current record.</summary>
    public int Count { get; protected set; }

    /// <summary>The line on which the current record starts, from 1.</summary>
    public virtual long Line { get; protected set; }

    /// <summary>The cells that a sparse record mentions. All its other numbers are 0.</summary>
    public virtual ReadOnlySpan<int> Mentioned => throw new NotSupportedException();

    /// <summary>No cell from this one on is filled.</summary>
    protected virtual int Extent => Count;

    public abstract bool Next();

    /// <summary>A cell as it stands in the file, which is all that a plain number needs.</summary>
    public abstract ReadOnlySpan<char> Raw(int column);

    /// <summary>A cell without its quotes and padding.</summary>
    public virtual ReadOnlySpan<char> Text(int column) => Trim(Raw(column));

    /// <summary>A cell's value, in a format whose cells have types; otherwise null.</summary>
    public virtual object? Typed(int column) => null;

    /// <summary>The first cell that is not blank, or -1.</summary>
    public int FirstFilled(int from = 0)
    {
        for (int column = from; column < Extent; column++)
        {
            if (!Text(column).IsEmpty)
                return column;
        }
        return -1;
    }

    public abstract void Dispose();

    protected static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
            text = text[1..];
        while (!text.IsEmpty && IsPadding(text[^1]))
            text = text[..^1];
        return text;
    }

    // Beside spaces: the NULs of fixed-width exports, the Control-Z of DOS, and marks that have no width.
    private static bool IsPadding(char c) =>
        char.IsWhiteSpace(c) || c is '\0' or '\u001A' or '\uFEFF' or (>= '\u200B' and <= '\u200F');
}
