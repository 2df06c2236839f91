namespace HybridCluster.IO;

/// <summary>Goes through a table's rows, where every record is one, and keeps the line of each.</summary>
internal class RowReader(CellReader cells) : IDisposable
{
    public CellReader Cells => cells;

    public RowLines Lines { get; } = new();

    public virtual bool Next()
    {
        if (!cells.Next())
            return false;
        Lines.Add(cells.Line);
        return true;
    }

    public void Dispose() => cells.Dispose();
}
